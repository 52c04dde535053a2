use super::*;
use crate::bits;
use crate::evaluation::violated;
use crate::instance::Frequency;
use crate::solver::space::{count_differences, differences};
use crate::solver::{Budget, Task};
use crate::{InstanceBuilder, testing};

fn child(
    crossover: &dyn Crossover,
    (instance, k): (&Instance, usize),
    [parent, mate]: [&[Frequency]; 2],
    seed: u64,
) -> (Vec<Frequency>, u64) {
    let task = Task::new(instance, k, Budget::default()).unwrap();
    let recombiner = Recombiner::new(instance, &task, Unit::Gene, instance.genes().div_ceil(64));
    let (child, work) = recombiner.child(crossover, parent, Some(mate), &mut Random::new(seed));
    (child, work.evaluations)
}

#[test]
fn a_region_is_connected_and_follows_the_strongest_ties() {
    // Two rows of ten cells. The ties within a row are stronger than those between the rows.
    let mut ladder = InstanceBuilder::new(20).unwrap();
    for cell in 0..20 {
        ladder.separation(cell, (cell + 10) % 20, 1).unwrap();
        if cell % 10 > 0 {
            ladder.separation(cell, cell - 1, 3).unwrap();
        }
    }
    let ladder = ladder.build().unwrap();
    for seed in 0..20 {
        let region = Region::default().share(0.3);
        let (child, _) = child(&region, (&ladder, 9), [&[0; 20], &[4; 20]], seed);
        let taken: Vec<usize> = bits::members(&differences(&child, &[0; 20])).collect();
        assert_eq!((taken.len(), taken[5] - taken[0], taken[0] / 10), (6, 5, taken[5] / 10));
    }
}

#[test]
fn a_disguised_copy_of_a_parent_gives_that_parent_again() {
    let instance = testing::network(1, 30, 3, 3, 0.3);
    let task = Task::new(&instance, 12, Budget::default()).unwrap();
    let plan = SearchSpace::random_plan(&task, &mut Random::new(1));
    let mut copy: Vec<Frequency> = plan.iter().map(|f| 11 - f).collect();
    (0..30).for_each(|cell| copy[instance.genes_of(cell)].reverse());
    for crossover in [&Region::default() as &dyn Crossover, &PathRelinking, &Partition] {
        assert_eq!(child(crossover, (&instance, 12), [&plan, &copy], 1).0, plan);
    }
}

#[test]
fn a_relinked_child_lies_in_the_middle_and_beats_a_blind_mix() {
    let instance = testing::network(1, 90, 1, 2, 0.3);
    let task = Task::new(&instance, 12, Budget::default()).unwrap();
    let mut conflicts = [0, 0];
    for seed in 0..10 {
        let random = &mut Random::new(seed);
        let parent = SearchSpace::random_plan(&task, random);
        let mate = aligned(&task, &parent, &SearchSpace::random_plan(&task, random));
        let (relinked, priced) = child(&PathRelinking, (&instance, 12), [&parent, &mate], seed);
        let [walked, left] = [&parent, &mate].map(|end| count_differences(&relinked, end));
        assert_eq!(walked + left, count_differences(&parent, &mate));
        assert!(2 * walked >= left && 2 * left >= walked && priced as usize >= 8 * walked);
        let (mixed, _) = child(&Uniform::default(), (&instance, 12), [&parent, &mate], seed);
        conflicts[0] += violated(&instance, &relinked).count();
        conflicts[1] += violated(&instance, &mixed).count();
    }
    assert!(10 * conflicts[0] < 9 * conflicts[1], "{conflicts:?}");
}
