//! A whole `freqlab` command with one more kind of algorithm: min-conflicts search.
//!
//! In a spec, write `kind = "min-conflicts"`, and sweep it with `noise = [0.01, 0.05]`.
//! It runs on every network, with a band or without, and for every objective.

use std::process::ExitCode;

use freqlab::{Kind, Parameter, Registry};
use freqlab_core::planning::{Planner, Round, Search};
use freqlab_core::{Error, Random};

/// A random carrier that is in conflict moves to the channel where the plan costs least.
struct MinConflicts {
    /// The chance that it takes a random channel instead, which leads out of local minima.
    noise: f64,
}

impl MinConflicts {
    /// The round counts the work, keeps the best plan, and knows when it is over.
    fn search(&self, round: &mut Round<'_, '_>, random: &mut Random) {
        round.evaluate(&round.first_plan(random));
        while !round.is_over() {
            let Some(&carrier) = random.choose(&round.carriers_in_conflict()) else { break };
            let options = round.options(carrier);
            let (choice, evaluations) = if random.chance(self.noise) {
                (random.choose(options).copied(), 1)
            } else {
                let cost = |&option: &_| round.cost_after(carrier, option);
                (random.least_by_key(options.iter().copied(), cost), options.len())
            };
            round.count(evaluations as u64);
            round.count_iteration();
            round.assign(carrier, choice.expect("a carrier in conflict has options"));
        }
    }
}

impl Planner for MinConflicts {
    /// The descent takes channels away after each valid plan, where the objective asks for few.
    fn plan(&self, search: &mut Search<'_>, random: &mut Random) -> Result<(), Error> {
        search.descend(random, |round, random| self.search(round, random))
    }
}

fn main() -> ExitCode {
    let kind = Kind::new("min-conflicts")
        .parameter(Parameter::share("noise", 0.02).help("The chance of a random move"))
        .iterations(100_000)
        .planner(|settings| MinConflicts { noise: settings.number("noise") });
    Registry::new().kind(kind).main()
}
