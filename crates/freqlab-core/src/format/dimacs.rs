//! Text DIMACS: `p edge` for colouring and `p band` for separations.

use std::fmt::Write;

use super::Loaded;
use super::text::{short, whole_number};
use crate::error::refuse;
use crate::{Error, Instance, InstanceBuilder, limits};

/// Whether the text has a DIMACS comment, header or edge where a matrix would have none.
pub(super) fn recognise(text: &str) -> bool {
    let header = |line: &str| match &words(line)[..] {
        [p, kind, _, ..] => p.eq_ignore_ascii_case("p") && is_band(kind).is_ok(),
        _ => false,
    };
    let spaced = |line: &str| ["c ", "p ", "e "].iter().any(|start| line.starts_with(start));
    text.lines().any(header)
        || text.lines().take(20).any(|l| spaced(l) && !l.contains([',', ';', '\t']))
}

pub(super) fn parse(text: &str) -> Result<Loaded, Error> {
    Reader::read(text)?.finish()
}

/// The `p` line and what has been read under it.
pub(super) struct Network {
    builder: InstanceBuilder,
    pub cells: usize,
    pub band: bool,
    line: usize,
    promised_edges: usize,
    edges: usize,
    demands: Vec<Option<usize>>,
}

#[derive(Default)]
pub(super) struct Reader {
    network: Option<Network>,
    optimum: Option<usize>,
    warnings: Vec<Error>,
}

impl Reader {
    pub fn read(text: &str) -> Result<Self, Error> {
        let mut reader = Self::default();
        for (line, content) in (1..).zip(text.lines()) {
            reader.line(line, &words(content)).map_err(|error| error.at_line(line))?;
        }
        Ok(reader)
    }

    pub fn network(&mut self) -> Result<&mut Network, Error> {
        self.network.as_mut().ok_or_else(no_header)
    }

    pub fn finish(mut self) -> Result<Loaded, Error> {
        let Network { mut builder, line, promised_edges, edges, .. } =
            self.network.ok_or_else(no_header)?;
        // Some files count each edge in both directions.
        if edges < promised_edges && 2 * edges != promised_edges {
            let message = format!(
                "the header counts {promised_edges} edges but there are {edges}: the file may be \
                 cut off"
            );
            self.warnings.push(Error::new(message).at_line(line));
        }
        builder.optimum = self.optimum;
        Ok(Loaded { instance: builder.build()?, warnings: self.warnings })
    }

    fn line(&mut self, line: usize, words: &[&str]) -> Result<(), Error> {
        let [kind, fields @ ..] = words else { return Ok(()) };
        match (kind.to_ascii_lowercase().as_str(), fields) {
            ("c", [key, value, ..])
                if key.eq_ignore_ascii_case("optimum")
                    && value.starts_with(|c: char| c.is_ascii_digit()) =>
            {
                let optimum = whole_number(value, "the optimum")?;
                if self.optimum.replace(optimum).is_some_and(|other| other != optimum) {
                    refuse!("a second, different optimum: keep one");
                }
            }
            ("c", _) => {}
            ("p", _) if self.network.is_some() => {
                refuse!("a second `p` line: keep one network a file")
            }
            ("p", [kind, cells, edges, ..]) => {
                self.network = Some(Network::new(line, kind, cells, edges)?);
            }
            ("p", _) => refuse!("write the header as `p edge CELLS EDGES` or `p band CELLS EDGES`"),
            ("e", _) => self.network()?.edge(fields)?,
            ("n", _) => self.network()?.demand(fields)?,
            ("f", _) => refuse!(
                "`f` lines list a cell's allowed colours, which is outside the model: every cell \
                 may use every frequency. Remove them only if that is the problem you mean"
            ),
            _ if self.network.is_none() && self.warnings.is_empty() => {
                let message = "skipped as a title: start the line with `c ` to make it a comment";
                self.warnings.push(Error::new(message).at_line(line));
            }
            _ => refuse!("a line starts with `{}`: lines start with c, p, e or n", short(kind)),
        }
        Ok(())
    }
}

impl Network {
    fn new(line: usize, kind: &str, cells: &str, edges: &str) -> Result<Self, Error> {
        let band = is_band(kind)?;
        let cells = whole_number(cells, "the number of cells")?;
        let promised_edges = whole_number(edges, "the number of edges")?;
        let builder = InstanceBuilder::new(cells)?;
        if promised_edges > 2 * limits::EDGES {
            refuse!("{promised_edges} edges are over the limit of {}", limits::EDGES);
        }
        Ok(Self {
            builder,
            cells,
            band,
            line,
            promised_edges,
            edges: 0,
            demands: vec![None; cells],
        })
    }

    pub fn connect(&mut self, a: usize, b: usize, separation: usize) -> Result<(), Error> {
        self.edges += 1;
        self.builder.separation(a, b, separation).map(drop)
    }

    fn edge(&mut self, fields: &[&str]) -> Result<(), Error> {
        let (a, b, separation) = match (self.band, fields) {
            (true, [a, b, separation]) => (a, b, whole_number(separation, "the separation")?),
            (false, [a, b] | [a, b, "1"]) => (a, b, 1),
            (true, _) => refuse!("under `p band`, write an edge as `e CELL CELL SEPARATION`"),
            (false, _) => refuse!(
                "under `p edge`, write an edge as `e CELL CELL`; for separations use `p band`"
            ),
        };
        self.connect(self.cell(a)?, self.cell(b)?, separation)
    }

    fn demand(&mut self, fields: &[&str]) -> Result<(), Error> {
        let [cell, demand] = fields else { refuse!("write a demand as `n CELL DEMAND`") };
        let (cell, demand) = (self.cell(cell)?, whole_number(demand, "the demand")?);
        if let Some(other) = self.demands[cell].replace(demand).filter(|&other| other != demand) {
            refuse!("cell {} has demand {demand} here and {other} above: keep one", cell + 1);
        }
        self.builder.demand(cell, demand).map(drop)
    }

    fn cell(&self, field: &str) -> Result<usize, Error> {
        match whole_number(field, "a cell")? {
            cell if (1..=self.cells).contains(&cell) => Ok(cell - 1),
            cell => refuse!(
                "there is no cell {cell}: the header says they count from 1 to {}",
                self.cells
            ),
        }
    }
}

fn no_header() -> Error {
    Error::new("no header: put `p edge CELLS EDGES` or `p band CELLS EDGES` before the edges")
}

fn is_band(kind: &str) -> Result<bool, Error> {
    match kind.to_ascii_lowercase().as_str() {
        "edge" | "edges" | "col" => Ok(false),
        "band" => Ok(true),
        _ => refuse!("`p {}` is another problem: use `p edge` or `p band`", short(kind)),
    }
}

/// A line's first words. No valid line needs more, and a spreadsheet may have delimited them.
fn words(line: &str) -> Vec<&str> {
    let spaced = line.trim().contains(' ');
    let gap = |c: char| c.is_whitespace() || c == ';' || c == '"' || (c == ',' && !spaced);
    line.trim_end_matches(',').split(gap).filter(|word| !word.is_empty()).take(6).collect()
}

/// The network as DIMACS text, under a comment line for each of `comments`. Cell names are lost.
pub fn write_dimacs(instance: &Instance, comments: &[String]) -> String {
    let cells = 0..instance.cells();
    let edges: Vec<(usize, usize, usize)> = cells
        .clone()
        .flat_map(|a| instance.around(a).map(move |(b, separation)| (a, b, separation)))
        .filter(|&(a, b, _)| a < b || (a == b && instance.demand(a) > 1))
        .collect();
    let band = !instance.is_colouring();

    let mut text = String::new();
    let optimum = instance.optimum().map(|optimum| format!("optimum {optimum}"));
    for comment in comments.iter().chain(&optimum).flat_map(|comment| comment.lines()) {
        _ = writeln!(text, "c {comment}");
    }
    _ = writeln!(text, "p {} {} {}", if band { "band" } else { "edge" }, cells.len(), edges.len());
    for (a, b, separation) in edges {
        _ = write!(text, "e {} {}", a + 1, b + 1);
        _ = if band { writeln!(text, " {separation}") } else { writeln!(text) };
    }
    for cell in cells.filter(|&cell| instance.demand(cell) != 1) {
        _ = writeln!(text, "n {} {}", cell + 1, instance.demand(cell));
    }
    text
}
