//! A population of plans, which improves as parts of them are annealed again.

use super::anneal::{Cooling, Pace};
use super::searcher::{Searcher, ValidPlan};
use super::temperature::Temperatures;
use crate::planning::toolkit::compiled::{BARRED, Row};

/// The most plans in a population.
const SIZE: usize = 24;
/// The sweeps that anneal a first member, per variable of the network.
const FIRST_MEMBER: u64 = 10;
/// The share of the budget by which the last of the first members may run over.
const OVERRUN: f64 = 0.02;
/// The sweeps that anneal a child.
const CHILD: u64 = 200;
/// The chances that a child comes from merging, or else from hints, or else from reordering.
const MERGING: f64 = 0.1;
const HINTED: f64 = 0.6;
const REORDERING: f64 = 0.2;
/// A reordered child is annealed from a random phase of the usual cooling, between these two.
const REORDERED_FROM: [f64; 2] = [0.4, 0.9];
/// The fewest variables that are reheated together.
const SMALLEST_REGION: f64 = 8.0;
/// The most hints for a variable that one child may use.
const HINTS: usize = 8;
/// The children between two exchanges with the team.
const MIGRATION: usize = 200;

pub struct Population {
    /// The best first, and none twice.
    members: Vec<ValidPlan>,
    temperatures: Temperatures,
    /// For each row, its values from the most promising to the least, if that is known.
    pub hints: Vec<Vec<usize>>,
}

impl Population {
    pub fn new(temperatures: Temperatures) -> Self {
        Self { members: vec![], temperatures, hints: vec![] }
    }

    pub fn best(&self) -> Option<i64> {
        self.members.first().map(|best| best.value)
    }

    pub fn add(&mut self, found: Option<ValidPlan>) {
        if let Some(found) = found.filter(|found| !self.members.contains(found)) {
            self.members.insert(self.members.partition_point(|m| m.value < found.value), found);
            self.members.truncate(SIZE);
        }
    }
}

impl Searcher<'_, '_> {
    /// Adds annealed plans until this share of the budget is spent.
    ///
    /// Slow cooling can lead into the same trap every time, so they start at all temperatures.
    pub fn add_first_members(&mut self, population: &mut Population, until: f64) {
        let movable = &self.compiled.movable;
        while self.progress() < until && !self.is_over() {
            let cooling = population.temperatures.any_cooling(self.random);
            self.lighten_rules(population.temperatures.cooling);
            self.clear();
            self.place(movable);
            let pace = Pace::sweeps(CHILD.max(FIRST_MEMBER * movable.len() as u64))
                .until(until + OVERRUN, self);
            population.add(self.anneal(movable, cooling, pace));
        }
    }

    /// Replaces parents by their children until this share of the budget is spent.
    ///
    /// The worst members leave one by one, so that only the best is left when the budget ends.
    pub fn evolve(&mut self, population: &mut Population, until: f64) {
        let mut children = 0usize;
        while self.progress() < until && !self.is_over() && !population.members.is_empty() {
            population.members.truncate(1 + ((1.0 - self.progress()) * SIZE as f64) as usize);
            let size = population.members.len();
            let parent = self.random.below(size).min(self.random.below(size));
            self.state.load(&population.members[parent].values);
            if let Some(child) = self.child(population)
                && child.value <= population.members[parent].value
                && !population.members.contains(&child)
            {
                population.members.remove(parent);
                population.add(Some(child));
            }
            children += 1;
            if children.is_multiple_of(MIGRATION) {
                self.lighten_rules(population.temperatures.cooling);
                self.migrate(population);
            }
        }
    }

    /// A child of the plan in hand.
    fn child(&mut self, population: &Population) -> Option<ValidPlan> {
        let compiled = self.compiled;
        let cooling = population.temperatures.any_cooling(self.random);
        let mate = &self.random.choose(&population.members)?.values;
        if self.random.chance(MERGING) && mate != self.state.values() {
            let differs = |&variable: &usize| self.state.values()[variable] != mate[variable];
            let differing: Vec<usize> = compiled.movable.iter().copied().filter(differs).collect();
            let is_in_mate = |_, row: &Row, value| mate[row.variables.clone()].contains(&value);
            self.anneal_among(&differing, is_in_mate, cooling)
        } else if self.random.chance(HINTED) && !population.hints.is_empty() {
            let count = 1 + self.random.below(HINTS);
            let is_hint = |row: usize, _: &Row, value| {
                population.hints[row].iter().take(count).any(|&h| h == value)
            };
            let region = self.any_region()?;
            self.anneal_among(&region, is_hint, cooling)
        } else if self.random.chance(REORDERING) && population.hints.is_empty() {
            self.reorder_channels();
            let usual = population.temperatures.cooling;
            let [earliest, latest] = REORDERED_FROM;
            let hot = usual.at(earliest + (latest - earliest) * self.random.unit());
            self.anneal(&compiled.movable, Cooling { hot, ..usual }, Pace::sweeps(CHILD))
        } else {
            let region = self.any_region()?;
            self.anneal(&region, cooling, Pace::sweeps(CHILD))
        }
    }

    /// A region of any size, around a variable that is likely to have a cost.
    fn any_region(&mut self) -> Option<Vec<usize>> {
        let movable = &self.compiled.movable;
        let sizes = movable.len() as f64 / SMALLEST_REGION;
        let size = SMALLEST_REGION * libm::pow(sizes, self.random.unit());
        let centres = [*self.random.choose(movable)?, *self.random.choose(movable)?];
        let centre = centres.into_iter().max_by_key(|&variable| self.state.price(variable))?;
        Some(self.compiled.region(centre, size as usize + 1))
    }

    /// Anneals variables that may only keep their row's present values, or take those on offer.
    fn anneal_among(
        &mut self,
        variables: &[usize],
        is_on_offer: impl Fn(usize, &Row, usize) -> bool,
        cooling: Cooling,
    ) -> Option<ValidPlan> {
        let compiled = self.compiled;
        let present = self.state.values().to_vec();
        let mut rows: Vec<usize> = variables.iter().map(|&v| compiled.variables[v].row).collect();
        rows.dedup();
        for &index in &rows {
            let row = &compiled.rows[index];
            let is_open = |value| {
                present[row.variables.clone()].contains(&value) || is_on_offer(index, row, value)
            };
            self.state.set_base(row, |value, price| if is_open(value) { price } else { BARRED });
        }
        let mut child = self.anneal(variables, cooling, Pace::sweeps(CHILD));
        rows.iter().for_each(|&row| self.state.set_base(&compiled.rows[row], |_, price| price));
        self.freeze(variables, &mut child);
        child
    }

    /// Reverses a run of channels in the plan in hand, or exchanges its two ends.
    ///
    /// The carriers on one channel stay together, and get other neighbours on either side.
    fn reorder_channels(&mut self) {
        let compiled = self.compiled;
        let ends = [0; 2].map(|_| self.random.below(compiled.adjacent.len()));
        let run = ends[0].min(ends[1])..=ends[0].max(ends[1]);
        let is_reversal = self.random.chance(0.5);
        for &variable in
            compiled.movable.iter().filter(|&&v| compiled.variables[v].partner.is_none())
        {
            let value = self.state.values()[variable];
            if ends.contains(&value) || (is_reversal && run.contains(&value)) {
                let mirrored = ends[0] + ends[1] - value;
                if compiled.base[compiled.row_of(variable).start + mirrored] < BARRED {
                    self.state.assign(variable, mirrored);
                }
            }
        }
    }

    /// Shows the team the best plan, and takes in any of theirs that is better than all here.
    fn migrate(&mut self, population: &mut Population) {
        if let Some(plan) = self.search.exchange_best() {
            population.add(self.adopt(&plan));
        }
    }
}
