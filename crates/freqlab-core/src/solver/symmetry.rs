//! Plans that look different and are the same: renamed colours, a mirrored band, and a cell's
//! genes in another order.

use super::space::{SearchSpace, Symmetry, count_differences};
use crate::instance::Frequency;

/// In a cell with more genes than this, only genes in the same place vote on a renaming.
const MOST_VOTERS: usize = 16;

/// The form of `plan` that is most like `model`, as far as a greedy matching finds it.
pub fn aligned(space: &dyn SearchSpace, model: &[Frequency], plan: &[Frequency]) -> Vec<Frequency> {
    let through = |new: &dyn Fn(usize) -> usize| {
        let changed = plan.iter().map(|&frequency| new(frequency.into()) as Frequency);
        reordered(space, model, changed.collect())
    };
    match space.symmetry() {
        Symmetry::None => through(&|f| f),
        Symmetry::Mirror(k) => {
            let forms = [through(&|f| f), through(&|f| if f < k { k - 1 - f } else { f })];
            let nearer = forms.into_iter().min_by_key(|form| count_differences(model, form));
            nearer.expect("there are two")
        }
        Symmetry::Renaming(k) => {
            let names = renaming(space, k, model, plan);
            through(&|f| names.get(f).copied().unwrap_or(f))
        }
    }
}

/// The share of the genes in which two plans differ, once they are aligned.
pub fn distance(space: &dyn SearchSpace, a: &[Frequency], b: &[Frequency]) -> f64 {
    count_differences(a, &aligned(space, a, b)) as f64 / a.len() as f64
}

/// For each colour of `plan`, a colour of `model`. Those that share the most cells are paired first.
fn renaming(
    space: &dyn SearchSpace,
    k: usize,
    model: &[Frequency],
    plan: &[Frequency],
) -> Vec<usize> {
    let mut votes = vec![];
    for (gene, &name) in model.iter().enumerate() {
        let alike = Some(space.alike(gene)).filter(|alike| alike.len() <= MOST_VOTERS);
        votes.extend(alike.unwrap_or(gene..gene + 1).map(|other| [name, plan[other]]));
    }
    votes.retain(|pair| pair.iter().all(|&colour| usize::from(colour) < k));
    votes.sort_unstable();
    let mut overlaps: Vec<_> = votes.chunk_by(|a, b| a == b).map(|v| (v.len(), v[0])).collect();
    overlaps.sort_unstable();

    let mut names = vec![None; k];
    let mut is_given = vec![false; k];
    for [name, colour] in overlaps.into_iter().rev().map(|(_, pair)| pair.map(usize::from)) {
        if !is_given[name] && names[colour].is_none() {
            is_given[name] = true;
            names[colour] = Some(name);
        }
    }
    let mut spare = (0..k).filter(|&name| !is_given[name]);
    names.into_iter().filter_map(|name| name.or_else(|| spare.next())).collect()
}

/// Within each cell, a frequency that the model has too moves to the model's place for it.
fn reordered(
    space: &dyn SearchSpace,
    model: &[Frequency],
    mut plan: Vec<Frequency>,
) -> Vec<Frequency> {
    let mut gene = 0;
    let mut left = vec![];
    let mut open = vec![];
    while gene < plan.len() {
        let alike = space.alike(gene);
        gene = alike.end;
        if alike.len() == 1 {
            continue;
        }
        left.extend_from_slice(&plan[alike.clone()]);
        left.sort_unstable();
        for place in alike {
            match left.binary_search(&model[place]) {
                Ok(at) => plan[place] = left.remove(at),
                Err(_) => open.push(place),
            }
        }
        open.sort_by_key(|&place| model[place]);
        open.drain(..).zip(left.drain(..)).for_each(|(place, frequency)| plan[place] = frequency);
    }
    plan
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;
    use crate::evaluation::violated;
    use crate::solver::{Budget, Task};
    use crate::testing::network;

    #[test]
    fn a_disguised_copy_is_at_no_distance_and_aligning_changes_no_cost() {
        for seed in 0..60 {
            let random = &mut Random::new(seed);
            let separation = 1 + seed as usize % 2;
            let instance = network(seed, 30, 1 + seed as usize % 3, separation, 0.4);
            let task = Task::new(&instance, 9, Budget::default()).unwrap();
            let space: &dyn SearchSpace = &task;
            let [plan, other] = [(); 2].map(|()| space.random_plan(random));

            let mut names: Vec<Frequency> = (0..9).rev().collect();
            if separation == 1 {
                random.shuffle(&mut names);
            }
            let mut copy: Vec<_> = plan.iter().map(|&f| names[usize::from(f)]).collect();
            (0..instance.cells())
                .for_each(|cell| random.shuffle(&mut copy[instance.genes_of(cell)]));
            assert_eq!(distance(space, &plan, &copy), 0.0, "seed {seed}");

            assert!(distance(space, &plan, &other) > 0.3, "seed {seed}");
            let conflicts = |genes: &[Frequency]| violated(&instance, genes).count();
            assert_eq!(conflicts(&aligned(space, &plan, &other)), conflicts(&other), "seed {seed}");
        }
    }
}
