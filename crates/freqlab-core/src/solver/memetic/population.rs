//! The plans that a memetic search keeps, on either model.

use super::{Contest, Replacement};
use crate::error::refuse;
use crate::instance::Frequency;
use crate::solver::Fitness;
use crate::solver::diagnostics::Tally;
use crate::solver::space::{SearchSpace, count_differences};
use crate::solver::symmetry::distance;
use crate::{Error, Random};

/// The generations of a pair between the returns of an old elite.
const CYCLE: usize = 10;
/// Plans that differ in no more than one gene in so many are twins.
const TWINS: usize = 100;
/// The most members that a watcher's measure of diversity looks at.
const MOST_COMPARED: usize = 20;
const UNEVALUATED: Fitness = Fitness { conflicts: f64::INFINITY, value: None };

#[derive(Clone)]
pub struct Member {
    pub genes: Vec<Frequency>,
    pub fitness: Fitness,
}

#[derive(Default)]
pub struct Population {
    pub members: Vec<Member>,
    /// Only a pair has these.
    elites: Option<Elites>,
}

#[derive(Default)]
struct Elites {
    /// The best child of this cycle, and of the last.
    new: Option<Member>,
    old: Option<Member>,
    generations: usize,
}

impl Population {
    pub fn pair(plans: [Vec<Frequency>; 2]) -> Self {
        let members = plans.map(|genes| Member { genes, fitness: UNEVALUATED }).into();
        Self { members, elites: Some(Elites::default()) }
    }

    /// The places of two different members at random, or of the only one twice.
    pub fn select(&self, random: &mut Random) -> [usize; 2] {
        let size = self.members.len();
        if self.elites.is_some() {
            return [0, 1];
        }
        let first = random.below(size);
        [first, (first + 1 + random.below(size - 1)) % size]
    }

    /// The better of two members at random, and any member.
    pub fn select_by_tournament(&self, random: &mut Random) -> [usize; 2] {
        let [a, b, mate] = [(); 3].map(|()| random.below(self.members.len()));
        [if self.members[b].fitness < self.members[a].fitness { b } else { a }, mate]
    }

    /// Adds a plan that is new, and keeps the best so many.
    pub fn add(&mut self, plan: Member, size: usize) {
        if self.members.iter().all(|member| member.genes != plan.genes) {
            self.members.push(plan);
            self.keep_best(size);
        }
    }

    pub fn keep_best(&mut self, size: usize) {
        if self.members.len() > size {
            self.members.sort_by(|a, b| a.fitness.partial_cmp(&b.fitness).expect("no cost is NaN"));
            self.members.truncate(size);
        }
    }

    /// Lets a rule decide whether a child of these parents gets in, at this share of the budget.
    pub fn contest(
        &mut self,
        rule: &dyn Replacement,
        child: Member,
        (parents, progress): ([usize; 2], f64),
        space: &dyn SearchSpace,
        random: &mut Random,
    ) -> Result<(), Error> {
        let contest = Contest { members: &self.members, child: &child, parents, progress, space };
        match rule.choose(&contest, random) {
            Some(place) if place < self.members.len() => self.members[place] = child,
            Some(place) => {
                refuse!("the replacement chose member {place} of {}", self.members.len())
            }
            None => {}
        }
        Ok(())
    }

    pub fn replace_in_pair(&mut self, place: usize, child: Member) {
        if let Some(Elites { new, .. }) = &mut self.elites
            && new.as_ref().is_none_or(|elite| child.fitness <= elite.fitness)
        {
            *new = Some(child.clone());
        }
        self.members[place] = child;
    }

    pub fn end_generation(&mut self, has_converged: bool) {
        let Some(elites) = &mut self.elites else { return };
        elites.generations += 1;
        // The best of the cycle before last is good, and by now different.
        if (elites.generations.is_multiple_of(CYCLE) || has_converged)
            && let Some(old) = std::mem::replace(&mut elites.old, elites.new.take())
        {
            self.members[0] = old;
        }
    }

    /// Whether the two plans of a pair are nearly equal. With a space, they are aligned first.
    pub fn are_twins(&self, space: Option<&dyn SearchSpace>) -> bool {
        let [a, b] = [0, 1].map(|place| &self.members[place].genes[..]);
        let differing = match space {
            Some(space) => (distance(space, a, b) * a.len() as f64).round() as usize,
            None => count_differences(a, b),
        };
        TWINS * differing <= a.len()
    }

    /// The fitness of each member that has been evaluated.
    pub fn fitness(&self) -> impl Iterator<Item = Fitness> {
        self.members.iter().map(|member| member.fitness).filter(|&one| one != UNEVALUATED)
    }

    /// The best fitness at these places, if all have been evaluated.
    pub fn best_of(&self, places: &[usize]) -> Option<Fitness> {
        let all = || places.iter().map(|&place| self.members[place].fitness);
        let best = all().reduce(|a, b| if b < a { b } else { a });
        best.filter(|_| all().all(|one| one != UNEVALUATED))
    }

    /// The mean distance between two members.
    pub fn diversity(&self, space: &dyn SearchSpace) -> f64 {
        let size = self.members.len().min(MOST_COMPARED);
        let pairs = (0..size).flat_map(|a| (0..a).map(move |b| (a, b)));
        let total = pairs.clone().fold(0.0, |sum, (a, b)| sum + self.distance(space, a, b));
        total / pairs.count().max(1) as f64
    }

    pub fn begin_generation(&self, tally: &mut Tally<'_>, spent: u64, space: &dyn SearchSpace) {
        tally.begin_generation(spent, self.members.len(), |a, b| self.distance(space, a, b));
    }

    fn distance(&self, space: &dyn SearchSpace, a: usize, b: usize) -> f64 {
        distance(space, &self.members[a].genes, &self.members[b].genes)
    }
}
