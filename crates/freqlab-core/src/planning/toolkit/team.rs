//! What the threads of one search have in common.

use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, MutexGuard};

use super::built::Built;
use super::mailbox::{Mailbox, lock};
use crate::planning::{Assignment, Rank};

/// What several threads share while they work on one problem.
///
/// The caller starts the threads, runs a task [in the team](super::Task::in_team) on each, and takes
/// the outcome with the least score. A proof by one member ends all. Such runs are not repeatable.
#[derive(Debug)]
pub struct Team {
    pub(super) finished: AtomicBool,
    /// The plan that each member shared last.
    plans: Mutex<Vec<Option<(Rank, Assignment)>>>,
    /// One for members 0 and 1, one for members 2 and 3, and so on.
    pub(crate) mailboxes: Vec<Mailbox>,
    pub(super) built: Built,
}

impl Team {
    /// A team of so many members, for one run.
    pub fn new(members: usize) -> Self {
        Self {
            finished: AtomicBool::new(false),
            plans: Mutex::new(vec![None; members]),
            mailboxes: (0..members / 2).map(|_| Mailbox::default()).collect(),
            built: Built::default(),
        }
    }

    pub(super) fn plans(&self) -> MutexGuard<'_, Vec<Option<(Rank, Assignment)>>> {
        lock(&self.plans)
    }
}
