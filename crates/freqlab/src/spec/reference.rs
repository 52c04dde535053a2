//! A published table to set the results beside.

use std::collections::HashSet;

use anyhow::Result;
use freqlab_core::Error;
use freqlab_core::format::{Row, parse_sheets, read_bytes};
use serde::{Deserialize, Serialize};

use super::node::Node;
use super::{Algorithm, Network, recipe_of};

const COLUMNS: [&str; 4] = ["instance", "algorithm", "excess", "evaluations"];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Published {
    pub instance: String,
    pub algorithm: String,
    pub excess: i64,
    pub evaluations: Option<u64>,
}

/// The most names of each sort that the note on unused rows lists.
const MOST_NAMED: usize = 20;

/// The rows of the file that this grid has too, and a note on the others if there are any.
pub(super) fn read(
    node: &Node<'_>,
    algorithms: &[Algorithm],
    networks: &[Network],
) -> Result<(Vec<Published>, Option<String>)> {
    let path = node.source.folder().join(node.text()?);
    node.source.note_read(&path);
    let bytes = read_bytes(&path)
        .map_err(|error| node.error("cannot read the reference", error.to_string()))?;
    let rows = parse_reference(&bytes).map_err(|error| error.in_file(&path))?;

    let labels: Vec<String> = algorithms.iter().map(|a| a.label.clone()).collect();
    let names: Vec<String> =
        networks.iter().flat_map(|n| [n.name.clone(), recipe_of(&n.name)]).collect();
    let mut algorithms = Lookup { known: &labels, unknown: vec![] };
    let mut instances = Lookup { known: &names, unknown: vec![] };
    let in_grid = |row: &Published| {
        let instance = instances.find(&row.instance)?;
        let algorithm = algorithms.find(&row.algorithm)?;
        Some(Published { algorithm, instance, ..*row })
    };
    let matched: Vec<Published> = rows.iter().filter_map(in_grid).collect();
    let lacking = algorithms.describe("algorithm") + &instances.describe("instance");
    if matched.is_empty() {
        let remedy = format!("use its names and labels, or remove this line.{lacking}");
        return Err(node.error("the reference has no cell of this grid", remedy));
    }
    let note = (matched.len() < rows.len()).then(|| {
        let (used, all) = (matched.len(), rows.len());
        format!(
            "{}: {used} of its {all} rows match the grid, and the rest are left out.{lacking}",
            path.display()
        )
    });
    Ok((matched, note))
}

/// Finds a reference's names among those of the grid, and remembers the ones that it lacks.
struct Lookup<'a> {
    known: &'a [String],
    unknown: Vec<String>,
}

impl Lookup<'_> {
    fn find(&mut self, name: &str) -> Option<String> {
        let found = self.known.iter().find(|known| known.eq_ignore_ascii_case(name)).cloned();
        let quoted = format!("`{name}`");
        if found.is_none() && self.unknown.len() <= MOST_NAMED && !self.unknown.contains(&quoted) {
            self.unknown.push(quoted);
        }
        found
    }

    /// A sentence on the unknown names with a space before it, or nothing.
    fn describe(&self, what: &str) -> String {
        let named = self.unknown[..self.unknown.len().min(MOST_NAMED)].join(", ");
        match self.unknown.len() {
            0 => String::new(),
            1..=MOST_NAMED => format!(" The grid has no {what} {named}."),
            _ => format!(" The grid has no {what} {named}, and lacks others too."),
        }
    }
}

pub fn parse_reference(bytes: &[u8]) -> Result<Vec<Published>, Error> {
    let sheets = parse_sheets(bytes)?;
    let headings =
        |row: &Row| COLUMNS.iter().map(|name| row.column(name)).collect::<Option<Vec<_>>>();
    let mut tables = sheets.iter().filter_map(|rows| {
        (1..).zip(rows).find_map(|(below, row)| Some((headings(row)?, &rows[below..])))
    });
    let (columns, rows): (Vec<usize>, _) = tables.next().ok_or_else(|| {
        Error::new(format!("add a header with the columns {}", COLUMNS.join(", ")))
    })?;
    if tables.next().is_some() {
        return Err(Error::new("two sheets have the columns of a reference: keep one"));
    }

    let mut seen = HashSet::new();
    let cell = |row: &Row| {
        let [instance, algorithm, _, evaluations] = [0, 1, 2, 3].map(|i| row.field(columns[i]));
        let refuse = |message: String| Error::new(message).at_line(row.line());
        if !seen.insert((instance.to_lowercase(), algorithm.to_lowercase())) {
            return Err(refuse(format!("{algorithm} on {instance} is here twice: keep one")));
        }
        let excess = i32::try_from(row.integer(columns[2], "the excess")?);
        let count = || {
            let count = u64::try_from(row.integer(columns[3], "the number of evaluations")?);
            count.map_err(|_| refuse(format!("{evaluations} evaluations: write 0 or more")))
        };
        Ok(Published {
            instance: instance.into(),
            algorithm: algorithm.into(),
            excess: excess.map_err(|_| refuse("the excess is far over the limit".into()))?.into(),
            evaluations: (!evaluations.is_empty()).then(count).transpose()?,
        })
    };
    rows.iter().map(cell).collect()
}
