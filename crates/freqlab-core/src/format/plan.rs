//! Plans as CSV: a row for each frequency that a cell holds.

use std::path::Path;

use super::matrix::Names;
use super::sheet::{Row, as_text, parse_rows};
use super::text::{decode, read_bytes, short, whole_number};
use crate::error::refuse;
use crate::instance::Frequency;
use crate::{Error, Instance, Plan, limits};

/// Reads a plan for this instance from a file.
pub fn read_plan(instance: &Instance, path: &Path) -> Result<Plan, Error> {
    parse_plan(instance, &read_bytes(path)?).map_err(|error| error.in_file(path))
}

/// Reads a plan with the columns `cell` and `frequency`. Cells go by name if the network has names.
pub fn parse_plan(instance: &Instance, bytes: &[u8]) -> Result<Plan, Error> {
    let text = decode(bytes)?;
    let headings = |row: &Row| Some((row.column("cell")?, row.column("frequency")?));
    let header =
        parse_rows(&text).take(20).flatten().find_map(|row| Some((row.line(), headings(&row)?)));
    let names = instance.names().map(|names| Names::new(names.iter().cloned()));

    let mut held: Vec<Vec<Frequency>> = vec![vec![]; instance.cells()];
    let mut rows = 0;
    for row in parse_rows(&text) {
        let row = row?;
        let (cell, frequency) = match header {
            Some((line, _)) if row.line() <= line => continue,
            Some((_, columns)) => columns,
            None if row.width() == 2 && row.field(1).starts_with(|c: char| c.is_ascii_digit()) => {
                (0, 1)
            }
            None => return Err(no_header().at_line(row.line())),
        };
        let (cell, frequency) =
            read_row(instance, names.as_ref(), row.field(cell), row.field(frequency))
                .map_err(|error| error.at_line(row.line()))?;
        held[cell].push(frequency);
        rows += 1;
        if rows > limits::GENES {
            refuse!("the plan has more rows than the limit of {} genes", limits::GENES);
        }
    }
    if header.is_none() && rows == 0 {
        return Err(no_header());
    }
    check_demands(instance, &held)?;
    Ok(Plan { genes: held.concat() })
}

fn no_header() -> Error {
    Error::new("a plan has the header `cell,frequency`, then a row for each frequency held")
}

fn read_row(
    instance: &Instance,
    names: Option<&Names>,
    cell: &str,
    frequency: &str,
) -> Result<(usize, Frequency), Error> {
    let index = match names.map(|names| names.find(cell)) {
        Some(Some(index)) => index,
        Some(None) => {
            refuse!("the network has no cell `{}`: use the names in its first column", short(cell))
        }
        None => match whole_number(cell, "the cell")? {
            number if (1..=instance.cells()).contains(&number) => number - 1,
            number => {
                refuse!("there is no cell {number}: they count from 1 to {}", instance.cells())
            }
        },
    };
    Ok((index, Plan::gene(whole_number(frequency, "the frequency")?)?))
}

fn check_demands(instance: &Instance, held: &[Vec<Frequency>]) -> Result<(), Error> {
    let mut wrong = (0..instance.cells()).filter(|&cell| held[cell].len() != instance.demand(cell));
    let Some(cell) = wrong.next() else { return Ok(()) };
    let (name, demand, given) = (instance.cell_name(cell), instance.demand(cell), held[cell].len());
    let more = match wrong.count() {
        0 => String::new(),
        more => format!(", and {more} more cells are off too"),
    };
    Err(Error::unmet_demand(format!("cell {name} has demand {demand} but holds {given}{more}")))
}

/// The plan as CSV, with each cell's frequencies in rising order.
pub fn write_plan(instance: &Instance, plan: &Plan) -> String {
    let mut text = String::from("cell,frequency\n");
    for cell in 0..instance.cells() {
        let mut name = as_text(&instance.cell_name(cell)).into_owned();
        if name.contains([',', ';', '\t', '"', '\n']) {
            name = format!("\"{}\"", name.replace('"', "\"\""));
        }
        let mut held = plan.genes[instance.genes_of(cell)].to_vec();
        held.sort_unstable();
        for frequency in held {
            text += &format!("{name},{}\n", usize::from(frequency) + 1);
        }
    }
    text
}
