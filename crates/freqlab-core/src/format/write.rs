//! Tables to write, as CSV or as the sheets of a workbook.

use std::fmt::{self, Display};

use super::model::{beyond_tables, cells, pairs};
use super::prelude::*;
use super::sheet::as_text;
use crate::Instance;
use crate::planning::{Assignment, Cell, Channels, Cost, Network};

/// Headings, and rows under them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Table {
    /// The name of its sheet, or of its file without `.csv`.
    pub name: &'static str,
    /// The headings first, then the rows.
    pub rows: Vec<Vec<Field>>,
}

/// An entry of a [`Table`].
#[derive(Clone, Debug, PartialEq)]
pub enum Field {
    /// Nothing.
    Blank,
    /// A number, in decimal digits.
    Number(String),
    /// Text, even if it looks like a number or a formula.
    Text(String),
}

impl Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Blank => Ok(()),
            Self::Number(digits) => f.write_str(digits),
            Self::Text(text) => {
                let text = as_text(text);
                // Unquoted, some names would start a comment.
                let is_marked = text.starts_with(['#', '%']) || text.starts_with("//");
                if is_marked || text.contains([',', ';', '\t', '"', '\n']) {
                    return write!(f, "\"{}\"", text.replace('"', "\"\""));
                }
                f.write_str(&text)
            }
        }
    }
}

fn number(value: impl Display) -> Field {
    Field::Number(value.to_string())
}

fn text(value: &str) -> Field {
    Field::Text(value.into())
}

impl Table {
    /// A plan, with a row for each carrier that is served.
    pub fn of_plan(network: &Network, plan: &Assignment) -> Self {
        let rows = plan.rows(network);
        Self::of_held(rows.map(|(cell, channel)| (network.cell(cell).name.clone(), channel.into())))
    }

    /// A plan of the paper's model, with each cell's frequencies in rising order.
    pub fn of_paper_plan(instance: &Instance, plan: &crate::Plan) -> Self {
        let cells = (0..instance.genes()).map(|gene| instance.cell_of(gene));
        let mut rows: Vec<_> = cells.zip(plan.iter()).collect();
        rows.sort_unstable();
        Self::of_held(rows.into_iter().map(|(cell, held)| (instance.cell_name(cell), held)))
    }

    fn of_held(rows: impl Iterator<Item = (String, usize)>) -> Self {
        let rows = rows.map(|(name, channel)| vec![Field::Text(name), number(channel)]);
        Self::new("plan", &["cell", "frequency"], rows)
    }

    /// A planner's tables of cells and pairs, unless they would lose a constraint or a cost.
    pub fn of_network(network: &Network) -> Result<[Self; 2]> {
        let lost = beyond_tables(network);
        if !lost.is_empty() {
            refuse!("a planner's tables would lose this network's {}", lost.join(", "));
        }
        Ok([Self::of_cells(network), Self::of_pairs(network)])
    }

    /// The paper's matrix, with names and demands.
    pub fn of_matrix(instance: &Instance) -> Result<Self> {
        let cells = 0..instance.cells();
        if (cells.len() + 2).pow(2) > limits::TABLE {
            refuse!("a matrix of {} cells is over the limit: write two tables", cells.len());
        }
        let names: Vec<String> = cells.clone().map(|cell| instance.cell_name(cell)).collect();
        let headings = ["cell", "demand"].into_iter().chain(names.iter().map(String::as_str));
        let rows = cells.clone().map(|a| {
            let separations = cells.clone().map(|b| number(instance.separation(a, b)));
            [text(&names[a]), number(instance.demand(a))].into_iter().chain(separations).collect()
        });
        Ok(Self::new("matrix", &headings.collect::<Vec<_>>(), rows))
    }

    fn of_cells(network: &Network) -> Self {
        let [x, y] = if network.is_geographic() { ["lon", "lat"] } else { ["x", "y"] };
        let headings = ["cell", "demand", "co-cell", "allowed", "blocked", "fixed", "weight", x, y];
        let has_weights = cells(network).any(|cell| cell.weight != Cost::ONE);
        let rows = cells(network).enumerate().map(|(index, cell)| {
            let fixed = network.carriers_of(index).filter_map(|carrier| network.fixed(carrier));
            let fixed: Vec<String> = fixed.map(|channel| channel.to_string()).collect();
            let [allowed, blocked] = lists(network, cell);
            vec![
                text(&cell.name),
                number(cell.demand),
                number(cell.co_cell),
                allowed,
                blocked,
                if fixed.is_empty() { Field::Blank } else { text(&fixed.join(" ")) },
                if has_weights { number(cell.weight) } else { Field::Blank },
                cell.position.map_or(Field::Blank, |(x, _)| number(x)),
                cell.position.map_or(Field::Blank, |(_, y)| number(y)),
            ]
        });
        Self::new("cells", &headings, rows).without_blank_columns()
    }

    fn of_pairs(network: &Network) -> Self {
        let has_costs = network.has_soft_costs();
        let cost = |cost: Cost| if has_costs { number(cost) } else { Field::Blank };
        let rows = pairs(network).map(|(cell, pair)| {
            vec![
                text(&network.cell(cell).name),
                text(&network.cell(pair.other()).name),
                number(pair.least_separation()),
                cost(pair.cost(0)),
                cost(pair.cost(1)),
            ]
        });
        let headings = ["from", "to", "separation", "co-channel", "adjacent"];
        Self::new("pairs", &headings, rows).without_blank_columns()
    }

    fn new(name: &'static str, headings: &[&str], rows: impl Iterator<Item = Vec<Field>>) -> Self {
        let header = headings.iter().copied().map(text).collect();
        Self { name, rows: std::iter::once(header).chain(rows).collect() }
    }

    fn without_blank_columns(mut self) -> Self {
        for column in (2..self.rows[0].len()).rev() {
            if self.rows[1..].iter().all(|row| row[column] == Field::Blank) {
                self.rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        self
    }

    /// The table as text, with this between its fields.
    pub fn to_text(&self, delimiter: &str) -> String {
        let line = |row: &Vec<Field>| {
            row.iter().map(Field::to_string).collect::<Vec<_>>().join(delimiter) + "\n"
        };
        self.rows.iter().map(line).collect()
    }
}

/// A cell's allowed and blocked channels. The tables have no band, so it goes into the first.
fn lists(network: &Network, cell: &Cell) -> [Field; 2] {
    // Spaces, since a spreadsheet may take `70,75` for a number.
    let list = |channels: &Channels| text(&channels.to_string().replace(',', " "));
    let allowed = match (network.band(), &cell.allowed) {
        (Some(band), Some(allowed)) => Some(band.intersection(allowed)),
        (band, allowed) => band.or(allowed.as_ref()).cloned(),
    };
    let blocked = network.blocked().union(&cell.blocked);
    let blocked = if blocked.is_empty() { Field::Blank } else { list(&blocked) };
    [allowed.as_ref().map_or(Field::Blank, list), blocked]
}
