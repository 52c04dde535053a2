//! A population of plans, which improves as parts of them are annealed again.

use std::sync::Arc;

use super::{Auto, AutoCrossover};
use crate::bits;
use crate::instance::Frequency;
use crate::planning::operators::outline;
use crate::planning::toolkit::Space;
use crate::planning::toolkit::compiled::{BARRED, Row};
use crate::planning::toolkit::searcher::{Cooling, Pace, Searcher, Temperatures, ValidPlan};
use crate::solver::crossover::Recombiner;
use crate::solver::diagnostics::{Operator, Tally};
use crate::solver::memetic::{Member, Population};
use crate::solver::space::differences;
use crate::solver::symmetry::aligned;
use crate::solver::{Fitness, Unit};

/// The sweeps that anneal a first member, per variable of the network.
const FIRST_MEMBER: u64 = 10;
/// The share of the budget by which the last of the first members may run over.
const OVERRUN: f64 = 0.02;
/// The chances that a child with one parent comes from hints, or else from reordering.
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

/// A population of valid plans, whose values are in compiled units, and what breeding them takes.
pub struct Breeding {
    auto: Auto,
    population: Population,
    space: Arc<Space>,
    temperatures: Temperatures,
    /// For each row, its values from the most promising to the least, if that is known.
    pub hints: Vec<Vec<usize>>,
}

impl Breeding {
    pub fn new(auto: &Auto, searcher: &Searcher<'_, '_>, temperatures: Temperatures) -> Self {
        let space = searcher.search.build_once(0, || Space::whole(&searcher.compiled.problem));
        Self { auto: *auto, population: Population::default(), space, temperatures, hints: vec![] }
    }

    pub fn best(&self) -> Option<f64> {
        self.population.fitness().filter_map(|fitness| fitness.value).reduce(f64::min)
    }

    pub fn add(&mut self, searcher: &Searcher<'_, '_>, found: Option<ValidPlan>) {
        if let Some(found) = found {
            self.population.add(self.member(searcher, &found), self.auto.population);
        }
    }

    fn member(&self, searcher: &Searcher<'_, '_>, plan: &ValidPlan) -> Member {
        Member {
            genes: self.space.genes_of(&searcher.compiled.plan(&plan.values)),
            fitness: Fitness { conflicts: 0.0, value: Some(plan.value as f64) },
        }
    }
}

impl Searcher<'_, '_> {
    /// Adds annealed plans until this share of the budget is spent.
    ///
    /// Slow cooling can lead into the same trap every time, so they start at all temperatures.
    pub fn add_first_members(&mut self, breeding: &mut Breeding, until: f64) {
        let movable = &self.compiled.movable;
        while self.progress() < until && !self.is_over() {
            let cooling = breeding.temperatures.any_cooling(self.random);
            self.lighten_rules(breeding.temperatures.cooling);
            self.clear();
            self.place(movable);
            let sweeps = breeding.auto.child_sweeps.max(FIRST_MEMBER * movable.len() as u64);
            let found =
                self.anneal(movable, cooling, Pace::sweeps(sweeps).until(until + OVERRUN, self));
            breeding.add(self, found);
        }
    }

    /// Makes children, and lets each contest a place, until this share of the budget is spent.
    ///
    /// The worst members leave one by one, so that only the best is left when the budget ends.
    pub fn evolve(&mut self, breeding: &mut Breeding, until: f64) {
        let Auto { population: size, replacement, .. } = breeding.auto;
        let space = &*breeding.space.clone();
        let mut tally = self.search.diagnostics().map(Tally::new);
        let mut children = 0usize;
        while self.progress() < until && !self.is_over() && breeding.best().is_some() {
            let progress = self.progress();
            breeding.population.keep_best(size.min(1 + ((1.0 - progress) * size as f64) as usize));
            let parents = breeding.population.select_by_tournament(self.random);
            let before = self.search.counters().evaluations;
            let (operator, child) = self.child(breeding, parents);
            let child = child.map(|child| breeding.member(self, &child));

            if let Some(tally) = &mut tally {
                breeding.population.begin_generation(tally, before, space);
                tally.apply(operator, 1, self.search.counters().evaluations - before);
                let real = &parents[..if matches!(operator, Operator::Crossover) { 2 } else { 1 }];
                let [made, from] =
                    [child.as_ref().map(|c| c.fitness), breeding.population.best_of(real)]
                        .map(|fitness| self.in_true_units(fitness));
                tally.compare(operator, made, from);
            }
            if let Some(child) = child {
                // A built-in rule always chooses a member.
                _ = breeding.population.contest(
                    &replacement,
                    child,
                    (parents, progress),
                    space,
                    self.random,
                );
            }
            children += 1;
            if children.is_multiple_of(MIGRATION) {
                self.lighten_rules(breeding.temperatures.cooling);
                self.migrate(breeding);
            }
        }
    }

    /// `None` stands for a plan that is not valid.
    fn in_true_units(&self, fitness: Option<Fitness>) -> Fitness {
        let value = fitness.and_then(|fitness| fitness.value);
        let conflicts = f64::from(value.is_none());
        Fitness { conflicts, value: Some(value.unwrap_or(0.0) / self.compiled.scale / 1e9) }
    }

    /// A child of the first of these members, or of both, unless it is not valid.
    fn child(&mut self, breeding: &Breeding, parents: [usize; 2]) -> (Operator, Option<ValidPlan>) {
        let [parent, mate] = parents.map(|place| &breeding.population.members[place].genes[..]);
        let Auto { crossover, crossover_rate, child_sweeps, .. } = breeding.auto;
        let cooling = breeding.temperatures.any_cooling(self.random);
        self.load(&breeding.space.plan(parent));
        if crossover != AutoCrossover::None && parent != mate && self.random.chance(crossover_rate)
        {
            let mate = aligned(&*breeding.space, parent, mate);
            return (Operator::Crossover, self.cross(breeding, [parent, &mate], cooling));
        }
        let child = if self.random.chance(HINTED) && !breeding.hints.is_empty() {
            let count = 1 + self.random.below(HINTS);
            let is_hint = |row: usize, _: &Row, value| {
                breeding.hints[row].iter().take(count).any(|&hint| hint == value)
            };
            let region = self.any_region();
            self.anneal_among(&region, is_hint, cooling, child_sweeps)
        } else if self.random.chance(REORDERING) && breeding.hints.is_empty() {
            self.reorder_channels();
            let usual = breeding.temperatures.cooling;
            let [earliest, latest] = REORDERED_FROM;
            let hot = usual.at(earliest + (latest - earliest) * self.random.unit());
            self.anneal(
                &self.compiled.movable,
                Cooling { hot, ..usual },
                Pace::sweeps(child_sweeps),
            )
        } else {
            let region = self.any_region();
            self.anneal(&region, cooling, Pace::sweeps(child_sweeps))
        };
        (Operator::Mutation, child)
    }

    /// Crosses the plan in hand with a mate, and anneals the variables in which the two differ.
    fn cross(
        &mut self,
        breeding: &Breeding,
        [parent, mate]: [&[Frequency]; 2],
        cooling: Cooling,
    ) -> Option<ValidPlan> {
        let compiled = self.compiled;
        let space = &*breeding.space;
        let sweeps = breeding.auto.child_sweeps;
        let mut differs = vec![false; parent.len()];
        bits::members(&differences(parent, mate)).for_each(|carrier| differs[carrier] = true);
        let movable = compiled.movable.iter().copied();
        let differing: Vec<usize> =
            movable.filter(|&v| differs[compiled.variables[v].carrier]).collect();

        let Some(crossover) = breeding.auto.crossover.operator() else {
            let plan = space.plan(mate);
            let values: Vec<_> =
                (0..compiled.variables.len()).map(|v| compiled.value_in(&plan, v)).collect();
            let is_in_mate =
                |_, row: &Row, value| values[row.variables.clone()].contains(&Some(value));
            return self.anneal_among(&differing, is_in_mate, cooling, sweeps);
        };
        let outline = self.search.build_once(0, || outline(compiled.problem.network()));
        let words = parent.len().div_ceil(64);
        let recombiner = Recombiner::new(outline.as_ref().as_ref().ok()?, space, Unit::Gene, words);
        let (child, work) = recombiner.child(&*crossover, parent, Some(mate), self.random);
        self.search.count(work.evaluations);
        self.load(&space.plan(&child));
        self.anneal(&differing, cooling, Pace::sweeps(sweeps))
    }

    /// A region of any size, around a variable that is likely to have a cost.
    fn any_region(&mut self) -> Vec<usize> {
        let movable = &self.compiled.movable;
        let sizes = movable.len() as f64 / SMALLEST_REGION;
        let size = SMALLEST_REGION * libm::pow(sizes, self.random.unit());
        let [a, b] = [(); 2].map(|()| movable[self.random.below(movable.len())]);
        let centre = std::cmp::max_by_key(a, b, |&variable| self.state.price(variable));
        self.compiled.region(centre, size as usize + 1)
    }

    /// Anneals variables that may only keep their row's present values, or take those on offer.
    fn anneal_among(
        &mut self,
        variables: &[usize],
        is_on_offer: impl Fn(usize, &Row, usize) -> bool,
        cooling: Cooling,
        sweeps: u64,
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
        let mut child = self.anneal(variables, cooling, Pace::sweeps(sweeps));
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
    fn migrate(&mut self, breeding: &mut Breeding) {
        if let Some(plan) = self.search.exchange_best() {
            let adopted = self.adopt(&plan);
            breeding.add(self, adopted);
        }
    }
}
