//! The options that say what is asked of a network.

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use freqlab_core::planning::{Channels, Cost, Network, Objective, Problem};

use super::say;
use crate::spec::Question;

#[derive(clap::Args)]
#[command(next_help_heading = "What is asked")]
pub struct Asked {
    /// What to make least [default: interference if the network has costs, or else span]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(Objective::ALL.iter().map(|o| o.name()))
        .try_map(|name| name.to_lowercase().parse::<Objective>()))]
    objective: Option<Objective>,
    /// The channels that may be used, such as 62-124 or 1-20,40-60
    #[arg(long, value_name = "CHANNELS", conflicts_with = "frequencies")]
    band: Option<Channels>,
    /// The band from 1 to K
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u16).range(1..))]
    pub frequencies: Option<u16>,
    /// Channels that no cell may use, such as 70,75-77
    #[arg(long, value_name = "CHANNELS")]
    blocked: Option<Channels>,
    /// The plan in use today, to count changes from
    #[arg(long, value_name = "PLAN")]
    pub start: Option<PathBuf>,
    /// Allow this much interference, in order to serve more traffic
    #[arg(long, value_name = "AMOUNT")]
    max_interference: Option<Cost>,
}

impl Asked {
    pub fn question(&self) -> Question {
        Question {
            objective: self.objective,
            band: self.band.clone(),
            frequencies: self.frequencies.map(Into::into),
            blocked: self.blocked.clone(),
            start: self.start.clone(),
            max_interference: self.max_interference,
        }
    }

    /// The question on the general model, which can hold any.
    pub fn problem(&self, network: Network) -> Result<Problem> {
        let mut warnings = vec![];
        let problem = self.question().pose(network, &mut warnings)?;
        warnings.iter().for_each(|warning| say(format!("warning: {warning}")));
        Ok(problem)
    }
}
