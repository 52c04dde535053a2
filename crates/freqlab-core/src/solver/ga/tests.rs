use std::sync::atomic::{AtomicUsize, Ordering};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::pool::{Couple, Member, Pool, Slot, Slots};
use super::*;
use crate::instance::Frequency;
use crate::solver::crossover::{Masks, Recombiner};
use crate::solver::{Budget, Children, ConflictBased, OnePoint, Parents, Uniform};
use crate::testing::network;
use crate::{InstanceBuilder, generate};

/// The genes that each child takes from the other parent.
fn taken(
    instance: &Instance,
    crossover: &dyn Crossover,
    unit: Unit,
    conflicted: [u64; 2],
    seed: u64,
) -> [u64; 2] {
    let mut masks = Masks::new(1);
    let conflicted = Some([&conflicted[..1], &conflicted[1..]]);
    let task = Task::new(instance, 1, Budget::default()).unwrap();
    let recombiner = Recombiner::new(instance, &task, unit, 1);
    recombiner.cross(crossover, &|_, _| 1, conflicted, (1, 2), &mut masks, &mut Random::new(seed));
    [0, 1].map(|child| masks.of(child)[0] & !(u64::MAX << instance.genes()))
}

fn three_cells_of_two() -> Instance {
    let mut network = InstanceBuilder::new(3).unwrap();
    (0..3).for_each(|cell| _ = network.demand(cell, 2).unwrap());
    network.build().unwrap()
}

#[test]
fn conflict_based_crossover_gives_figure_1() {
    let parents = [[0, 2, 3, 3, 2, 0, 2, 1, 1, 0], [1, 0, 3, 1, 1, 3, 1, 2, 2, 3]];
    let conflicts = ["YNNYNYNYNY", "NYYNYYNYYN"]
        .map(|vector| vector.bytes().rev().fold(0, |set, flag| set << 1 | u64::from(flag == b'Y')));
    let instance = InstanceBuilder::new(10).unwrap().build().unwrap();
    let taken = taken(&instance, &ConflictBased::default(), Unit::Gene, conflicts, 1);

    let sources =
        [0, 1].map(|child| std::array::from_fn(|g| child ^ (taken[child] >> g & 1) as usize));
    assert_eq!(sources, [[1, 0, 0, 1, 0, 0, 0, 0, 0, 1], [1, 0, 0, 1, 0, 1, 1, 1, 0, 1]]);
    let children = sources.map(|source| std::array::from_fn(|gene| parents[source[gene]][gene]));
    assert_eq!(children, [[1, 2, 3, 1, 2, 0, 2, 1, 1, 3], [1, 2, 3, 1, 2, 3, 1, 2, 1, 3]]);
}

#[test]
fn each_crossover_makes_exactly_the_exchanges_of_its_definition() {
    let instance = three_cells_of_two();
    let first_child = |crossover: &dyn Crossover, unit, conflicted| {
        let seen = (0..200).map(|seed| taken(&instance, crossover, unit, conflicted, seed)[0]);
        seen.collect::<std::collections::BTreeSet<_>>().into_iter().collect::<Vec<_>>()
    };
    assert_eq!(
        first_child(&OnePoint, Unit::Gene, [0, 0]),
        [0b100000, 0b110000, 0b111000, 0b111100, 0b111110]
    );
    assert_eq!(first_child(&OnePoint, Unit::Cell, [0, 0]), [0b110000, 0b111100]);
    assert_eq!(
        first_child(&Uniform::default(), Unit::Cell, [0, 0]),
        [0, 3, 12, 15, 48, 51, 60, 63]
    );
    assert_eq!(first_child(&Uniform::default().swap_probability(0.0), Unit::Gene, [0, 0]), [0]);
    assert_eq!(
        first_child(&ConflictBased::stochastic(), Unit::Gene, [0b011, 0b110]),
        [0b001, 0b011]
    );
    assert_eq!(first_child(&ConflictBased::default(), Unit::Cell, [0b1010, 0b0100]), [0b0011]);
}

/// A mix of every option, chosen by the seed.
fn some_ga(seed: u64) -> Ga {
    let mut random = Random::new(seed);
    let mut pick = |options: usize| random.below(options);
    let selections = [
        Selection::SusInverse,
        Selection::SusWindow,
        Selection::SusRank,
        Selection::Elitist,
        Selection::Tournament,
    ];
    let ga = Ga::default()
        .population([1, 2, 9, 20][pick(4)])
        .selection(selections[pick(5)])
        .crossover_unit([Unit::Gene, Unit::Cell][pick(2)])
        .crossover_rate([0.4, 1.0][pick(2)])
        .mutation([Mutation::ConflictBased, Mutation::ConflictBased, Mutation::Random][pick(3)])
        .mutation_rate([0.1, 1.0][pick(2)])
        .accept_worse([1.0, 0.3][pick(2)]);
    let ga = if pick(4) == 0 { ga.mutator(super::rule_tests::scramble()) } else { ga };
    match pick(5) {
        0 => ga,
        1 => ga.crossover(OnePoint),
        2 => ga.crossover(Uniform::default()),
        3 => ga.crossover(ConflictBased::default()),
        _ => ga.crossover(ConflictBased::stochastic()),
    }
}

/// Runs every pool at every vector width. Equal streams afterwards mean equal draws throughout.
fn assert_same_search(ga: &Ga, instance: &Instance, k: usize, generations: u64) {
    let task = Task::new(instance, k, Budget::default().iterations(generations)).unwrap();
    let run = |search: &dyn Fn(&mut Random) -> Outcome| {
        let mut random = Random::new(7);
        (search(&mut random), random.bits())
    };
    let plain = run(&|random| evolve(ga, PlainPool::new(instance, k, ga.slots()), &task, random));
    assert_eq!(
        plain,
        run(&|random| evolve(ga, SparsePool::new(instance, k, ga.slots()), &task, random))
    );
    for (name, level) in vector::levels() {
        assert_eq!(plain, run(&|random| ga.solve_tuned(level, &task, random)), "{name}");
    }
    let conflicts = crate::conflicts(instance, plain.0.plan.as_ref().unwrap()).count();
    assert_eq!(plain.0.trace.last().unwrap().1, conflicts);
}

proptest! {
#![proptest_config(ProptestConfig {
    cases: 150,
    rng_seed: RngSeed::Fixed(1),
    failure_persistence: None,
    ..ProptestConfig::default()
})]

#[test]
fn tuned_and_plain_make_the_same_search(
    seed: u64,
    cells in 1..50usize,
    demand in 1..5usize,
    k in prop_oneof![1..8usize, 8..70usize, 120..135usize, 256..300usize],
    density in prop_oneof![Just(0.0), 0.1..1.0],
) {
    // Separations grow with K, or nothing would conflict.
    let instance = network(seed, cells, demand, 1 + k / 4, density);
    let fits = (0..cells).all(|cell| instance.co_cell_span(cell) <= k);
    let encoding = if fits && seed % 2 == 0 { Encoding::CoCell } else { Encoding::Free };
    assert_same_search(&some_ga(seed).encoding(encoding), &instance, k, 25); } }

#[test]
fn tuned_and_plain_agree_at_the_edges_of_the_byte_pool() {
    let ga = Ga::default().population(5).crossover(Uniform::default());
    for cells in [64, 128, 160, 161, 320, 321, 640, 641, 4096, 4097] {
        assert_same_search(&ga, &network(1, cells, 1, 2, 10.0 / cells as f64), 3, 25);
    }
    // Every gene conflicts with every other: the counts reach 254, then 255.
    for cells in [255, 256] {
        let mut network = InstanceBuilder::new(1).unwrap();
        network.demand(0, cells).unwrap().separation(0, 0, 200).unwrap();
        assert_same_search(&ga, &network.build().unwrap(), 2, 25);
    }
}

/// Long runs prune the watchlist and add to it, and drift in and out of batches.
#[test]
fn tuned_and_plain_agree_while_a_population_converges() {
    // Past 32 frequencies, the watchlist confuses some. Past separation 16, it confuses all.
    for (seed, (k, separation)) in
        (0..).zip([(4, 1), (9, 3), (32, 6), (33, 9), (70, 15), (126, 40)])
    {
        let instance = network(seed, 60, 2, separation, 0.3);
        // Forty children take two batches.
        let ga = Ga::default().population(40).crossover_rate([0.4, 1.0][seed as usize % 2]);
        assert_same_search(&ga.clone().crossover(Uniform::default()), &instance, k, 400);
        let scrambled = ga.clone().crossover(OnePoint).mutator(super::rule_tests::scramble());
        assert_same_search(&scrambled, &instance, k, 100);
        assert_same_search(&ga.crossover(Lopsided).mutation_rate(0.3), &instance, k, 400);
    }
    // The longer rows.
    for cells in [300, 600, 2100] {
        let ga = Ga::default().population(16).crossover(Uniform::default()).mutation_rate(0.3);
        assert_same_search(&ga, &network(1, cells, 1, 3, 6.0 / cells as f64), 5, 150);
    }
    // Long rows with enough neighbours to make stars, for long enough to prune them.
    for separation in [1, 3] {
        let ga = Ga::default().population(6).crossover(Uniform::default()).crossover_rate(1.0);
        assert_same_search(&ga, &network(1, 700, 1, separation, 0.03), 6, 600);
    }
}

/// A crossover whose children do not mirror each other, made with both public operations.
struct Lopsided;

impl Crossover for Lopsided {
    fn cross(&self, parents: &Parents<'_>, children: &mut Children<'_>, random: &mut Random) {
        children.swap(0..parents.random_cut(random));
        for gene in (0..parents.instance().genes()).filter(|&gene| parents.in_conflict(1, gene)) {
            children.take(1, gene);
        }
        children.swap(0..1);
    }
}

#[test]
fn a_crossover_may_mix_swapping_and_taking() {
    let [first, second] = taken(&three_cells_of_two(), &Lopsided, Unit::Gene, [0, 0b100000], 1);
    assert!([0b1, 0b11, 0b111, 0b1111, 0b11111].contains(&first));
    assert_eq!(second, first | 0b100000);
}

#[test]
fn a_generation_counts_its_children_and_the_frequencies_that_mutation_tries() {
    let instance = generate("8.150.30", 1).unwrap().instance;
    let task = Task::new(&instance, 8, Budget::default().iterations(10)).unwrap();
    let counters = |ga: Ga| ga.solve(&task, &mut Random::new(1)).unwrap().counters;
    assert_eq!(counters(Ga::default()).evaluations, 50 + 10 * 5 * 7);
    assert_eq!(counters(Ga::default().crossover(OnePoint)).evaluations, 50 + 10 * (20 + 5 * 7));
    let only_crossed = counters(Ga::default().crossover(OnePoint).mutation_rate(0.0));
    assert_eq!(only_crossed.checks, (50 + 10 * 20) * instance.constraints());
}

/// Counts the co-cell conflicts of every individual that is ever made.
struct Watched<'a>(PlainPool<'a>, &'a Instance, &'a AtomicUsize);

impl Watched<'_> {
    fn watch(&self, slot: Slot, conflicts: u32) -> u32 {
        let plan =
            crate::Plan::new(self.1, (0..self.1.genes()).map(|g| self.frequency(slot, g) + 1));
        let own =
            crate::conflicts(self.1, &plan.unwrap()).filter(|c| c.cells[0] == c.cells[1]).count();
        self.2.fetch_add(own, Ordering::Relaxed);
        conflicts
    }
}

impl Pool for Watched<'_> {
    fn words(&self) -> usize {
        self.0.words()
    }
    fn store(&mut self, to: Slot, genes: &[Frequency]) -> u32 {
        let conflicts = self.0.store(to, genes);
        self.watch(to, conflicts)
    }
    fn frequency(&self, of: Slot, gene: usize) -> usize {
        self.0.frequency(of, gene)
    }
    fn conflicted(&self, of: Slot) -> &[u64] {
        self.0.conflicted(of)
    }
    fn same(&self, a: Slot, b: Slot) -> bool {
        self.0.same(a, b)
    }
    fn keep_cheapest(&mut self, of: Slot, gene: usize, frequencies: &mut [u64]) {
        self.0.keep_cheapest(of, gene, frequencies);
    }
    fn mutate(&mut self, parent: Member, to: Slot, gene: usize, frequency: usize) -> u32 {
        let conflicts = self.0.mutate(parent, to, gene, frequency);
        self.watch(to, conflicts)
    }
    fn cross(&mut self, couples: &mut [Couple], population: &[Member], slots: &mut Slots) {
        self.0.cross(couples, population, slots);
        for child in couples.iter().flat_map(|couple| couple.children) {
            self.watch(child.slot(), child.conflicts);
        }
    }
}

#[test]
fn only_the_co_cell_encoding_keeps_every_cell_free_of_its_own_conflicts() {
    for seed in 0..60 {
        let instance = network(seed, 25, 4, 3, 0.6);
        let task = Task::new(&instance, 10, Budget::default().iterations(30)).unwrap();
        for encoding in [Encoding::Free, Encoding::CoCell] {
            // The pool would see the half-made mutants of a mutator, which has its own test.
            let ga = Ga { mutator: None, ..some_ga(seed) }.encoding(encoding);
            let seen = AtomicUsize::new(0);
            let pool = Watched(PlainPool::new(&instance, 10, ga.slots()), &instance, &seen);
            evolve(&ga, pool, &task, &mut Random::new(seed));
            assert_eq!(seen.into_inner() == 0, encoding == Encoding::CoCell);
        }
    }
}
