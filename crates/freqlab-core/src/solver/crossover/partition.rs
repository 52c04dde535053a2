use super::{Children, Crossover, Parents};
use crate::Random;

/// Galinier and Hao's greedy partition crossover, for any network.
///
/// A *class* is all the genes on one frequency. The parents take turns to pass on their largest
/// class of the genes that are left, and genes that are still left after K turns get random
/// frequencies. Where frequencies are more than colours, a class keeps its own, so that the
/// distances between classes still mean something. Each frequency is then passed on only once.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Partition;

impl Crossover for Partition {
    fn cross(&self, parents: &Parents<'_>, children: &mut Children<'_>, random: &mut Random) {
        let frequencies = parents.frequencies();
        let has_colours = parents.has_colours();
        for child in 0..children.wanted() {
            let mate = if has_colours { parents.plan(1 - child) } else { parents.mate_of(child) };
            let class_of = |f: usize| frequencies.partition_point(|&other| other < f);
            let plans = [parents.plan(child), mate].map(|p| p.into_iter().map(class_of).collect());
            let classes = pass_on(&plans, frequencies.len(), has_colours, random);
            for (gene, class) in classes.into_iter().enumerate() {
                children.assign(child, gene, frequencies[class]);
            }
        }
    }

    fn reads_conflicts(&self) -> bool {
        false
    }
}

/// The class of each gene of the child, from those of the parents.
fn pass_on(plans: &[Vec<usize>; 2], k: usize, renames: bool, random: &mut Random) -> Vec<usize> {
    let classes = plans.each_ref().map(|plan| {
        let mut classes = vec![vec![]; k];
        plan.iter().enumerate().for_each(|(gene, &class)| classes[class].push(gene));
        classes
    });
    let mut left = classes.each_ref().map(|own| own.iter().map(Vec::len).collect::<Vec<_>>());
    let mut is_passed_on = vec![false; k];
    let mut child = vec![None; plans[0].len()];
    for turn in 0..k {
        let parent = turn % 2;
        let first = random.below(k);
        let open = (first..k).chain(0..first).filter(|&class| renames || !is_passed_on[class]);
        let largest = open.max_by_key(|&class| left[parent][class]).unwrap_or(0);
        is_passed_on[largest] = true;
        for &gene in &classes[parent][largest] {
            if child[gene].is_none() {
                child[gene] = Some(if renames { turn } else { largest });
                (0..2).for_each(|side| left[side][plans[side][gene]] -= 1);
            }
        }
    }
    child.into_iter().map(|class| class.unwrap_or_else(|| random.below(k))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parents_pass_on_their_largest_classes_in_turn() {
        let plans = [vec![2, 2, 2, 2, 0, 0, 1, 1], vec![0, 0, 0, 2, 1, 1, 1, 2]];
        assert_eq!(pass_on(&plans, 3, true, &mut Random::new(1)), [0, 0, 0, 0, 1, 1, 1, 2]);
    }

    #[test]
    fn a_class_keeps_its_frequency_and_no_frequency_gets_two() {
        // The second parent's largest class that is left is on frequency 2, which is taken.
        let plans = [vec![2, 2, 2, 2, 2, 0, 0, 0, 1, 1], vec![0, 0, 0, 0, 0, 2, 2, 2, 1, 1]];
        assert_eq!(pass_on(&plans, 3, false, &mut Random::new(1)), plans[0]);
    }
}
