use super::{Children, Crossover, Parents};
use crate::Random;

/// The genes that each step chooses from.
const SAMPLE: usize = 4;

/// Glover's path relinking: a child walks from its parent towards the other, one gene at a time.
///
/// Each step takes the cheapest of a few random genes in which the two still differ. The child is
/// the best plan in the middle third of the path, which is far from both parents.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct PathRelinking;

impl Crossover for PathRelinking {
    fn cross(&self, parents: &Parents<'_>, children: &mut Children<'_>, random: &mut Random) {
        for child in 0..children.wanted() {
            let goal = parents.mate_of(child);
            for gene in walk(parents.plan(child), &goal, children, random) {
                children.assign(child, gene, goal[gene]);
            }
        }
    }

    fn reads_conflicts(&self) -> bool {
        false
    }
}

/// The genes that the path has changed when it is at its best.
fn walk(
    mut plan: Vec<usize>,
    goal: &[usize],
    children: &mut Children<'_>,
    random: &mut Random,
) -> Vec<usize> {
    let mut path: Vec<usize> = (0..plan.len()).filter(|&gene| plan[gene] != goal[gene]).collect();
    let length = path.len();
    let mut cost = 0.0;
    let mut best = (f64::INFINITY, 0);
    for step in 0..2 * length / 3 {
        let mut cheapest = (f64::INFINITY, step);
        for at in step..length.min(step + SAMPLE) {
            path.swap(at, at + random.below(length - at));
            let gene = path[at];
            let rise = children.cost_at(&plan, gene, goal[gene])
                - children.cost_at(&plan, gene, plan[gene]);
            if rise < cheapest.0 {
                cheapest = (rise, at);
            }
        }
        path.swap(step, cheapest.1);
        plan[path[step]] = goal[path[step]];
        cost += cheapest.0;
        if 3 * (step + 1) >= length && cost < best.0 {
            best = (cost, step + 1);
        }
    }
    path.truncate(best.1);
    path
}
