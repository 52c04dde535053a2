use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::error::refuse;

/// What a planner makes least, once the plan is valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Objective {
    /// The frequencies from the lowest channel to the highest.
    Span,
    /// The soft cost. Where a network has only separations, those between cells turn soft, and
    /// each costs its shortfall.
    Interference,
    /// The carriers left unserved, each counted by its cell's weight.
    Traffic,
    /// The rows of the start plan that are not in the new one.
    Changes,
    /// The number of different channels.
    Distinct,
    /// The highest channel.
    Highest,
}

impl Objective {
    /// Every objective.
    pub const ALL: &[Self] = &[
        Self::Span,
        Self::Interference,
        Self::Traffic,
        Self::Changes,
        Self::Distinct,
        Self::Highest,
    ];

    /// Whether it measures the channels that a plan takes up. The others are sums of costs.
    pub(crate) fn is_spectrum(self) -> bool {
        matches!(self, Self::Span | Self::Highest | Self::Distinct)
    }

    /// The name in commands, specs and tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Span => "span",
            Self::Interference => "interference",
            Self::Traffic => "traffic",
            Self::Changes => "changes",
            Self::Distinct => "distinct",
            Self::Highest => "highest",
        }
    }
}

impl FromStr for Objective {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let Some(&objective) = Self::ALL.iter().find(|objective| objective.name() == name) else {
            let names: Vec<_> = Self::ALL.iter().map(|objective| objective.name()).collect();
            refuse!("`{}` is no objective: use {}", super::cost::shown(name), names.join(", "));
        };
        Ok(objective)
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
