//! The sets of channels in which to look for a plan that takes up less spectrum.

use std::cmp::Reverse;

use super::HardRules;
use crate::Instance;
use crate::planning::{Assignment, Channel, Channels, Objective, Problem};

pub struct Choice {
    /// The most promising first.
    pub sets: Vec<Channels>,
    /// Whether no plan reaches the target, if none fits in any of the sets.
    pub is_complete: bool,
}

impl HardRules {
    /// Sets in which every valid plan has a value of at most `target`.
    pub(super) fn choice(&self, problem: &Problem, best: &Assignment, target: usize) -> Choice {
        let fixed = problem.network().fixed_channels();
        let sets = match problem.objective() {
            Objective::Distinct => return self.few_channels(best, &fixed, target),
            Objective::Span => self.windows(problem, best, &fixed, target),
            _ => {
                let low = Channels::from(0..=target as Channel);
                fixed.without(&low).is_empty().then_some(low).into_iter().collect()
            }
        };
        Choice { sets, is_complete: true }
    }

    /// Each stretch of this width that holds the fixed channels, the roomiest first.
    fn windows(
        &self,
        problem: &Problem,
        best: &Assignment,
        fixed: &Channels,
        width: usize,
    ) -> Vec<Channels> {
        let end =
            if problem.network().has_band() { Channel::MAX } else { problem.end_for_width(width) };
        let room = |from: usize, to: usize| {
            let below = |number: usize| self.room_below[number.min(self.room_below.len() - 1)];
            below(to) - below(from)
        };
        let holds_fixed = |first: usize| {
            let ends = [fixed.lowest(), fixed.highest()].into_iter().flatten();
            ends.map(usize::from).all(|channel| (first..first + width).contains(&channel))
        };
        let starts = self.usable.union(fixed).intersection(&(0..=end).into());
        let mut starts: Vec<usize> =
            starts.iter().map(usize::from).filter(|&f| holds_fixed(f)).collect();
        starts.dedup_by(|later, earlier| room(*earlier + width, *later + width) == 0);
        let lowest = best.used().lowest().map_or(0, usize::from);
        starts.sort_by_key(|&first| (Reverse(room(first, first + width)), first.abs_diff(lowest)));

        // Any plan can shift into a stretch that is all open. Colours can be renamed as well.
        let is_open = |&first: &usize| room(first, first + width) == self.genes() * width as u64;
        let can_rename = self.lists.len() == 1 && self.widest_separation == 1;
        if fixed.is_empty() && (can_rename || starts.first().is_some_and(is_open)) {
            starts.truncate(1);
        }
        let last = |first: usize| (first + width - 1).try_into().unwrap_or(Channel::MAX);
        starts.into_iter().map(|first| (first as Channel..=last(first)).into()).collect()
    }

    /// So many channels, with the fixed ones among them.
    fn few_channels(&self, best: &Assignment, fixed: &Channels, count: usize) -> Choice {
        // Any plan can move to channels that every cell may use and that are never too close.
        let common =
            self.lists.iter().fold(self.usable.without(fixed), |all, l| all.intersection(l));
        let spaced = common.spaced(self.widest_separation).take(count.saturating_sub(fixed.len()));
        let ideal = fixed.union(&spaced.collect());
        if ideal.len() == count {
            return Choice { sets: vec![ideal], is_complete: true };
        }
        let mut taken: Vec<Channel> = best.channels().iter().flatten().copied().collect();
        taken.retain(|&channel| !fixed.contains(channel));
        taken.sort_unstable();
        let mut by_use: Vec<&[Channel]> = taken.chunk_by(|a, b| a == b).collect();
        by_use.sort_by_key(|users| users.len());
        let used = best.used();
        let without =
            |closed: &[&[Channel]]| used.without(&closed.iter().map(|users| users[0]).collect());
        Choice {
            sets: by_use.windows(used.len() - count).map(without).collect(),
            is_complete: false,
        }
    }
}

/// For each number, the sum over the channels below it of the genes that may use each.
pub fn room_below(instance: &Instance, lists: &[Channels], list_of: &[usize]) -> Vec<u64> {
    let runs =
        || (0..instance.cells()).flat_map(|c| lists[list_of[c]].runs().map(move |run| (c, run)));
    let mut changes = vec![0i64; runs().map(|(_, run)| usize::from(run.1) + 2).max().unwrap_or(1)];
    for (cell, (low, high)) in runs() {
        changes[usize::from(low)] += instance.demand(cell) as i64;
        changes[usize::from(high) + 1] -= instance.demand(cell) as i64;
    }
    let mut users = 0;
    let mut below = vec![0];
    for change in changes {
        users += change;
        below.push(below[below.len() - 1] + users as u64);
    }
    below
}
