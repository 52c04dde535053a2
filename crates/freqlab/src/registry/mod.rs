//! Every kind and operator that a spec can name. Checking, sweeps and the schema all read it.

mod built_in;
mod check;
mod kind;
mod operator;
mod parameter;
mod settings;

use std::sync::OnceLock;

use freqlab_core::planning::LocalSearch;
use freqlab_core::solver::{Crossover, Ga, Mutation, Mutator, Replacement, Selector};
pub use kind::Kind;
pub use operator::Operator;
pub use parameter::{Domain, MOST, Parameter, Value, seconds};
use parameter::{Need, Role};
pub use settings::Settings;

type Make<T> = Box<dyn Fn(&Settings) -> T + Send + Sync>;
/// Puts a selection into a genetic algorithm.
type Fit = Box<dyn Fn(Ga, &Settings) -> Ga + Send + Sync>;

/// Released programs may have crossovers of their own by these names, which then take their place.
const GIVING_WAY: [&str; 2] = ["region", "path-relinking"];

static INSTALLED: OnceLock<Registry> = OnceLock::new();

/// The registry of this command.
pub fn installed() -> &'static Registry {
    INSTALLED.get_or_init(Registry::new)
}

/// The kinds and operators of a `freqlab` command. Add your own, then call [`Registry::main`].
pub struct Registry {
    kinds: Vec<Kind>,
    operators: Vec<Entry>,
}

/// An operator, as one option of a parameter such as `crossover`.
struct Entry {
    parameter: &'static str,
    name: &'static str,
    part: Part,
    is_built_in: bool,
}

enum Part {
    Crossover(Make<Box<dyn Crossover>>),
    /// A built-in one, which keeps its fast path.
    Mutation(Mutation),
    Mutator(Make<Box<dyn Mutator>>),
    Selection(Fit),
    LocalSearch(Make<Box<dyn LocalSearch>>),
    Replacement(Make<Box<dyn Replacement>>),
}

impl Default for Registry {
    fn default() -> Self {
        Self::new()
    }
}

impl Registry {
    /// The built-in kinds and operators.
    pub fn new() -> Self {
        let mut registry = built_in::register(Self { kinds: vec![], operators: vec![] });
        registry.kinds.iter_mut().for_each(|kind| kind.is_built_in = true);
        registry.operators.iter_mut().for_each(|entry| entry.is_built_in = true);
        registry
    }

    /// Adds a kind of algorithm.
    pub fn kind(mut self, kind: Kind) -> Self {
        self.kinds.push(kind);
        self
    }

    /// Adds a crossover, for the kinds `ga` and `memetic`.
    pub fn crossover<T: Crossover + 'static>(self, operator: Operator<T>) -> Self {
        let Operator { name, parameters, make } = operator;
        let part = Part::Crossover(Box::new(move |settings| Box::new(make(settings))));
        self.operator("crossover", name, parameters, part)
    }

    /// Adds a mutation, for the kinds `ga` and `memetic`.
    pub fn mutation<T: Mutator + 'static>(self, operator: Operator<T>) -> Self {
        let Operator { name, parameters, make } = operator;
        let part = Part::Mutator(Box::new(move |settings| Box::new(make(settings))));
        self.operator("mutation", name, parameters, part)
    }

    /// Adds a selection, for the kind `ga`.
    pub fn selection<T: Selector + 'static>(self, operator: Operator<T>) -> Self {
        let Operator { name, parameters, make } = operator;
        let part = Part::Selection(Box::new(move |ga, settings| ga.selector(make(settings))));
        self.operator("selection", name, parameters, part)
    }

    /// Adds a local search, for the kind `memetic`.
    pub fn local_search<T: LocalSearch + 'static>(self, operator: Operator<T>) -> Self {
        let Operator { name, parameters, make } = operator;
        let part = Part::LocalSearch(Box::new(move |settings| Box::new(make(settings))));
        self.operator("local_search", name, parameters, part)
    }

    /// Adds a rule of replacement, for the kind `memetic`.
    pub fn replacement<T: Replacement + 'static>(self, operator: Operator<T>) -> Self {
        let Operator { name, parameters, make } = operator;
        let part = Part::Replacement(Box::new(move |settings| Box::new(make(settings))));
        self.operator("replacement", name, parameters, part)
    }

    /// Makes this the registry of the command, unless something in it is wrong.
    pub(crate) fn install(self) -> anyhow::Result<()> {
        self.check()?;
        INSTALLED.set(self).map_err(|_| anyhow::anyhow!("call `Registry::main` only once"))
    }

    /// Every kind. The first is the default in a spec.
    pub(crate) fn kinds(&self) -> &[Kind] {
        &self.kinds
    }

    pub(crate) fn find(&self, kind: &str) -> Option<&Kind> {
        self.kinds.iter().find(|found| found.name == kind)
    }

    /// Offers an operator, with its own parameters, to every kind that has a place for it.
    fn operator(
        mut self,
        parameter: &'static str,
        name: &'static str,
        own: Vec<Parameter>,
        part: Part,
    ) -> Self {
        let is_namesake =
            |e: &Entry| (e.parameter, e.name, e.is_built_in) == (parameter, name, true);
        if GIVING_WAY.contains(&name) && self.operators.iter().any(is_namesake) {
            self.operators.retain(|entry| !is_namesake(entry));
            self.kinds.iter_mut().for_each(|kind| withdraw(kind, parameter, name));
        }
        let mut has_a_kind = false;
        for kind in &mut self.kinds {
            // A clash with the first kind is the user's mistake. A later kind may have grown into it.
            if has_a_kind && own.iter().any(|own| kind.find(own.name).is_some()) {
                continue;
            }
            let is_place = |p: &&mut Parameter| p.name == parameter && p.role == Role::Operator;
            let Some(place) = kind.parameters.iter_mut().find(is_place) else { continue };
            has_a_kind = true;
            if let Domain::Choice(options) = &mut place.domain {
                options.push(name);
            }
            place.default.get_or_insert(Value::Text(name.into()));
            let need = Need::Option(parameter, name);
            kind.parameters.extend(own.iter().map(|own| own.clone().needs(need)));
        }
        self.operators.push(Entry { parameter, name, part, is_built_in: false });
        self
    }

    /// The operators that some settings pick.
    fn picked<'a>(&'a self, settings: &'a Settings) -> impl Iterator<Item = &'a Entry> {
        self.operators.iter().filter(|entry| settings.is(entry.parameter, entry.name))
    }
}

/// Takes an operator and its parameters from a kind.
fn withdraw(kind: &mut Kind, parameter: &'static str, name: &'static str) {
    kind.parameters.retain(|own| own.need != Some(Need::Option(parameter, name)));
    for place in
        kind.parameters.iter_mut().filter(|p| p.name == parameter && p.role == Role::Operator)
    {
        if let Domain::Choice(options) = &mut place.domain {
            options.retain(|&option| option != name);
        }
    }
}
