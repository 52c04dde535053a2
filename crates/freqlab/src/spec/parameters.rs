//! Every kind of algorithm and its parameters. Checking, sweeps and the schema all read this table.

use std::fmt;

use freqlab_core::limits;
use freqlab_core::solver::{
    ConflictBased, Crossover, Encoding, Evaluator, Mutation, OnePoint, Selection, Uniform, Unit,
};
use serde::{Deserialize, Serialize};

pub const YEAR: f64 = 365.0 * 86_400.0;
const MOST: u64 = 1_000_000_000_000_000;

/// Takes the swap probability.
type MakeCrossover = fn(f64) -> Box<dyn Crossover>;

/// A new crossover needs one line here.
pub const CROSSOVERS: &[(&str, MakeCrossover)] = &[
    ("one-point", |_| Box::new(OnePoint::default())),
    ("uniform", |swap| Box::new(Uniform::default().swap_probability(swap))),
    ("conflict-based", |_| Box::new(ConflictBased::default())),
    ("conflict-based-stochastic", |_| Box::new(ConflictBased::stochastic())),
];
pub const SELECTIONS: &[(&str, Selection)] = &[
    ("sus-inverse", Selection::SusInverse),
    ("sus-window", Selection::SusWindow),
    ("sus-rank", Selection::SusRank),
    ("elitist", Selection::Elitist),
    ("tournament", Selection::Tournament),
];
pub const UNITS: &[(&str, Unit)] = &[("gene", Unit::Gene), ("cell", Unit::Cell)];
pub const MUTATIONS: &[(&str, Mutation)] =
    &[("conflict-based", Mutation::ConflictBased), ("random", Mutation::Random)];
pub const ENCODINGS: &[(&str, Encoding)] =
    &[("free", Encoding::Free), ("co-cell", Encoding::CoCell)];
pub const EVALUATORS: &[(&str, Evaluator)] =
    &[("tuned", Evaluator::Tuned), ("plain", Evaluator::Plain)];

pub const KINDS: &[&str] =
    &["ga", "tabu", "annealing", "greedy", "exact", "memetic", "weighting", "auto", "external"];
pub const BUDGETS: [&str; 4] = ["generations", "iterations", "evaluations", "time_limit"];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Value {
    Number(f64),
    Text(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

pub enum Domain {
    Whole(u64, u64),
    Share,
    Number(f64, f64),
    Choice(Vec<&'static str>),
    Seconds,
}

pub struct Parameter {
    pub name: &'static str,
    pub domain: Domain,
    /// A budget's default holds only if the spec gives no budget.
    pub default: Option<Value>,
    pub help: &'static str,
}

fn number(name: &'static str, domain: Domain, default: f64, help: &'static str) -> Parameter {
    Parameter { name, domain, default: Some(Value::Number(default)), help }
}

/// The first option is the default.
fn choice<T>(
    name: &'static str,
    first: &[&'static str],
    rest: &[(&'static str, T)],
    help: &'static str,
) -> Parameter {
    let options: Vec<_> = first.iter().copied().chain(rest.iter().map(|option| option.0)).collect();
    Parameter {
        name,
        default: Some(Value::Text(options[0].into())),
        domain: Domain::Choice(options),
        help,
    }
}

pub fn parameters(kind: &str) -> Vec<Parameter> {
    use Domain::{Number, Seconds, Share, Whole};
    let individuals = || Whole(1, limits::POPULATION as u64);
    let crossover = |first| {
        vec![
            choice("crossover", first, CROSSOVERS, "How two parents make two children"),
            choice("crossover_unit", &[], UNITS, "What a crossover moves in one piece"),
            number(
                "swap_probability",
                Share,
                0.5,
                "The chance that uniform crossover exchanges a gene",
            ),
        ]
    };
    let tenure = || {
        vec![
            number(
                "tenure",
                Whole(0, 100_000),
                10.0,
                "A move is tabu for a random time below this",
            ),
            number(
                "tenure_factor",
                Number(0.0, 100.0),
                0.6,
                "Added to the tenure for each gene in conflict",
            ),
        ]
    };
    let budget = |steps, default| {
        vec![
            number(steps, Whole(0, MOST), default, "The most steps in a try"),
            Parameter {
                name: "evaluations",
                domain: Whole(1, MOST),
                default: None,
                help: "The most evaluations in a try",
            },
            Parameter {
                name: "time_limit",
                domain: Seconds,
                default: None,
                help: "The longest time for a try. Not repeatable",
            },
        ]
    };
    let groups = match kind {
        "ga" => vec![
            crossover(&["none"]),
            vec![
                number("population", individuals(), 50.0, "The number of individuals"),
                number(
                    "crossover_rate",
                    Share,
                    0.4,
                    "Pc, the share that is crossed each generation",
                ),
                number(
                    "mutation_rate",
                    Share,
                    0.1,
                    "Pm, the share that is mutated each generation",
                ),
                choice("selection", &[], SELECTIONS, "How the next generation is picked"),
                number("elite_rate", Share, 0.5, "The share that survives elitist selection"),
                number("tournament_size", individuals(), 2.0, "The individuals in a tournament"),
                choice("mutation", &[], MUTATIONS, "How a gene is changed"),
                number(
                    "accept_worse",
                    Share,
                    1.0,
                    "The chance that a worse offspring replaces its parent",
                ),
                choice(
                    "encoding",
                    &[],
                    ENCODINGS,
                    "With co-cell, a cell never conflicts with itself",
                ),
                choice(
                    "evaluator",
                    &[],
                    EVALUATORS,
                    "Both give the same search; plain is the slow reference",
                ),
            ],
            budget("generations", 20_000.0),
        ],
        "tabu" => vec![tenure(), budget("iterations", 1e6)],
        "annealing" => vec![
            vec![
                number(
                    "start_temperature",
                    Number(1e-6, 1000.0),
                    0.4,
                    "The first temperature, in conflicts",
                ),
                number(
                    "end_temperature",
                    Number(1e-6, 1000.0),
                    0.1,
                    "The last temperature, in conflicts",
                ),
                number("cooling", Whole(1, MOST), 5e6, "The iterations that one cooling takes"),
            ],
            budget("iterations", 5e6),
        ],
        "memetic" => vec![
            crossover(&["auto", "none", "partition"]),
            vec![number(
                "local_iterations",
                Whole(1, MOST),
                8000.0,
                "The tabu moves that each child gets",
            )],
            tenure(),
            budget("iterations", 1e6),
        ],
        "exact" => vec![budget("iterations", 1e5)],
        "weighting" | "auto" => vec![budget("iterations", 1e6)],
        "external" => {
            vec![vec![number("time_limit", Seconds, 10.0, "The program is killed after this long")]]
        }
        _ => vec![],
    };
    groups.into_iter().flatten().collect()
}

/// The seconds in `10`, `1.5s` or `2h 30m`, if that is from a millisecond to a year.
pub fn seconds(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let seconds =
        text.parse().ok().or_else(|| Some(humantime::parse_duration(&text).ok()?.as_secs_f64()));
    seconds.filter(|seconds| (0.001..=YEAR).contains(seconds))
}
