//! Every kind of algorithm and its parameters. Checking, sweeps and the schema all read this table.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use freqlab_core::limits;
use freqlab_core::solver::{
    Annealing, Auto, Budget, ConflictBased, Crossover, Encoding, Evaluator, Exact, Ga, Greedy,
    Memetic, Mutation, OnePoint, Selection, Solver, Tabu, Uniform, Unit, Weighting,
};
use serde::{Deserialize, Serialize};

pub const YEAR: f64 = 365.0 * 86_400.0;
const MOST: u64 = 1_000_000_000_000_000;

type MakeCrossover = fn(&Settings) -> Box<dyn Crossover>;

/// A new crossover needs one line here.
const CROSSOVERS: &[(&str, MakeCrossover)] = &[
    ("one-point", |_| Box::new(OnePoint::default())),
    ("uniform", |s| Box::new(Uniform::default().swap_probability(s.number("swap_probability")))),
    ("conflict-based", |_| Box::new(ConflictBased::default())),
    ("conflict-based-stochastic", |_| Box::new(ConflictBased::stochastic())),
];
const SELECTIONS: &[(&str, Selection)] = &[
    ("sus-inverse", Selection::SusInverse),
    ("sus-window", Selection::SusWindow),
    ("sus-rank", Selection::SusRank),
    ("elitist", Selection::Elitist),
    ("tournament", Selection::Tournament),
];
const UNITS: &[(&str, Unit)] = &[("gene", Unit::Gene), ("cell", Unit::Cell)];
const MUTATIONS: &[(&str, Mutation)] =
    &[("conflict-based", Mutation::ConflictBased), ("random", Mutation::Random)];
const ENCODINGS: &[(&str, Encoding)] = &[("free", Encoding::Free), ("co-cell", Encoding::CoCell)];
const EVALUATORS: &[(&str, Evaluator)] =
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

/// A kind with a value for each of its parameters, except the budgets that are not set.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub kind: String,
    pub parameters: BTreeMap<String, Value>,
}

impl Settings {
    pub fn new(kind: &str, mut given: BTreeMap<String, Value>) -> Self {
        let has_budget = BUDGETS.iter().any(|&budget| given.contains_key(budget));
        for Parameter { name, default, .. } in parameters(kind) {
            if let Some(default) = default.filter(|_| !(has_budget && BUDGETS.contains(&name))) {
                given.entry(name.into()).or_insert(default);
            }
        }
        Self { kind: kind.into(), parameters: given }
    }

    /// The settings that shape the search, as text that names its random stream.
    ///
    /// Defaults are left out, so that a new parameter changes no old result. So are budgets, so
    /// that a longer try carries on from a shorter one.
    pub fn stream(&self) -> String {
        let shapes = |p: &Parameter| {
            p.name != "evaluator" && !BUDGETS.contains(&p.name) && self.lacks(p.name).is_none()
        };
        let mut changed: Vec<String> = (parameters(&self.kind).into_iter().filter(shapes))
            .filter(|p| self.parameters.get(p.name) != p.default.as_ref())
            .map(|p| format!("{}={}", p.name, self.parameters[p.name]))
            .collect();
        changed.sort();
        format!("{} {}", self.kind, changed.join(" "))
    }

    /// What a parameter needs to have any effect, if these settings lack it.
    pub fn lacks(&self, parameter: &str) -> Option<&'static str> {
        let is = |name, option: &str| {
            self.parameters.get(name).is_some_and(|value| value.to_string() == option)
        };
        match parameter {
            "crossover_rate" | "crossover_unit" if is("crossover", "none") => Some("a `crossover`"),
            "swap_probability" if !is("crossover", "uniform") => Some("`crossover = \"uniform\"`"),
            "elite_rate" if !is("selection", "elitist") => Some("`selection = \"elitist\"`"),
            "tournament_size" if !is("selection", "tournament") => {
                Some("`selection = \"tournament\"`")
            }
            _ => None,
        }
    }

    pub fn is_timed(&self) -> bool {
        self.parameters.contains_key("time_limit")
    }

    pub fn counts_evaluations(&self) -> bool {
        self.kind != "external"
    }

    pub fn counts_checks(&self) -> bool {
        self.counts_evaluations() && self.kind != "exact"
    }

    pub fn budget(&self) -> Budget {
        self.parameters.keys().fold(Budget::default(), |budget, name| match name.as_str() {
            "generations" | "iterations" => budget.iterations(self.number(name) as u64),
            "evaluations" => budget.evaluations(self.number(name) as u64),
            "time_limit" => budget.time(Duration::from_secs_f64(self.number(name))),
            _ => budget,
        })
    }

    /// The solver, unless the kind is `external`.
    pub fn solver(&self) -> Option<Box<dyn Solver>> {
        Some(match self.kind.as_str() {
            "ga" => Box::new(self.ga()),
            "tabu" => Box::new(self.tabu()),
            "annealing" => Box::new(
                Annealing::default()
                    .temperatures(self.number("start_temperature"), self.number("end_temperature"))
                    .cooling(self.number("cooling") as u64),
            ),
            "greedy" => Box::new(Greedy::default()),
            "exact" => Box::new(Exact::default()),
            "memetic" => Box::new(self.memetic()),
            "weighting" => Box::new(Weighting::default()),
            "auto" => Box::new(Auto::default()),
            _ => return None,
        })
    }

    fn ga(&self) -> Ga {
        let ga = Ga::default()
            .population(self.number("population") as usize)
            .selection(self.option("selection", SELECTIONS).unwrap_or_default())
            .elite_rate(self.number("elite_rate"))
            .tournament_size(self.number("tournament_size") as usize)
            .crossover_unit(self.option("crossover_unit", UNITS).unwrap_or_default())
            .crossover_rate(self.number("crossover_rate"))
            .mutation(self.option("mutation", MUTATIONS).unwrap_or_default())
            .mutation_rate(self.number("mutation_rate"))
            .accept_worse(self.number("accept_worse"))
            .encoding(self.option("encoding", ENCODINGS).unwrap_or_default())
            .evaluator(self.option("evaluator", EVALUATORS).unwrap_or_default());
        match self.option("crossover", CROSSOVERS) {
            Some(make) => ga.crossover(make(self)),
            None => ga,
        }
    }

    fn tabu(&self) -> Tabu {
        Tabu::default()
            .tenure(self.number("tenure") as usize)
            .tenure_factor(self.number("tenure_factor"))
    }

    fn memetic(&self) -> Memetic {
        let memetic = Memetic::default()
            .tabu(self.tabu())
            .local_iterations(self.number("local_iterations") as u64)
            .crossover_unit(self.option("crossover_unit", UNITS).unwrap_or_default());
        match (
            self.option("crossover", CROSSOVERS),
            self.parameters["crossover"].to_string().as_str(),
        ) {
            (Some(make), _) => memetic.crossover(make(self)),
            (None, "none") => memetic.no_crossover(),
            (None, "partition") => memetic.partition_crossover(),
            (None, _) => memetic,
        }
    }

    fn number(&self, name: &str) -> f64 {
        match self.parameters[name] {
            Value::Number(number) => number,
            Value::Text(_) => unreachable!("the table makes {name} a number"),
        }
    }

    fn option<T: Copy>(&self, name: &str, options: &[(&str, T)]) -> Option<T> {
        let chosen = self.parameters[name].to_string();
        options.iter().find(|option| option.0 == chosen).map(|option| option.1)
    }
}

/// The seconds in `10`, `1.5s` or `2h 30m`, if that is from a millisecond to a year.
pub fn seconds(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let seconds =
        text.parse().ok().or_else(|| Some(humantime::parse_duration(&text).ok()?.as_secs_f64()));
    seconds.filter(|seconds| (0.001..=YEAR).contains(seconds))
}
