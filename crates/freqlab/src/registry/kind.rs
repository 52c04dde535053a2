//! A kind of algorithm: its name in specs, its parameters, and how to make it.

use freqlab_core::Solver;
use freqlab_core::planning::Planner;
use freqlab_core::solver::defaults;

use super::parameter::{Domain, MOST, Role};
use super::{Make, Parameter, Settings};

/// The work that a kind can report. A figure that it cannot count is missing, never 0.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Counts {
    Nothing,
    Evaluations,
    EvaluationsAndChecks,
}

/// A method that a spec can name in `kind`.
///
/// Besides its own parameters, it takes the budgets `iterations`, `evaluations` and `time_limit`.
pub struct Kind {
    pub(crate) name: &'static str,
    pub(super) parameters: Vec<Parameter>,
    pub(super) budgets: Vec<Parameter>,
    pub(super) solver: Option<Make<Box<dyn Solver>>>,
    pub(super) planner: Option<Make<Box<dyn Planner>>>,
    /// Whether it runs the spec's `command`.
    pub(crate) runs_program: bool,
    pub(super) counts: fn(&Settings) -> Counts,
    /// Spots settings that will run, but probably not as was meant.
    pub(super) doubt: fn(&Settings) -> Option<&'static str>,
    /// Whether its own parameters bear only on an objective that is a sum of costs.
    pub(super) is_tuned_for_sums: bool,
    pub(super) is_built_in: bool,
}

impl Kind {
    /// A kind with no parameters of its own, and a default budget of a million iterations.
    pub fn new(name: &'static str) -> Self {
        Self {
            name,
            parameters: vec![],
            budgets: budgets("iterations", defaults::MOVES),
            solver: None,
            planner: None,
            runs_program: false,
            counts: |_| Counts::EvaluationsAndChecks,
            doubt: |_| None,
            is_tuned_for_sums: false,
            is_built_in: false,
        }
    }

    /// Adds a parameter.
    pub fn parameter(mut self, parameter: Parameter) -> Self {
        self.parameters.push(parameter);
        self
    }

    pub(super) fn parameters_of(self, parameters: impl IntoIterator<Item = Parameter>) -> Self {
        parameters.into_iter().fold(self, Self::parameter)
    }

    /// The iterations of a try when the spec gives no budget.
    pub fn iterations(self, default: u64) -> Self {
        Self { budgets: budgets("iterations", default), ..self }
    }

    /// How to make it for the paper's problem alone, the fewest frequencies.
    ///
    /// This is the fast path. A kind without it runs its [planner](Kind::planner) there too.
    pub fn solver<S: Solver + 'static>(
        self,
        make: impl Fn(&Settings) -> S + Send + Sync + 'static,
    ) -> Self {
        Self { solver: Some(Box::new(move |settings| Box::new(make(settings)))), ..self }
    }

    /// How to make it for any network and question: a band, blocked channels, and any objective.
    pub fn planner<P: Planner + 'static>(
        self,
        make: impl Fn(&Settings) -> P + Send + Sync + 'static,
    ) -> Self {
        Self { planner: Some(Box::new(move |settings| Box::new(make(settings)))), ..self }
    }

    /// Its own parameters, then its budgets.
    pub(crate) fn parameters(&self) -> impl Iterator<Item = &Parameter> + Clone {
        self.parameters.iter().chain(&self.budgets)
    }

    pub(crate) fn find(&self, name: &str) -> Option<&Parameter> {
        self.parameters().find(|parameter| parameter.name.eq_ignore_ascii_case(name))
    }
}

/// The limits on a try, for a kind whose steps go by this name.
pub fn budgets(steps: &'static str, default: u64) -> Vec<Parameter> {
    let limits = [
        Parameter::whole(steps, 0..=MOST, default).help("The most steps in a try"),
        Parameter::new("evaluations", Domain::Whole(1, MOST), None)
            .help("The most evaluations in a try"),
        Parameter::new("time_limit", Domain::Seconds, None)
            .help("The longest time for a try, by the clock on the wall. Not repeatable"),
    ];
    limits.map(|limit| limit.role(Role::Budget)).into()
}
