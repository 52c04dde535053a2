//! Whether the SAT engine has room to go on.
//!
//! The engine aborts the process when an allocation fails, so the search has to stop first.

use crate::memory::{Caps, KIB, MIB};

/// The engine's tables by variable, which it allocates at one stroke.
const TABLES_PER_VARIABLE: u64 = KIB;
/// A thread's heap grows in large steps. Without room for one, each small list takes a whole page.
const HEAP_STEP: u64 = 128 * MIB;
const PAGES_PER_VARIABLE: u64 = 16 * KIB;
const BYTES_PER_CLAUSE: u64 = 200;
const MARGIN: u64 = 4 * MIB;

pub struct Room {
    caps: Caps,
    reserve: u64,
}

impl Room {
    pub fn new(variables: u64) -> Self {
        let heap = HEAP_STEP.min(PAGES_PER_VARIABLE * variables);
        Self { caps: Caps::read(), reserve: MARGIN + TABLES_PER_VARIABLE * variables + heap }
    }

    /// Whether adding so many clauses and going on could pass a cap.
    ///
    /// The engine copies all its clauses when it collects garbage, and so may those of other
    /// threads. So there must be room for the resident memory to double.
    pub fn lacks_room_for(&self, clauses: u64) -> bool {
        self.caps.usage().is_some_and(|usage| {
            let wanted = usage.resident + self.reserve + BYTES_PER_CLAUSE * clauses;
            wanted > usage.spare.min(usage.spare_addresses)
        })
    }
}
