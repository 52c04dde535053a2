use super::*;
use crate::Random;
use crate::planning::testing::{Sort, problem_of};
use crate::planning::{Problem, Search, Table, Task};
use crate::solver::Budget;
use crate::solver::symmetry::aligned;

#[test]
fn it_agrees_with_the_plain_scorer_and_the_table_after_every_move() {
    let sort = |seed| if seed < 300 { Sort::Ordinary } else { Sort::Lopsided };
    let problems = (0..340).map(|seed| problem_of(sort(seed), seed, 1 + seed as usize % 12, 9));
    for problem in problems.filter(|problem| problem.check().is_ok()) {
        let mut search = Search::new(Task::new(&problem, Budget::default()));
        let mut table = Table::new(&problem).unwrap();
        let mut round = Round::within(&mut search, &mut table, problem.band(), 1).unwrap();
        walk(&problem, &mut round);
        if !problem.objective().is_spectrum() {
            walk(&problem, &mut Round::whole(&mut search, &mut table));
        }
    }
}

fn walk(problem: &Problem, round: &mut Round<'_, '_>) {
    let random = &mut Random::new(1);
    let space = Space::of(round);
    let mut individual = Individual::new(&space, &space.random_plan(random));
    for _ in 0..20 {
        let plan = space.plan(individual.genes());
        round.evaluate(&plan);
        assert_eq!(space.genes_of(&plan), individual.genes());
        assert_eq!(individual.rank(), problem.score(&plan).rank());
        assert_eq!(individual.cost(), round.cost());
        assert!(bits::members(&individual.in_conflict()).eq(round.carriers_in_conflict()));

        assert!(individual.genes().iter().all(|&f| space.find(space.number(f)) == Some(f)));

        let in_disguise = aligned(&space, &space.random_plan(random), individual.genes());
        assert!(in_disguise.iter().enumerate().all(|(gene, &f)| space.may_take(gene, f)));
        assert_eq!(individual.with_genes(&in_disguise).cost(), individual.cost());

        let carrier = random.below(problem.network().carriers());
        let costs = round.moves(carrier).map(|option| round.cost_after(carrier, option));
        assert!(costs.eq(individual.costs_of_moves(carrier).map(|(_, cost)| cost)));
        individual.assign(&[(carrier, *random.choose(space.options(carrier)).unwrap())]);
    }
}
