//! From parameter values to a solver, its budget and its random stream.

use std::collections::BTreeMap;
use std::time::Duration;

use freqlab_core::solver::{
    Annealing, Auto, Budget, Exact, Ga, Greedy, Memetic, Solver, Tabu, Weighting,
};
use serde::{Deserialize, Serialize};

use super::parameters::{
    BUDGETS, CROSSOVERS, ENCODINGS, EVALUATORS, MUTATIONS, Parameter, SELECTIONS, UNITS, Value,
    parameters,
};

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

    /// Whether a crossover rate above 0 rounds down to no pair.
    pub fn crosses_nobody(&self) -> bool {
        self.kind == "ga" && self.lacks("crossover_rate").is_none() && {
            let rate = self.number("crossover_rate");
            rate > 0.0 && (rate * self.number("population")).round() < 2.0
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
            Some(make) => ga.crossover(make(self.number("swap_probability"))),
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
            (Some(make), _) => memetic.crossover(make(self.number("swap_probability"))),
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
