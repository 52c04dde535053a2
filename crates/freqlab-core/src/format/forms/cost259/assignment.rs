//! Assignments: each cell's channels.

use std::collections::HashSet;
use std::fmt::Write;

use super::tokens::{Tokens, not_read, word_length};
use crate::format::prelude::*;
use crate::planning::{Assignment, Channel, Network};

/// One cell of a COST 259 assignment, as the file has it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AssignedCell {
    /// The cell's id.
    pub id: String,
    /// The line where it begins.
    pub line: usize,
    /// Each carrier's channel, or `None` if it is unassigned.
    pub channels: Vec<Option<Channel>>,
    /// Whether each carrier is marked as fixed.
    pub fixed: Vec<bool>,
}

/// Reads the cells of a COST 259 assignment. No cell is there twice.
pub fn parse_assignment(text: &str) -> Result<Vec<AssignedCell>> {
    Tokens::read(text, |tokens| {
        tokens.format("ASSIGNMENT")?;
        tokens.section("GENERAL_INFORMATION")?;
        tokens.fields(|tokens, key| match key {
            "SCENARIO_ID" | "NAME" | "ANNOTATION" => tokens.word("a value").map(drop),
            _ => Err(not_read(key)),
        })?;
        tokens.section("CELLS")?;
        let mut cells = vec![];
        let mut seen = HashSet::new();
        let mut room = limits::GENES;
        while !tokens.take(b'}') {
            let id = tokens.word("a cell's id or `}`")?;
            if !seen.insert(id) {
                refuse!("cell {} is listed twice: remove one", short(id));
            } else if seen.len() > limits::CELLS {
                refuse!("the plan has more than the limit of {} cells", limits::CELLS);
            }
            let cell = cell(tokens, id, room)?;
            room -= cell.channels.len();
            cells.push(cell);
        }
        tokens.expect_end()?;
        Ok(cells)
    })
}

fn cell(tokens: &mut Tokens, id: &str, room: usize) -> Result<AssignedCell> {
    let mut cell =
        AssignedCell { id: id.to_owned(), line: tokens.line, channels: vec![], fixed: vec![] };
    tokens.expect(b'{')?;
    while !tokens.ends_field() {
        if cell.channels.len() == room {
            refuse!("the plan has more than the limit of {} carriers", limits::GENES);
        }
        let [number, flag] = tokens.couple(|tokens| tokens.word("a channel and its flag"))?;
        cell.channels.push(if number == "-" { None } else { Some(channel(number)?) });
        cell.fixed.push(match flag {
            "0" => true,
            "+" | "-" => false,
            _ if flag.parse::<u32>().is_ok() => false,
            _ => refuse!("`{}` is no flag: write 0 for a fixed channel, or else +", short(flag)),
        });
    }
    tokens.take(b';');
    tokens.expect(b'}')?;
    Ok(cell)
}

/// A plan as a COST 259 assignment. The format has no way to write a name that holds `|`.
pub fn write_assignment(network: &Network, plan: &Assignment) -> Result<String> {
    let mut text = format!(
        "FORMAT {{\n  TYPE ASSIGNMENT;\n  VERSION 1.0;\n}}\n\n\
         GENERAL_INFORMATION {{\n  SCENARIO_ID {};\n  NAME |freqlab|;\n}}\n\nCELLS {{\n",
        word(network.title().unwrap_or("network"))?
    );
    for cell in (0..network.cells()).filter(|&cell| network.cell(cell).demand > 0) {
        _ = write!(text, "  {} {{", word(&network.cell(cell).name)?);
        for carrier in network.carriers_of(cell) {
            let is_fixed = network.alike(carrier).any(|c| network.fixed(c) == plan[carrier]);
            _ = match plan[carrier] {
                Some(channel) => write!(text, " ({channel}, {})", if is_fixed { '0' } else { '+' }),
                None => write!(text, " (-, +)"),
            };
        }
        text += "; }\n";
    }
    Ok(text + "}\n")
}

fn word(name: &str) -> Result<String> {
    if name.contains('|') {
        refuse!("an assignment cannot hold the name `{}`: write the plan as CSV", short(name));
    }
    let is_plain = !name.is_empty() && word_length(name) == name.len();
    Ok(if is_plain { name.to_owned() } else { format!("|{name}|") })
}
