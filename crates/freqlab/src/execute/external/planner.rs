//! Any program as a planner, on the general model.

use std::fs;
use std::sync::OnceLock;
use std::time::Duration;

use anyhow::Context;
use freqlab_core::format::{Table, parse_held};
use freqlab_core::planning::{Assignment, Channel, Network, Planner, Problem, Search};
use freqlab_core::solver::Stop;
use freqlab_core::{Error, Random};

use super::arguments::Arguments;
use super::leftovers::Doubt;
use super::printed::PlanShape;
use super::process::{Ending, Launcher};
use crate::spec::Program;

/// One job's use of a program.
pub struct ExternalPlanner {
    launcher: Launcher,
    arguments: Arguments,
    report: OnceLock<PlannerEnding>,
}

/// How the program's run went.
#[derive(Clone, Default)]
pub struct PlannerEnding {
    /// Whether it may have ended because of its limit.
    pub met_the_clock: bool,
    /// The time for which it was suspended, or waited for a core.
    pub lost: Duration,
    pub has_plan: bool,
    /// What to tell the user about its output.
    pub doubt: Option<String>,
}

impl ExternalPlanner {
    /// `source` is the network's own file, as a path from the spec.
    pub fn new(
        program: &Program,
        problem: &Problem,
        source: &str,
        seed: u64,
    ) -> anyhow::Result<Self> {
        let launcher = Launcher::new(program)?;
        let network = problem.network();
        let instance = match Table::of_network(network) {
            Ok(tables) => {
                fs::create_dir(launcher.file("network"))?;
                for table in tables {
                    launcher.write(&format!("network/{}.csv", table.name), &table.to_text(","))?;
                }
                launcher.file("network").display().to_string()
            }
            Err(_) if program.folder.join(source).exists() => source.into(),
            Err(error) => return Err(error).context("the network has no file to give the program"),
        };
        let start = problem.start().map(|plan| Table::of_plan(network, &plan).to_text(","));
        let arguments = Arguments {
            instance,
            source: source.into(),
            band: problem.band().clone(),
            objective: problem.objective(),
            start: start.map(|text| launcher.write("start.csv", &text)).transpose()?,
            max_interference: problem.allowance(),
            seed,
            is_general: true,
        };
        Ok(Self { launcher, arguments, report: OnceLock::new() })
    }

    pub fn report(&self) -> PlannerEnding {
        self.report.get().cloned().unwrap_or_default()
    }
}

impl Planner for ExternalPlanner {
    fn plan(&self, search: &mut Search<'_>, _: &mut Random) -> Result<(), Error> {
        let limit = search.time_left().unwrap_or(Duration::MAX);
        let is_cancelled = &mut || search.stop_now() == Some(Stop::Cancelled);
        let ending = self.launcher.run(&self.arguments, limit, is_cancelled)?;
        let doubt = offer_plans(&ending, search)?;
        let met_the_clock = super::met_the_clock(ending.wall, Some(limit));
        _ = self.report.set(PlannerEnding {
            met_the_clock,
            has_plan: search.best().is_some(),
            lost: ending.lost,
            doubt,
        });
        Ok(())
    }
}

/// Has every printed plan scored. Returns what to tell the user about the rest of the output.
fn offer_plans(ending: &Ending, search: &mut Search<'_>) -> Result<Option<String>, Error> {
    let problem = search.problem();
    let network = problem.network();
    let shape = PlanShape {
        names: Some(network),
        demands: (0..network.cells()).map(|cell| network.cell(cell).demand).collect(),
        highest: problem.band().highest().map_or(0, u32::from),
        may_be_partial: problem.allows_unserved(),
    };
    let mut fault = None;
    let mut offer = |plan: Result<Assignment, Error>| match plan {
        Ok(plan) => _ = search.offer(&plan),
        Err(error) => fault = Some(error.to_string()),
    };
    let leftovers =
        shape.read(&ending.printed, ending.cut_off, |held| offer(from_rows(network, held)));
    for text in assignments(&ending.printed) {
        offer(parse_held(text, network).and_then(|held| held.to_plan(network)));
    }
    let doubt = leftovers.doubt(fault, search.best().is_some(), ending)?;
    Ok(doubt.map(|(Doubt::NoPlan(doubt) | Doubt::LeftOut(doubt))| doubt))
}

fn from_rows(network: &Network, held: &[Vec<u32>]) -> Result<Assignment, Error> {
    let mut rows = vec![];
    for (cell, numbers) in held.iter().enumerate() {
        for &number in numbers {
            let too_high = |_| Error::new(format!("{number} is too high for a channel"));
            rows.push((cell, Channel::try_from(number).map_err(too_high)?));
        }
    }
    Assignment::from_rows(network, rows)
}

/// Each COST 259 assignment in the text: from `FORMAT` to the end of its third section.
fn assignments(text: &str) -> impl Iterator<Item = &str> {
    let whole = |(start, keyword): (usize, &str)| {
        let rest = &text[start..];
        if !rest[keyword.len()..].trim_start().starts_with('{') {
            return None;
        }
        let mut depth = 0;
        let ends_a_section = |&(_, brace): &(usize, &str)| {
            depth += if brace == "{" { 1 } else { -1 };
            depth == 0
        };
        let (end, _) = rest.match_indices(['{', '}']).filter(ends_a_section).nth(2)?;
        Some(&rest[..=end])
    };
    text.match_indices("FORMAT").filter_map(whole)
}
