//! What an individual keeps up to date as its carriers move.

use crate::bits;
use crate::planning::Cost;

/// A set of carriers. Each is in it for as long as it has a reason.
#[derive(Clone)]
pub struct Reasons {
    pub set: Vec<u64>,
    /// Those that it shares with other carriers. The top bit is for one of its own.
    pub counts: Vec<u32>,
}

impl Reasons {
    const OWN: u32 = 1 << 31;

    #[inline(always)]
    fn change(&mut self, carrier: usize, change: impl FnOnce(u32) -> u32) {
        self.counts[carrier] = change(self.counts[carrier]);
        bits::put(&mut self.set, carrier, self.counts[carrier] > 0);
    }

    #[inline(always)]
    pub fn add(&mut self, carrier: usize, more: i32) {
        self.change(carrier, |n| n.wrapping_add_signed(more));
    }

    pub fn set_own(&mut self, carrier: usize, has_reason: bool) {
        self.change(carrier, |n| if has_reason { n | Self::OWN } else { n & !Self::OWN });
    }
}

/// What a plan's rank is made of, or one carrier's part of that.
#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub violations: usize,
    pub interference: Cost,
    pub unserved: usize,
    pub unserved_weight: Cost,
    /// The rows of the start plan that it keeps.
    pub kept: usize,
}

impl Totals {
    #[inline(always)]
    pub fn replace(self, old: Self, new: Self) -> Self {
        Self {
            violations: self.violations + new.violations - old.violations,
            interference: (self.interference + new.interference).saturating_sub(old.interference),
            unserved: self.unserved + new.unserved - old.unserved,
            unserved_weight: (self.unserved_weight + new.unserved_weight)
                .saturating_sub(old.unserved_weight),
            kept: self.kept + new.kept - old.kept,
        }
    }
}
