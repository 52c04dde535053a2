//! Which member of the population a child replaces.

use super::Member;
use crate::solver::space::SearchSpace;
use crate::solver::symmetry::distance;
use crate::solver::{Fitness, check_share};
use crate::{Error, Random};

/// A rule for who survives, for [`Memetic::replacement`](crate::solver::Memetic::replacement).
///
/// ```
/// use freqlab_core::Random;
/// use freqlab_core::solver::{Contest, Memetic, Replacement};
///
/// /// Crowding: a child competes with the member that is most like it.
/// struct Crowding;
///
/// impl Replacement for Crowding {
///     fn choose(&self, contest: &Contest<'_>, _: &mut Random) -> Option<usize> {
///         let by_distance = |a: &usize, b: &usize| contest.distance(*a).total_cmp(&contest.distance(*b));
///         let nearest = (0..contest.size()).min_by(by_distance)?;
///         (contest.child() <= contest.fitness(nearest)).then_some(nearest)
///     }
/// }
///
/// let memetic = Memetic::default().population(10).replacement(Crowding);
/// ```
pub trait Replacement: Send + Sync {
    /// The member that the child replaces, counted from 0, or `None` to drop the child.
    fn choose(&self, contest: &Contest<'_>, random: &mut Random) -> Option<usize>;

    /// Refuses settings that are out of range.
    fn check(&self) -> Result<(), Error> {
        Ok(())
    }
}

impl Replacement for Box<dyn Replacement> {
    fn choose(&self, contest: &Contest<'_>, random: &mut Random) -> Option<usize> {
        (**self).choose(contest, random)
    }

    fn check(&self) -> Result<(), Error> {
        (**self).check()
    }
}

/// A child after its local search, and the population that it may join.
pub struct Contest<'a> {
    pub(super) members: &'a [Member],
    pub(super) child: &'a Member,
    pub(super) parents: [usize; 2],
    pub(super) progress: f64,
    pub(super) space: &'a dyn SearchSpace,
}

impl Contest<'_> {
    /// The number of members.
    pub fn size(&self) -> usize {
        self.members.len()
    }

    /// A member's fitness. Lower is better.
    pub fn fitness(&self, member: usize) -> Fitness {
        self.members[member].fitness
    }

    /// The child's fitness.
    pub fn child(&self) -> Fitness {
        self.child.fitness
    }

    /// The member that the child began as a copy of, and the one that was selected as its mate.
    pub fn parents(&self) -> [usize; 2] {
        self.parents
    }

    /// The share of the genes in which the child differs from a member.
    ///
    /// Renamed colours, a mirrored band and the order of a cell's genes make no difference.
    pub fn distance(&self, member: usize) -> f64 {
        distance(self.space, &self.members[member].genes, &self.child.genes)
    }

    /// The share of the budget that is spent. It stays at 0 if there is no limit.
    pub fn progress(&self) -> f64 {
        self.progress
    }

    fn is_copy(&self) -> bool {
        (0..self.size()).any(|one| self.fitness(one) == self.child() && self.distance(one) == 0.0)
    }

    fn worst_of(&self, members: impl Iterator<Item = usize>) -> Option<usize> {
        members.reduce(|a, b| if self.fitness(b) > self.fitness(a) { b } else { a })
    }
}

/// The built-in rules. All but [`Survival::WorseParent`] drop a child that is a copy of a member.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Survival {
    /// A child replaces the parent that it began as, unless it is worse.
    Parent,
    /// A child always replaces the worse of its two parents, as in Galinier and Hao's algorithm.
    WorseParent,
    /// A child replaces the worst member, unless it is worse still.
    Worst,
    /// The same, but members keep a distance that falls from this share of the genes to 0 over the
    /// budget. A child that is nearer than that to some members must be as good as all of them, and
    /// then replaces the nearest.
    Diverse(f64),
}

impl Replacement for Survival {
    fn choose(&self, contest: &Contest<'_>, _: &mut Random) -> Option<usize> {
        let is_beaten = |&member: &usize| contest.child() <= contest.fitness(member);
        let worst = || contest.worst_of(0..contest.size()).filter(is_beaten);
        let chosen = match *self {
            Self::WorseParent => return contest.worst_of(contest.parents().into_iter()),
            Self::Parent => Some(contest.parents()[0]).filter(is_beaten),
            Self::Worst => worst(),
            Self::Diverse(first) => {
                let least = first * (1.0 - contest.progress());
                let all = (0..contest.size()).map(|member| (contest.distance(member), member));
                let near: Vec<_> = all.filter(|&(distance, _)| distance < least).collect();
                match near.iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
                    Some(nearest) => near.iter().all(|one| is_beaten(&one.1)).then_some(nearest.1),
                    None => worst(),
                }
            }
        };
        chosen.filter(|_| !contest.is_copy())
    }

    fn check(&self) -> Result<(), Error> {
        match *self {
            Self::Diverse(first) => check_share("the distance", first),
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::{Budget, Task};
    use crate::testing::network;

    #[test]
    fn each_rule_picks_its_member() {
        let instance = network(1, 10, 1, 3, 1.0);
        let task = Task::new(&instance, 40, Budget::default()).unwrap();
        // A plan is all on one frequency, but for so many genes.
        let member = |frequency, moved, conflicts| Member {
            genes: (0..10).map(|gene| if gene < moved { 19 } else { frequency }).collect(),
            fitness: Fitness::of_conflicts(conflicts),
        };
        let members = [member(1, 0, 5), member(2, 0, 7), member(3, 0, 9)];
        let choices = |child: Member, progress| {
            let (members, child) = (&members, &child);
            let contest = Contest { members, child, parents: [0, 1], progress, space: &task };
            [Survival::Parent, Survival::WorseParent, Survival::Worst, Survival::Diverse(0.5)]
                .map(|rule| rule.choose(&contest, &mut Random::new(1)))
        };
        assert_eq!(choices(member(4, 0, 10), 0.0), [None, Some(1), None, None]);
        assert_eq!(choices(member(4, 0, 5), 0.0), [Some(0), Some(1), Some(2), Some(2)]);
        assert_eq!(choices(member(1, 2, 4), 0.0), [Some(0), Some(1), Some(2), Some(0)]);
        assert_eq!(choices(member(1, 2, 6), 0.5), [None, Some(1), Some(2), None]);
        assert_eq!(choices(member(1, 2, 6), 0.7), [None, Some(1), Some(2), Some(2)]);
        // This is the first member in a mirrored band.
        assert_eq!(choices(member(38, 0, 5), 1.0), [None, Some(1), None, None]);
    }
}
