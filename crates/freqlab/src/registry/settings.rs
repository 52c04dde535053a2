//! One algorithm's values: from them come its method, its budget and its random stream.

use std::collections::BTreeMap;
use std::time::Duration;

use freqlab_core::Error;
use freqlab_core::planning::{AsSolver, Planner};
use freqlab_core::solver::{Budget, Solver};
use serde::{Deserialize, Serialize};

use super::kind::Counts;
use super::parameter::{Need, Role};
use super::{Kind, Parameter, Value, installed};

/// The value of each parameter, for one point of a sweep.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub(crate) kind: String,
    /// Lacks the budgets that are not set, and the defaults of operators that are not picked.
    pub(crate) parameters: BTreeMap<String, Value>,
    /// Whether the spec gave a budget. The default one gives way to a budget for the whole job.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) has_own_budget: bool,
}

impl Settings {
    /// The value of a [share](Parameter::share) or a [number](Parameter::number).
    ///
    /// # Panics
    /// If no such parameter was registered.
    pub fn number(&self, name: &str) -> f64 {
        match self.get(name) {
            Some(&Value::Number(number)) => number,
            _ => panic!("`{}` has no number `{name}`: register it as a parameter", self.kind),
        }
    }

    /// The value of a [whole number](Parameter::whole).
    ///
    /// # Panics
    /// If no such parameter was registered.
    pub fn whole(&self, name: &str) -> u64 {
        self.number(name) as u64
    }

    /// The option that a [choice](Parameter::choice) has, spelt as it was registered.
    ///
    /// # Panics
    /// If no such parameter was registered.
    pub fn choice(&self, name: &str) -> &str {
        match self.get(name) {
            Some(Value::Text(text)) => text,
            _ => panic!("`{}` has no choice `{name}`: register it as a parameter", self.kind),
        }
    }

    pub(crate) fn new(kind: &Kind, given: BTreeMap<String, Value>) -> Self {
        let has_own_budget = kind.budgets.iter().any(|budget| given.contains_key(budget.name));
        let mut settings = Self { kind: kind.name.into(), parameters: given, has_own_budget };
        // An operator's parameters come after the one that picks it.
        for parameter in kind.parameters() {
            // Registering an operator must not change the settings, and so the keys, of other jobs.
            let is_unused = match parameter.need {
                Some(Need::Option(name, option)) => !settings.is(name, option),
                _ => parameter.role == Role::Budget && has_own_budget,
            };
            let is_unused = is_unused
                || parameter.no_default_for.is_some_and(|(name, option)| settings.is(name, option));
            if let Some(default) = parameter.default.clone().filter(|_| !is_unused) {
                settings.parameters.entry(parameter.name.into()).or_insert(default);
            }
        }
        settings
    }

    /// The settings that shape the search, as text that names its random stream.
    ///
    /// Defaults are left out, so that a new parameter changes no old result. So are budgets, so
    /// that a longer try carries on from a shorter one.
    pub(crate) fn stream(&self) -> String {
        let shapes_search = |parameter: &&Parameter| {
            matches!(parameter.role, Role::Search | Role::Operator)
                && self.lacks(parameter.name).is_none()
        };
        let mut changed: Vec<String> = (self.changed().filter(shapes_search))
            .map(|parameter| format!("{}={}", parameter.name, self.parameters[parameter.name]))
            .collect();
        changed.sort();
        format!("{} {}", self.kind, changed.join(" "))
    }

    /// The parameters that are not at their defaults.
    pub(crate) fn changed(&self) -> impl Iterator<Item = &'static Parameter> {
        let parameters = self.registered().into_iter().flat_map(Kind::parameters);
        parameters.filter(|parameter| {
            let value = self.parameters.get(parameter.name);
            value.is_some() && value != parameter.default.as_ref()
        })
    }

    /// What a parameter needs to have any effect, if these settings lack it.
    pub(crate) fn lacks(&self, parameter: &str) -> Option<String> {
        match self.registered()?.find(parameter)?.need? {
            Need::Any(name) => self.is(name, "none").then(|| format!("a `{name}`")),
            Need::Option(name, option) => {
                (!self.is(name, option)).then(|| format!("`{name} = \"{option}\"`"))
            }
        }
    }

    /// Something that will run, but probably not as was meant.
    pub(crate) fn doubt(&self) -> Option<&'static str> {
        (self.registered()?.doubt)(self)
    }

    /// The same, for a question that is not a plain sum of costs.
    pub(crate) fn doubt_without_a_sum(&self) -> Option<String> {
        self.registered().filter(|kind| kind.is_tuned_for_sums)?;
        let name = self.changed().find(|parameter| parameter.role != Role::Budget)?.name;
        Some(format!(
            "sets `{name}`, which does nothing here. It is for the objectives `interference` and \
             `changes`, and for `traffic` with no `max_interference`"
        ))
    }

    /// Whether any of the search is a user's code.
    pub(crate) fn runs_own_code(&self) -> bool {
        self.has_own_kind() || installed().picked(self).any(|entry| !entry.is_built_in)
    }

    pub(crate) fn has_own_kind(&self) -> bool {
        self.registered().is_none_or(|kind| !kind.is_built_in)
    }

    pub(crate) fn is_timed(&self) -> bool {
        self.parameters.contains_key("time_limit")
    }

    pub(crate) fn counts_evaluations(&self) -> bool {
        self.registered().is_none_or(|kind| (kind.counts)(self) >= Counts::Evaluations)
    }

    pub(crate) fn counts_checks(&self) -> bool {
        // No planner counts them.
        self.registered().is_none_or(|kind| {
            (kind.counts)(self) == Counts::EvaluationsAndChecks && kind.solver.is_some()
        })
    }

    /// Refuses stored settings that name a kind or an operator of another user's command.
    pub(crate) fn check_known(&self) -> Result<(), Error> {
        let lacking = |what: String| {
            Error::new(format!("this command has no {what}: use the one that made these results"))
        };
        let kind = self.registered().ok_or_else(|| lacking(format!("kind `{}`", self.kind)))?;
        for (name, value) in &self.parameters {
            let admitted = kind.find(name).and_then(|parameter| parameter.domain.admit(value));
            admitted.ok_or_else(|| lacking(format!("`{name} = {value}`")))?;
        }
        Ok(())
    }

    /// The limits on one try.
    pub(crate) fn budget(&self) -> Budget {
        let limits = self.registered().into_iter().flat_map(|kind| &kind.budgets);
        let set = limits.map(|limit| limit.name).filter(|&name| self.parameters.contains_key(name));
        set.fold(Budget::default(), |budget, name| match name {
            "evaluations" => budget.evaluations(self.whole(name)),
            "time_limit" => budget.time(Duration::from_secs_f64(self.number(name))),
            steps => budget.iterations(self.whole(steps)),
        })
    }

    /// The limits on a job that is a single search, given those that the protocol sets.
    pub(crate) fn budget_within(&self, evaluations: Option<u64>, time: Option<Duration>) -> Budget {
        let gives_way = !self.has_own_budget && (evaluations.is_some() || time.is_some());
        let own = if gives_way { Budget::default() } else { self.budget() };
        let own_evaluations = self.parameters.get("evaluations").map(|_| self.whole("evaluations"));
        let own_time = self.parameters.get("time_limit").filter(|_| !gives_way);
        let own_time = own_time.map(|_| Duration::from_secs_f64(self.number("time_limit")));
        let evaluations = evaluations.into_iter().chain(own_evaluations).min();
        let budget = evaluations.map_or(own, |limit| own.evaluations(limit));
        time.into_iter().chain(own_time).min().map_or(budget, |limit| budget.time(limit))
    }

    /// The method for the paper's model.
    pub(crate) fn solver(&self) -> Result<Box<dyn Solver>, Error> {
        let make = self.registered().and_then(|kind| kind.solver.as_ref());
        match make {
            Some(make) => Ok(make(self)),
            None => Ok(Box::new(AsSolver::new(self.planner()?))),
        }
    }

    /// The method for the general model.
    pub(crate) fn planner(&self) -> Result<Box<dyn Planner>, Error> {
        let make = self.registered().and_then(|kind| kind.planner.as_ref());
        make.map(|make| make(self)).ok_or_else(|| {
            let able = installed().kinds().iter().filter(|kind| kind.planner.is_some());
            let names: Vec<&str> = able.map(|kind| kind.name).collect();
            Error::new(format!(
                "the kind `{}` solves only the paper's problem: use one of {}",
                self.kind,
                names.join(", ")
            ))
        })
    }

    pub(super) fn is(&self, name: &str, option: &str) -> bool {
        matches!(self.get(name), Some(Value::Text(text)) if text == option)
    }

    /// Settings that an earlier release stored lack the newer parameters.
    fn get(&self, name: &str) -> Option<&Value> {
        self.parameters.get(name).or_else(|| self.registered()?.find(name)?.default.as_ref())
    }

    /// A results folder may hold a kind that only another user's command has.
    fn registered(&self) -> Option<&'static Kind> {
        installed().find(&self.kind)
    }
}
