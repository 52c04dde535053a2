use super::{Children, Crossover, Parents};
use crate::Random;

/// One-point crossover: the parents exchange everything after a random cut.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct OnePoint;

impl Crossover for OnePoint {
    fn cross(&self, parents: &Parents<'_>, children: &mut Children, random: &mut Random) {
        children.swap(parents.random_cut(random)..parents.instance().genes());
    }
}
