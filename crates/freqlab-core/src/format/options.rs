//! What a user can say about a file, where its content does not.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use super::text::short;
use crate::Error;

/// How to read a network or a plan. By default, everything is told from the content.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The network's form.
    pub form: Option<Form>,
    /// The encoding of text that is not Unicode, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The workbook's sheet to read.
    pub sheet: Option<String>,
    /// A second file with the demands, and with any other columns of a table of cells.
    pub demands: Option<PathBuf>,
    /// The number of the first cell, 0 or 1, where cells go by number.
    pub count_from: Option<usize>,
    /// Whether to give every cell one frequency, whatever its demand.
    pub ignore_demands: bool,
}

/// A way to write down a network.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// DIMACS, as text or binary.
    #[default]
    Dimacs,
    /// A row for each pair of cells.
    Edges,
    /// The same, under a line that counts the cells.
    CountedEdges,
    /// A row for each cell, with its neighbours.
    Neighbours,
    /// A line of counts, then each cell's neighbours without the cell itself.
    Metis,
    /// A square of separations and nothing else.
    BareMatrix,
    /// A square of separations with the cells' names.
    NamedMatrix,
    /// A square of separations with the demands: the paper's form.
    DemandMatrix,
    /// Matrix Market.
    MatrixMarket,
    /// A planner's tables of cells and pairs.
    Tables,
    /// A COST 259 scenario.
    Cost259,
    /// A folder of CALMA's four files.
    Calma,
    /// A fixed-spectrum `.ctr` file.
    FixedSpectrum,
}

const FORMS: [(Form, &str, &str); 13] = [
    (Form::Dimacs, "dimacs", "DIMACS"),
    (Form::Edges, "edges", "an edge list"),
    (Form::CountedEdges, "counted-edges", "an edge list under a line of counts"),
    (Form::Neighbours, "neighbours", "neighbour lists"),
    (Form::Metis, "metis", "METIS neighbour lists"),
    (Form::BareMatrix, "bare-matrix", "a matrix with no names or demands"),
    (Form::NamedMatrix, "named-matrix", "a matrix with names and no demands"),
    (Form::DemandMatrix, "demand-matrix", "a matrix with demands"),
    (Form::MatrixMarket, "matrix-market", "Matrix Market"),
    (Form::Tables, "tables", "a planner's tables"),
    (Form::Cost259, "cost259", "a COST 259 scenario"),
    (Form::Calma, "calma", "a CALMA instance"),
    (Form::FixedSpectrum, "fixed-spectrum", "a fixed-spectrum file"),
];

impl Form {
    /// The name of every form, as [`FromStr`] takes it.
    pub const NAMES: &[&str] = &{
        let mut names = [""; FORMS.len()];
        let mut i = 0;
        while i < FORMS.len() {
            names[i] = FORMS[i].1;
            i += 1;
        }
        names
    };

    /// The form in words, such as "an edge list".
    pub fn description(self) -> &'static str {
        FORMS[self as usize].2
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(FORMS[*self as usize].1)
    }
}

impl FromStr for Form {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = FORMS.iter().find(|form| form.1.eq_ignore_ascii_case(name));
        found.map(|form| form.0).ok_or_else(|| {
            Error::new(format!("`{}` is no form: use {}", short(name), Self::NAMES.join(", ")))
        })
    }
}
