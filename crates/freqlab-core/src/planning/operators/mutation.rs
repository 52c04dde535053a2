//! The mutations, on carriers. Each counts its evaluations, and returns the moves to make.

use crate::instance::Frequency;
use crate::planning::toolkit::individual::{Individual, conflicts_on};
use crate::planning::{Channel, Round};
use crate::solver::{Mutant, Mutation, Mutator};
use crate::{Instance, Random, bits};

/// The conflicts that a mutator sees on a channel which the carrier may not use.
const CLOSED: usize = u32::MAX as usize;

pub fn built_in(
    mutation: Mutation,
    parent: &Individual<'_>,
    round: &mut Round<'_, '_>,
    random: &mut Random,
) -> (usize, Option<Channel>) {
    if mutation == Mutation::Random {
        round.count(1);
        return round.random_move(parent.plan(), random);
    }
    let network = round.problem().network();
    let mut cells = parent.carriers_in_conflict(round);
    cells.iter_mut().for_each(|carrier| *carrier = network.cell_of(*carrier));
    cells.dedup();
    let cell = cells[random.below(cells.len())];
    let carriers: Vec<usize> =
        network.carriers_of(cell).filter(|&c| round.options(c).len() > 1).collect();
    let carrier = carriers[random.below(carriers.len())];

    let costs = parent.costs_of_options(carrier, round);
    round.count(costs.len() as u64 - 1);
    let options = round.options(carrier).iter().zip(costs);
    let others = options.filter(|&(&option, _)| option != parent.plan()[carrier]);
    let (&best, _) = random.least_by_key(others, |&(_, cost)| cost).expect("the carrier can move");
    (carrier, best)
}

/// A user's mutation, which sees the network's `outline` and the numbers of [`Round::all_options`].
pub fn own(
    mutator: &dyn Mutator,
    outline: &Instance,
    parent: &Individual<'_>,
    round: &mut Round<'_, '_>,
    random: &mut Random,
) -> Vec<(usize, Option<Channel>)> {
    let (problem, all, options) =
        (round.problem(), round.all_options(), round.options_by_carrier());
    let number = |option: &Option<Channel>| match option {
        Some(_) => all.partition_point(|other| other.is_some() && other < option),
        None => all.len() - 1,
    };
    let is_open = |carrier: usize, frequency: usize| options[carrier].contains(&all[frequency]);
    let conflicts = |genes: &[Frequency], carrier, frequency: usize| match all[frequency] {
        _ if !is_open(carrier, frequency) => CLOSED,
        Some(channel) => conflicts_on(problem, |c| all[usize::from(genes[c])], carrier, channel),
        None => 1,
    };
    let mut in_conflict = bits::empty(outline.genes());
    parent.carriers_in_conflict(round).iter().for_each(|&c| bits::put(&mut in_conflict, c, true));
    let genes = parent.plan().channels().iter().map(|option| number(option) as Frequency).collect();

    let mut mutant = Mutant::new((outline, all.len()), genes, &in_conflict, Some(&conflicts));
    mutator.mutate(&mut mutant, random);
    let changes = mutant.changes();
    let evaluations = mutant.evaluations(&changes);
    let open = changes.into_iter().filter(|&(carrier, frequency)| is_open(carrier, frequency));
    let moves = open.map(|(carrier, frequency)| (carrier, all[frequency])).collect();
    round.count(evaluations);
    moves
}
