//! The kinds and operators that ship with freqlab, registered as a user's are.

use freqlab_core::solver::defaults::*;
use freqlab_core::solver::{
    Annealing, Auto, ConflictBased, Crossover, Encoding, Evaluator, Exact, Ga, Greedy, Memetic,
    Mutation, OnePoint, Selection, Tabu, Uniform, Unit, Weighting,
};
use freqlab_core::{limits, planning};

use super::kind::{Counts, budgets};
use super::parameter::{Need, Role};
use super::{Domain, Kind, MOST, Operator, Parameter, Part, Registry, Settings, Value, installed};

/// The seconds that an external program gets, where the spec gives no limit.
const PROGRAM_SECONDS: f64 = 10.0;
const MOST_INDIVIDUALS: u64 = limits::POPULATION as u64;

pub fn register(registry: Registry) -> Registry {
    let weighting = |_: &Settings| Weighting::default();
    let registry = registry
        .kind(ga_kind())
        .kind(with_tenure(Kind::new("tabu")).solver(tabu).planner(tabu))
        .kind(annealing_kind())
        .kind(greedy_kind())
        .kind(exact_kind())
        .kind(memetic_kind())
        .kind(Kind::new("weighting").solver(weighting).planner(weighting))
        .kind(Kind::new("auto").solver(|_| Auto::default()).planner(|_| planning::Auto::default()))
        .kind(external_kind());
    with_mutations(with_selections(with_crossovers(registry)))
}

fn with_crossovers(registry: Registry) -> Registry {
    let swap = Parameter::share("swap_probability", SWAP_PROBABILITY)
        .help("The chance that uniform crossover exchanges a gene");
    let uniform = |s: &Settings| Uniform::default().swap_probability(s.number("swap_probability"));
    registry
        .crossover(Operator::new("one-point", |_| OnePoint::default()))
        .crossover(Operator::new("uniform", uniform).parameter(swap))
        .crossover(Operator::new("conflict-based", |_| ConflictBased::default()))
        .crossover(Operator::new("conflict-based-stochastic", |_| ConflictBased::stochastic()))
}

/// These go in as values of an enum, not as trait objects, which keeps their fast path.
fn with_selections(registry: Registry) -> Registry {
    let plain = |selection| Part::OfGa(Box::new(move |ga, _| ga.selection(selection)));
    let elite_rate = Parameter::share("elite_rate", ELITE_RATE)
        .help("The share that survives elitist selection");
    let elitist = Part::OfGa(Box::new(|ga, settings| {
        ga.selection(Selection::Elitist).elite_rate(settings.number("elite_rate"))
    }));
    let size = Parameter::whole("tournament_size", 1..=MOST_INDIVIDUALS, TOURNAMENT_SIZE as u64)
        .help("The individuals in a tournament");
    let tournament = Part::OfGa(Box::new(|ga, settings| {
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
    let plain = |mutation| Part::OfGa(Box::new(move |ga, _| ga.mutation(mutation)));
    registry
        .operator("mutation", "conflict-based", vec![], plain(Mutation::ConflictBased))
        .operator("mutation", "random", vec![], plain(Mutation::Random))
}

/// A choice that each registered operator is added to. The first option is the default.
fn operators(name: &'static str, first: &[&'static str]) -> Parameter {
    Parameter::choice(name, first).role(Role::Operator)
}

fn with_crossover(kind: Kind, first: &[&'static str]) -> Kind {
    let unit = Parameter::choice("crossover_unit", &["gene", "cell"])
        .help("What a crossover moves in one piece")
        .needs(Need::Any("crossover"));
    kind.parameter(operators("crossover", first).help("How two parents make two children"))
        .parameter(unit)
}

fn crossover(settings: &Settings) -> Option<Box<dyn Crossover>> {
    installed().picked(settings).find_map(|entry| match &entry.part {
        Part::Crossover(make) => Some(make(settings)),
        Part::OfGa(_) => None,
    })
}

fn unit(settings: &Settings) -> Unit {
    if settings.is("crossover_unit", "cell") { Unit::Cell } else { Unit::Gene }
}

fn ga_kind() -> Kind {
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
    let kind = with_crossover(Kind::new("ga"), &["none"]).solver(ga).planner(ga);
    let kind = parameters.into_iter().fold(kind, Kind::parameter);
    Kind { budgets: budgets("generations", GENERATIONS), doubt: crosses_no_pair, ..kind }
}

fn ga(settings: &Settings) -> Ga {
    let co_cell = settings.is("encoding", "co-cell");
    let plain = settings.is("evaluator", "plain");
    let ga = Ga::default()
        .population(settings.whole("population") as usize)
        .crossover_unit(unit(settings))
        .crossover_rate(settings.number("crossover_rate"))
        .mutation_rate(settings.number("mutation_rate"))
        .accept_worse(settings.number("accept_worse"))
        .encoding(if co_cell { Encoding::CoCell } else { Encoding::Free })
        .evaluator(if plain { Evaluator::Plain } else { Evaluator::Tuned });
    installed().picked(settings).fold(ga, |ga, entry| match &entry.part {
        Part::Crossover(make) => ga.crossover(make(settings)),
        Part::OfGa(fit) => fit(ga, settings),
    })
}

fn crosses_no_pair(settings: &Settings) -> Option<&'static str> {
    let rate = settings.number("crossover_rate");
    let rounds_to_none = rate > 0.0 && (rate * settings.number("population")).round() < 2.0;
    (rounds_to_none && !settings.is("crossover", "none"))
        .then_some("crosses no pair: raise `crossover_rate` or `population`")
}

fn with_tenure(kind: Kind) -> Kind {
    let tenure = Parameter::whole("tenure", 0..=100_000, TENURE as u64)
        .help("A move is tabu for a random time below this");
    let factor = Parameter::number("tenure_factor", 0.0..=100.0, TENURE_FACTOR)
        .help("Added to the tenure for each gene in conflict");
    kind.parameter(tenure).parameter(factor)
}

fn tabu(settings: &Settings) -> Tabu {
    Tabu::default()
        .tenure(settings.whole("tenure") as usize)
        .tenure_factor(settings.number("tenure_factor"))
}

fn annealing_kind() -> Kind {
    let temperature = |name, default| Parameter::number(name, 1e-6..=1000.0, default);
    let parameters = [
        temperature("start_temperature", START_TEMPERATURE)
            .help("The first temperature, in conflicts"),
        temperature("end_temperature", END_TEMPERATURE).help("The last temperature, in conflicts"),
        Parameter::whole("cooling", 1..=MOST, COOLING)
            .help("The iterations that one cooling takes"),
    ];
    let kind = Kind::new("annealing").iterations(COOLING).solver(annealing).planner(annealing);
    parameters.into_iter().fold(kind, Kind::parameter)
}

fn annealing(settings: &Settings) -> Annealing {
    Annealing::default()
        .temperatures(settings.number("start_temperature"), settings.number("end_temperature"))
        .cooling(settings.whole("cooling"))
}

fn greedy_kind() -> Kind {
    let greedy = |_: &Settings| Greedy::default();
    Kind { budgets: vec![], ..Kind::new("greedy").solver(greedy).planner(greedy) }
}

fn exact_kind() -> Kind {
    let exact = |_: &Settings| Exact::default();
    let kind = Kind::new("exact").iterations(DEAD_ENDS).solver(exact).planner(exact);
    Kind { counts: Counts::Evaluations, ..kind }
}

fn memetic_kind() -> Kind {
    let local = Parameter::whole("local_iterations", 1..=MOST, LOCAL_ITERATIONS)
        .help("The tabu moves that each child gets");
    let kind = with_crossover(Kind::new("memetic"), &["auto", "none", "partition"]);
    with_tenure(kind.parameter(local)).solver(memetic).planner(memetic)
}

fn memetic(settings: &Settings) -> Memetic {
    let memetic = Memetic::default()
        .tabu(tabu(settings))
        .local_iterations(settings.whole("local_iterations"))
        .crossover_unit(unit(settings));
    match (crossover(settings), settings.choice("crossover")) {
        (Some(crossover), _) => memetic.crossover(crossover),
        (None, "none") => memetic.no_crossover(),
        (None, "partition") => memetic.partition_crossover(),
        (None, _) => memetic,
    }
}

fn external_kind() -> Kind {
    let limit = Parameter::new("time_limit", Domain::Seconds, Some(Value::Number(PROGRAM_SECONDS)))
        .help("The program is stopped after this long, by the clock on the wall")
        .role(Role::Budget);
    let kind = Kind::new("external");
    Kind { budgets: vec![limit], runs_program: true, counts: Counts::Nothing, ..kind }
}
