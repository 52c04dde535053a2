//! The kind `ga`.

use freqlab_core::solver::defaults::*;
use freqlab_core::solver::{Encoding, Evaluator, Ga};

use super::MOST_INDIVIDUALS;
use super::operators::{crossover_parameters, ignores_unit, mate, operators, unit};
use crate::registry::kind::budgets;
use crate::registry::parameter::{Need, Role};
use crate::registry::{Kind, Parameter, Part, Settings, installed};

pub fn kind() -> Kind {
    let parameters = [
        Parameter::whole("population", 1..=MOST_INDIVIDUALS, POPULATION as u64)
            .help("The number of individuals"),
        Parameter::share("crossover_rate", CROSSOVER_RATE)
            .help("Pc, the share that is crossed each generation")
            .needs(Need::Any("crossover")),
        Parameter::share("mutation_rate", MUTATION_RATE)
            .help("Pm, the share that is mutated each generation"),
        operators("selection", &[]).help("How the next generation is picked"),
        operators("mutation", &[]).help("How an individual is changed"),
        Parameter::share("accept_worse", ACCEPT_WORSE)
            .help("The chance that a worse offspring replaces its parent"),
        Parameter::choice("encoding", &["free", "co-cell"])
            .help("With co-cell, a cell never conflicts with itself"),
        Parameter::choice("evaluator", &["tuned", "plain"])
            .help("Both give the same search; plain is the slow reference")
            .role(Role::Speed),
    ];
    let kind =
        Kind::new("ga").parameters_of(crossover_parameters(&["none"])).solver(ga).planner(ga);
    let kind = kind.parameters_of(parameters);
    Kind {
        budgets: budgets("generations", GENERATIONS),
        doubt: |settings| crosses_no_pair(settings).or(ignores_unit(settings)),
        ..kind
    }
}

fn ga(settings: &Settings) -> Ga {
    let co_cell = settings.is("encoding", "co-cell");
    let plain = settings.is("evaluator", "plain");
    let ga = Ga::default()
        .population(settings.whole("population") as usize)
        .crossover_unit(unit(settings))
        .mate(mate(settings))
        .crossover_rate(settings.number("crossover_rate"))
        .mutation_rate(settings.number("mutation_rate"))
        .accept_worse(settings.number("accept_worse"))
        .encoding(if co_cell { Encoding::CoCell } else { Encoding::Free })
        .evaluator(if plain { Evaluator::Plain } else { Evaluator::Tuned });
    installed().picked(settings).fold(ga, |ga, entry| match &entry.part {
        Part::Crossover(make) => ga.crossover(make(settings)),
        Part::Mutation(mutation) => ga.mutation(*mutation),
        Part::Mutator(make) => ga.mutator(make(settings)),
        Part::Selection(fit) => fit(ga, settings),
        Part::LocalSearch(_) | Part::Replacement(_) => ga,
    })
}

fn crosses_no_pair(settings: &Settings) -> Option<&'static str> {
    let rate = settings.number("crossover_rate");
    let rounds_to_none = rate > 0.0 && (rate * settings.number("population")).round() < 2.0;
    (rounds_to_none && !settings.is("crossover", "none"))
        .then_some("crosses no pair: raise `crossover_rate` or `population`")
}
