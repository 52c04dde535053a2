//! The built-in crossovers, selections and mutations, and the parameters that pick them.

use freqlab_core::solver::defaults::*;
use freqlab_core::solver::{
    ConflictBased, Mate, Mutation, OnePoint, Partition, PathRelinking, Region, Selection, Uniform,
    Unit,
};

use super::MOST_INDIVIDUALS;
use crate::registry::parameter::{Need, Role};
use crate::registry::{Operator, Parameter, Part, Registry, Settings};

pub fn register(registry: Registry) -> Registry {
    with_mutations(with_selections(with_crossovers(registry)))
}

fn with_crossovers(registry: Registry) -> Registry {
    let swap = Parameter::share("swap_probability", SWAP_PROBABILITY)
        .help("The chance that uniform crossover exchanges a gene");
    let uniform = |s: &Settings| Uniform::default().swap_probability(s.number("swap_probability"));
    let share = Parameter::share("region_share", REGION_SHARE)
        .help("The share of the genes that region crossover exchanges");
    let region = |s: &Settings| Region::default().share(s.number("region_share"));
    registry
        .crossover(Operator::new("one-point", |_| OnePoint::default()))
        .crossover(Operator::new("uniform", uniform).parameter(swap))
        .crossover(Operator::new("conflict-based", |_| ConflictBased::default()))
        .crossover(Operator::new("conflict-based-stochastic", |_| ConflictBased::stochastic()))
        .crossover(Operator::new("partition", |_| Partition::default()))
        .crossover(Operator::new("region", region).parameter(share))
        .crossover(Operator::new("path-relinking", |_| PathRelinking::default()))
}

/// These go in as values of an enum, not as trait objects, which keeps their fast path.
fn with_selections(registry: Registry) -> Registry {
    let plain = |selection| Part::Selection(Box::new(move |ga, _| ga.selection(selection)));
    let elite_rate = Parameter::share("elite_rate", ELITE_RATE)
        .help("The share that survives elitist selection");
    let elitist = Part::Selection(Box::new(|ga, settings| {
        ga.selection(Selection::Elitist).elite_rate(settings.number("elite_rate"))
    }));
    let size = Parameter::whole("tournament_size", 1..=MOST_INDIVIDUALS, TOURNAMENT_SIZE as u64)
        .help("The individuals in a tournament");
    let tournament = Part::Selection(Box::new(|ga, settings| {
        let size = settings.whole("tournament_size") as usize;
        ga.selection(Selection::Tournament).tournament_size(size)
    }));
    registry
        .operator("selection", "sus-inverse", vec![], plain(Selection::SusInverse))
        .operator("selection", "sus-window", vec![], plain(Selection::SusWindow))
        .operator("selection", "sus-rank", vec![], plain(Selection::SusRank))
        .operator("selection", "elitist", vec![elite_rate], elitist)
        .operator("selection", "tournament", vec![size], tournament)
}

fn with_mutations(registry: Registry) -> Registry {
    registry
        .operator("mutation", "conflict-based", vec![], Part::Mutation(Mutation::ConflictBased))
        .operator("mutation", "random", vec![], Part::Mutation(Mutation::Random))
}

/// A choice that each registered operator is added to. The first option is the default.
pub fn operators(name: &'static str, first: &[&'static str]) -> Parameter {
    Parameter::choice(name, first).role(Role::Operator)
}

pub fn crossover_parameters(first: &[&'static str]) -> [Parameter; 3] {
    [
        operators("crossover", first).help("How two parents make children"),
        Parameter::choice("crossover_unit", &["gene", "cell"])
            .help("What a crossover moves in one piece")
            .needs(Need::Any("crossover")),
        Parameter::choice("mate", &["member", "random"])
            .help("With random, the second parent is a new random plan: the control for crossover")
            .needs(Need::Any("crossover")),
    ]
}

pub fn ignores_unit(settings: &Settings) -> Option<&'static str> {
    let writes =
        ["partition", "region", "path-relinking"].map(|name| settings.is("crossover", name));
    (writes.contains(&true) && settings.is("crossover_unit", "cell"))
        .then_some("sets `crossover_unit`, which does nothing for this crossover")
}

pub fn mate(settings: &Settings) -> Mate {
    if settings.is("mate", "random") { Mate::Random } else { Mate::Member }
}

pub fn unit(settings: &Settings) -> Unit {
    if settings.is("crossover_unit", "cell") { Unit::Cell } else { Unit::Gene }
}
