//! Fixed-spectrum files (`.ctr`): a line `a b R > s [p]` costs p if a and b are at most s apart.

use crate::format::prelude::*;
use crate::planning::limits::TERMS;
use crate::planning::{Cost, Network, NetworkBuilder};

/// Reads a fixed-spectrum file. Its nodes become cells named from 0, and it has no band.
pub fn parse_fixed_spectrum(text: &str) -> Result<Network> {
    let mut builder = NetworkBuilder::new();
    let mut nodes = 0;
    for_each_line(text, |fields| {
        let (&[a, b, "R", ">", within], penalty @ ([] | [_])) =
            fields.split_at(fields.len().min(5))
        else {
            refuse!("`{}` is no constraint: write `a b R > s [p]`", short(&fields.join(" ")));
        };
        let (a, b) = (whole_number(a, "a node")?, whole_number(b, "a node")?);
        if a.max(b) >= limits::CELLS {
            refuse!("node {} is over the limit of {} cells", a.max(b), limits::CELLS);
        }
        while nodes <= a.max(b) {
            nodes = 1 + builder.add_cell(&nodes.to_string(), 1)?;
        }
        let within = whole_number(within, "the distance")?;
        let penalty = penalty.first().map_or(Ok(Cost::ONE), |penalty| penalty.parse())?;
        builder.interference(a, b, 0..=within, penalty).map(|_| ())
    })?;
    if nodes == 0 {
        refuse!("the file has no constraints: write lines such as `0 1 R > 2`");
    }
    builder.build()
}

/// Gives `read` the fields of each line that has any, and its error the line.
pub fn for_each_line(text: &str, mut read: impl FnMut(&[&str]) -> Result<()>) -> Result<()> {
    if text.bytes().filter(|&byte| byte == b'\n').count() > TERMS {
        refuse!("the file has more than the limit of {TERMS} lines");
    }
    let mut fields = vec![];
    for (index, line) in text.lines().enumerate() {
        fields.clear();
        // The longest sound line is a list of every channel.
        fields.extend(line.split_ascii_whitespace().take(2 * limits::FREQUENCIES));
        if !fields.is_empty() {
            read(&fields).map_err(|error| error.at_line(index + 1))?;
        }
    }
    Ok(())
}

/// Whether a text starts like `0 1 R > 2`.
pub fn recognise(text: &str) -> bool {
    matches!(first_fields(text)[..], [_, _, "R", ">", ..])
}

pub fn first_fields(text: &str) -> Vec<&str> {
    text.trim_start().lines().next().unwrap_or("").split_ascii_whitespace().take(6).collect()
}
