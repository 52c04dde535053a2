//! The kind `memetic`.

use freqlab_core::planning::Annealer;
use freqlab_core::solver::defaults::*;
use freqlab_core::solver::{Memetic, Survival};

use super::operators::{crossover_parameters, ignores_unit, mate, operators, unit};
use super::{MOST_INDIVIDUALS, tabu, tenures};
use crate::registry::kind::Counts;
use crate::registry::parameter::Need;
use crate::registry::{Kind, MOST, Parameter, Part, Settings, installed};

pub const REPLACEMENTS: [&str; 4] = ["parent", "worse-parent", "worst", "diverse"];

pub fn kind() -> Kind {
    let parameters = [
        Parameter::whole("population", 1..=MOST_INDIVIDUALS, MEMETIC_POPULATION as u64)
            .help("The number of plans. 1 makes an iterated local search"),
        operators("mutation", &["none"]).help("How a child is changed before its local search"),
        Parameter::share("mutation_strength", MUTATION_STRENGTH)
            .help("The times that a child is mutated, as a share of its genes")
            .needs(Need::Any("mutation")),
        operators("local_search", &["tabu", "annealing", "weighting", "none"])
            .help("How each plan is improved"),
        Parameter::whole("local_iterations", 1..=MOST, LOCAL_ITERATIONS)
            .help("The iterations of local search that each plan gets. Annealing chooses its own")
            .needs(Need::Any("local_search"))
            .without_default_for("local_search", "annealing"),
        Parameter::share("reheat", REHEAT)
            .help("How far back in its cooling the annealing takes a child")
            .needs(Need::Option("local_search", "annealing")),
        operators("replacement", &[&["auto"][..], &REPLACEMENTS].concat())
            .help("Whom a child replaces"),
        first_distance(),
    ];
    let kind = Kind::new("memetic")
        .parameters_of(crossover_parameters(&["auto", "none"]))
        .parameters_of(parameters)
        .parameters_of(tenures().map(|tenure| tenure.needs(Need::Option("local_search", "tabu"))));
    Kind { counts, doubt, ..kind.solver(memetic).planner(memetic) }
}

pub fn first_distance() -> Parameter {
    Parameter::share("first_distance", DISTANCE)
        .help("The share of genes in which members must differ at first. It falls to 0")
        .needs(Need::Option("replacement", "diverse"))
}

/// The built-in rule that the settings name, if any.
pub fn survival(settings: &Settings) -> Option<Survival> {
    match settings.choice("replacement") {
        "parent" => Some(Survival::Parent),
        "worse-parent" => Some(Survival::WorseParent),
        "worst" => Some(Survival::Worst),
        "diverse" => Some(Survival::Diverse(settings.number("first_distance"))),
        _ => None,
    }
}

fn memetic(settings: &Settings) -> Memetic {
    let mut memetic = Memetic::default()
        .population(settings.whole("population") as usize)
        .crossover_unit(unit(settings))
        .mate(mate(settings))
        .mutation_strength(settings.number("mutation_strength"));
    memetic = match settings.choice("local_search") {
        "tabu" => memetic.tabu(tabu(settings)),
        "annealing" => memetic.annealing(Annealer::default().reheat(settings.number("reheat"))),
        "weighting" => memetic.weighting(),
        _ => memetic.no_local_search(),
    };
    if settings.parameters.contains_key("local_iterations") {
        memetic = memetic.local_iterations(settings.whole("local_iterations"));
    }
    if settings.is("crossover", "none") {
        memetic = memetic.no_crossover();
    }
    if let Some(rule) = survival(settings) {
        memetic = memetic.replacement(rule);
    }
    installed().picked(settings).fold(memetic, |memetic, entry| match &entry.part {
        Part::Crossover(make) => memetic.crossover(make(settings)),
        Part::Mutation(mutation) => memetic.mutation(*mutation),
        Part::Mutator(make) => memetic.mutation(make(settings)),
        Part::LocalSearch(make) => memetic.local_search(make(settings)),
        Part::Replacement(make) => memetic.replacement(make(settings)),
        Part::Selection(_) => memetic,
    })
}

/// Any other local search runs on the general model, which counts no constraint checks.
fn counts(settings: &Settings) -> Counts {
    match settings.choice("local_search") {
        "tabu" | "weighting" | "none" => Counts::EvaluationsAndChecks,
        _ => Counts::Evaluations,
    }
}

fn doubt(settings: &Settings) -> Option<&'static str> {
    let names_crossover = !settings.is("crossover", "auto") && !settings.is("crossover", "none");
    (names_crossover && settings.whole("population") == 1 && !settings.is("mate", "random"))
        .then_some("has one plan, and so no mate to cross it with: raise `population`")
        .or(ignores_unit(settings))
}
