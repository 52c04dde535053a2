//! The files that commands read: a network, and a plan.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use freqlab_core::Error;
use freqlab_core::format::{self, Form, Held, Opened, Options};
use freqlab_core::planning::Network;

use super::say;

const READING: &str = "Reading the network";

#[derive(clap::Args)]
pub struct NetworkFile {
    /// A network: a file in any of the forms that --form lists, a workbook, or a folder of tables
    #[arg(value_name = "NETWORK")]
    pub path: PathBuf,
    /// The network's form, for a file that can be read in two ways
    #[arg(long, value_name = "NAME", help_heading = READING)]
    #[arg(value_parser = PossibleValuesParser::new(Form::NAMES).try_map(|name| name.parse::<Form>()))]
    form: Option<Form>,
    /// The encoding of text that is not Unicode, such as windows-1250
    #[arg(long, value_name = "NAME", help_heading = READING)]
    encoding: Option<String>,
    /// The workbook's sheet that holds the network
    #[arg(long, value_name = "NAME", help_heading = READING)]
    sheet: Option<String>,
    /// A second file with each cell's demand
    #[arg(long, value_name = "FILE", alias = "demands-file", help_heading = READING)]
    demands: Option<PathBuf>,
    /// The number of the first cell, where cells go by number
    #[arg(long, value_name = "0|1", help_heading = READING)]
    #[arg(value_parser = clap::value_parser!(u8).range(0..=1))]
    count_from: Option<u8>,
    /// Give every cell one frequency, whatever its demand
    #[arg(long, help_heading = READING)]
    ignore_demands: bool,
}

impl NetworkFile {
    /// Reads the network, and says how.
    pub fn open(&self) -> Result<Opened> {
        let mut options = self.plan_options();
        options.form = self.form;
        options.sheet = self.sheet.clone();
        options.demands = self.demands.clone();
        options.count_from = self.count_from.map(Into::into);
        options.ignore_demands = self.ignore_demands;
        let opened = format::open(&self.path, &options)?;
        opened.remarks().iter().for_each(say);
        Ok(opened)
    }

    /// Reads a plan, and says what was skipped or assumed.
    pub fn open_held(&self, path: &Path, network: &Network) -> Result<Held, Error> {
        let held = format::open_held(path, network, &self.plan_options())?;
        held.notes.iter().for_each(say);
        Ok(held)
    }

    fn plan_options(&self) -> Options {
        let mut options = Options::default();
        options.encoding = self.encoding.clone();
        options
    }
}
