//! How two members of a team meet, and then tell each other their moves.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A variable and its new value.
pub type Move = (u32, u32);

/// An annealing that one member offers to share.
#[derive(Clone, Debug, PartialEq)]
pub struct Proposal {
    /// The plan to start from.
    pub values: Vec<usize>,
    /// Hot, cold and frozen.
    pub temperatures: [f64; 3],
    /// The share of the budget at which it ends.
    pub until: f64,
}

#[derive(Debug, Default)]
enum Meeting {
    #[default]
    Open,
    Waiting,
    Agreed(Proposal),
    Over,
}

/// The mailbox of two members, which are on its sides 0 and 1. They can meet once.
///
/// It shares no cache line with another, since its line keeps going from core to core.
#[derive(Debug, Default)]
#[repr(C, align(128))]
pub struct Mailbox {
    post: Mutex<Post>,
    meeting: Mutex<Meeting>,
}

#[derive(Debug, Default)]
struct Post {
    /// The moves that wait for each side.
    moves: [Vec<Move>; 2],
    is_closed: bool,
}

impl Mailbox {
    /// The proposal that both agree on. It is the later one, whose member has had more trials.
    ///
    /// The earlier member calls `wait` until that returns false. If the other has not come by then,
    /// or has left, there is no proposal.
    pub fn meet(&self, own: Proposal, mut wait: impl FnMut() -> bool) -> Option<Proposal> {
        let mut meeting = lock(&self.meeting);
        match *meeting {
            Meeting::Open => *meeting = Meeting::Waiting,
            Meeting::Waiting => {
                *meeting = Meeting::Agreed(own.clone());
                return Some(own);
            }
            Meeting::Agreed(_) | Meeting::Over => return None,
        }
        drop(meeting);
        let is_alone = || matches!(*lock(&self.meeting), Meeting::Waiting);
        while is_alone() && wait() {}
        let mut meeting = lock(&self.meeting);
        if let Meeting::Agreed(later) = &*meeting {
            return Some(later.clone());
        }
        *meeting = Meeting::Over;
        None
    }

    #[cfg(test)]
    pub fn have_met(&self) -> bool {
        matches!(*lock(&self.meeting), Meeting::Agreed(_))
    }

    /// Says that this member will not come, or has left. No more moves are kept.
    pub fn close(&self) {
        lock(&self.post).is_closed = true;
        let mut meeting = lock(&self.meeting);
        if !matches!(*meeting, Meeting::Agreed(_)) {
            *meeting = Meeting::Over;
        }
    }

    /// Posts `sent`, and adds the other side's moves to `received`.
    ///
    /// It never waits. If the other side is at the mailbox, it does nothing and returns false.
    pub fn exchange(&self, side: usize, sent: &[Move], received: &mut Vec<Move>) -> bool {
        let Ok(mut post) = self.post.try_lock() else { return false };
        if !post.is_closed {
            let unread = &mut post.moves[1 - side];
            if unread.len() + sent.len() > unread.capacity() {
                keep_last_moves(unread);
                unread.reserve(unread.len());
            }
            unread.extend_from_slice(sent);
        }
        received.append(&mut post.moves[side]);
        true
    }
}

/// Keeps each variable's last move. So a member that falls behind can always catch up.
fn keep_last_moves(moves: &mut Vec<Move>) {
    moves.reverse();
    moves.sort_by_key(|&(variable, _)| variable);
    moves.dedup_by_key(|&mut (variable, _)| variable);
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn proposal(value: usize) -> Proposal {
        Proposal { values: vec![value], temperatures: [1.0; 3], until: 1.0 }
    }

    #[test]
    fn two_members_agree_on_the_later_proposal() {
        let mailbox = Mailbox::default();
        let mut later = None;
        let earlier = mailbox.meet(proposal(0), || {
            later = mailbox.meet(proposal(1), || false);
            false
        });
        assert_eq!([earlier, later], [Some(proposal(1)), Some(proposal(1))]);
    }

    #[test]
    fn unread_moves_do_not_pile_up() {
        let mailbox = Mailbox::default();
        for value in 0..10_000 {
            mailbox.exchange(0, &[(value % 5, value)], &mut vec![]);
        }
        let mut received = vec![];
        mailbox.exchange(1, &[], &mut received);
        assert!(received.len() <= 20, "{}", received.len());
        let mut values = [0; 5];
        received.iter().for_each(|&(variable, value)| values[variable as usize] = value);
        assert_eq!(values, [9995, 9996, 9997, 9998, 9999]);
    }

    #[test]
    fn nobody_is_left_with_half_a_plan() {
        let mailbox = Mailbox::default();
        assert_eq!(mailbox.meet(proposal(0), || false), None);
        assert_eq!(mailbox.meet(proposal(1), || true), None);

        let mailbox = Mailbox::default();
        mailbox.close();
        assert_eq!(mailbox.meet(proposal(1), || true), None);
    }
}
