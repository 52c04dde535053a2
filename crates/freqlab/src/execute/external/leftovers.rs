//! What to tell the user about the parts of a program's output that were of no use.

use freqlab_core::{Error, limits};

use super::process::Ending;

/// What an output held besides its plans.
pub struct Leftovers {
    /// What is wrong with something that was plainly meant as a plan.
    pub fault: Option<String>,
    /// A line among rows that nearly make a plan, but that stand under no header.
    pub near_plan: Option<String>,
    /// The last line that is no row.
    pub last_remark: Option<String>,
}

pub enum Doubt {
    /// The program printed something, but no plan.
    NoPlan(String),
    /// Something that may have been a better plan does not count.
    LeftOut(String),
}

impl Leftovers {
    /// `refused` says why a whole plan was of no use. It is an error if all plans were faulty.
    pub fn doubt(
        self,
        refused: Option<String>,
        has_plan: bool,
        ending: &Ending,
    ) -> Result<Option<Doubt>, Error> {
        let left_out = |why: String| {
            Some(Doubt::LeftOut(format!("a plan that the program printed is left out: {why}")))
        };
        Ok(match (refused.or(self.fault), self.near_plan) {
            // A program that was cut off may have been about to print a plan.
            (Some(fault), _) if !has_plan && !ending.cut_off => {
                return Err(Error::new(format!("the program's output is not a plan: {fault}")));
            }
            (Some(fault), _) => left_out(fault),
            (None, Some(line)) => left_out(format!(
                "the rows around `{line}` could not be read as one. Print each plan whole, under \
                 the header `cell,frequency`"
            )),
            _ if ending.lacks_start => Some(Doubt::LeftOut(format!(
                "only the last {} MiB of the program's output were read. Print fewer lines",
                limits::FILE_BYTES >> 20
            ))),
            _ => self.last_remark.filter(|_| !has_plan).map(|line| {
                Doubt::NoPlan(format!(
                    "the program printed `{line}`, but no plan with the header `cell,frequency`"
                ))
            }),
        })
    }
}
