//! Which variables each sweep visits.
//!
//! A move costs about ten times as much as a look. Most moves are made by a few restless variables,
//! which go to and fro between values that cost much the same. So those are visited less often.

use crate::planning::toolkit::compiled::State;

/// The sweeps in a stage, which has one temperature.
pub const STAGE: u64 = 8;
/// The stages between two reviews.
const REVIEW: u64 = 16;
/// A variable is restless if it makes more moves per sweep than this.
const CALM: f64 = 0.12;
/// A variable is visited in every sweep, or in every second, fourth or eighth.
const TIERS: usize = STAGE.ilog2() as usize + 1;

pub struct Visits {
    members: Vec<Member>,
    /// The variables that are due in a sweep, by how often its number can be halved.
    turns: [Vec<usize>; TIERS],
    stages: u64,
}

struct Member {
    variable: usize,
    tier: usize,
    /// Its count of moves at the last review.
    moves: u32,
}

impl Visits {
    /// At first, every sweep visits all these variables.
    pub fn new(variables: &[usize], state: &State<'_>) -> Self {
        let member = |&variable: &usize| Member { variable, tier: 0, moves: state.moves[variable] };
        let turns = std::array::from_fn(|_| variables.to_vec());
        Self { members: variables.iter().map(member).collect(), turns, stages: 0 }
    }

    /// The variables for one of a stage's sweeps.
    pub fn turn(&self, sweep: u64) -> &[usize] {
        &self.turns[(sweep + 1).trailing_zeros() as usize]
    }

    /// Counts a stage. Now and then, it moves each variable to the tier that suits it.
    pub fn review(&mut self, state: &State<'_>) {
        // Where no cost is small, a free move is the only way forward.
        if state.compiled.cheapest > state.compiled.dearest / 16 {
            return;
        }
        self.stages += 1;
        if !self.stages.is_multiple_of(REVIEW) {
            return;
        }
        let calm = (CALM * (REVIEW * STAGE) as f64) as u32;
        self.turns.iter_mut().for_each(Vec::clear);
        for member in &mut self.members {
            let moves = state.moves[member.variable].wrapping_sub(member.moves);
            member.moves = state.moves[member.variable];
            if moves > calm {
                member.tier = (member.tier + 1).min(TIERS - 1);
            } else if moves < calm / 2 {
                member.tier = member.tier.saturating_sub(1);
            }
            self.turns[member.tier..].iter_mut().for_each(|turn| turn.push(member.variable));
        }
    }
}
