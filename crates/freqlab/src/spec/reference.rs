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

/// The cells of the file that this grid has too.
pub(super) fn read(
    node: &Node<'_>,
    algorithms: &[Algorithm],
    networks: &[Network],
) -> Result<Vec<Published>> {
    let path = node.source.folder().join(node.text()?);
    node.source.note_read(&path);
    let bytes = read_bytes(&path)
        .map_err(|error| node.error("cannot read the reference", error.to_string()))?;
    let mut cells = parse_reference(&bytes).map_err(|error| error.in_file(&path))?;
    cells.retain_mut(|cell| {
        let algorithm = algorithms.iter().find(|a| a.label.eq_ignore_ascii_case(&cell.algorithm));
        let mut known = networks.iter().flat_map(|n| [n.name.clone(), recipe_of(&n.name)]);
        let instance = known.find(|name| name.eq_ignore_ascii_case(&cell.instance));
        let names = algorithm.map(|a| a.label.clone()).zip(instance);
        names.map(|names| (cell.algorithm, cell.instance) = names).is_some()
    });
    if cells.is_empty() {
        let remedy = "use its instance names and algorithm labels, or remove this line";
        return Err(node.error("the reference has no cell of this grid", remedy));
    }
    Ok(cells)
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
