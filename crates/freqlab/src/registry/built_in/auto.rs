//! The kind `auto`. Its settings bear only on sums of costs.

use freqlab_core::planning::{Auto, AutoCrossover, Strategy};
use freqlab_core::solver::defaults::*;
use freqlab_core::solver::{self, Survival};

use super::MOST_INDIVIDUALS;
use super::memetic::{REPLACEMENTS, first_distance, survival};
use crate::registry::parameter::Need;
use crate::registry::{Kind, MOST, Parameter, Settings};

pub fn kind() -> Kind {
    let parameters = [
        Parameter::choice("strategy", &["trial", "annealing", "population"])
            .help("For a sum of costs: one long annealing, a population, or a trial of both"),
        Parameter::whole("population", 1..=MOST_INDIVIDUALS, AUTO_POPULATION as u64)
            .help("The most plans in the population"),
        Parameter::whole("child_sweeps", 1..=MOST, CHILD_SWEEPS)
            .help("The times that a child's annealing looks at each carrier that it may move"),
        Parameter::choice("crossover", &["merge", "none", "region", "path-relinking", "partition"])
            .help("How a child is made of two plans"),
        Parameter::share("crossover_rate", AUTO_CROSSOVER_RATE)
            .help("The share of the children that are made of two plans")
            .needs(Need::Any("crossover")),
        Parameter::choice("replacement", &REPLACEMENTS).help("Whom a child replaces"),
        first_distance(),
        Parameter::choice("cost_shifting", &["on", "off"])
            .help("Whether messages between radio links give first plans and hints"),
    ];
    let kind = Kind { is_tuned_for_sums: true, ..Kind::new("auto").parameters_of(parameters) };
    kind.solver(|_| solver::Auto::default()).planner(auto)
}

fn auto(settings: &Settings) -> Auto {
    let strategy = match settings.choice("strategy") {
        "annealing" => Strategy::Annealing,
        "population" => Strategy::Population,
        _ => Strategy::Trial,
    };
    let crossover = match settings.choice("crossover") {
        "none" => AutoCrossover::None,
        "region" => AutoCrossover::Region,
        "path-relinking" => AutoCrossover::PathRelinking,
        "partition" => AutoCrossover::Partition,
        _ => AutoCrossover::Merge,
    };
    Auto::default()
        .strategy(strategy)
        .population(settings.whole("population") as usize)
        .child_sweeps(settings.whole("child_sweeps"))
        .crossover(crossover)
        .crossover_rate(settings.number("crossover_rate"))
        .replacement(survival(settings).unwrap_or(Survival::Parent))
        .cost_shifting(settings.is("cost_shifting", "on"))
}
