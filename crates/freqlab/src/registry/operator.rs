//! A part of a method, such as a crossover: its name in specs, its parameters, and how to make it.

use super::{Make, Parameter, Settings};

/// An operator that a spec can name in `crossover`, `mutation`, `selection`, `local_search` or
/// `replacement`.
pub struct Operator<T> {
    pub(super) name: &'static str,
    pub(super) parameters: Vec<Parameter>,
    pub(super) make: Make<T>,
}

impl<T> Operator<T> {
    /// An operator with no parameters of its own.
    pub fn new(name: &'static str, make: impl Fn(&Settings) -> T + Send + Sync + 'static) -> Self {
        Self { name, parameters: vec![], make: Box::new(make) }
    }

    /// Adds a parameter, which every kind that takes this operator then has.
    pub fn parameter(mut self, parameter: Parameter) -> Self {
        self.parameters.push(parameter);
        self
    }
}
