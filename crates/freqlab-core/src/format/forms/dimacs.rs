//! Text DIMACS: `p edge` for colouring and `p band` for separations.

use std::fmt::Write;

use crate::Instance;
use crate::format::draft::Draft;
use crate::format::model::{cells, extras, has_lists, separations};
use crate::format::prelude::*;
use crate::planning::{Channels, Network};

/// Whether the text has a DIMACS header, or starts with lines that need one.
pub fn recognise(text: &str) -> bool {
    let may_be_header =
        |line: &&str| line.trim_start_matches([' ', '\t', ';', ',', '"']).starts_with(['p', 'P']);
    let is_header =
        |line: &str| matches!(words(line)[..], ["p" | "P", kind, _, ..] if is_band(kind).is_ok());
    if text.lines().filter(may_be_header).any(is_header) {
        return true;
    }
    // In other forms a cell may be called `c` or `e`, but not on nearly every line.
    let lines = text.lines().filter(|line| !line.contains([',', ';']) || line.starts_with("c "));
    let lines: Vec<Vec<&str>> =
        lines.map(words).filter(|words| !words.is_empty()).take(50).collect();
    let is_digits = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    let is_edge =
        |words: &[&str]| matches!(words, ["e" | "E", a, b, ..] if is_digits(a) && is_digits(b));
    let is_problem = |words: &[&str]| match words {
        ["p", kind, size, _, ..] => kind.len() > 1 && !is_digits(kind) && is_digits(size),
        _ => false,
    };
    let is_comment = |words: &[&str]| words[0].eq_ignore_ascii_case("c");
    let edges = lines.iter().filter(|words| is_edge(words)).count();
    let others = lines.iter().filter(|words| !is_edge(words) && !is_comment(words)).count();
    edges > others.min(1) && !text.starts_with("e,")
        || edges == 1 && lines.len() == 1
        || lines.iter().find(|words| !is_comment(words)).is_some_and(|words| is_problem(words))
}

pub struct Reader {
    pub draft: Draft,
    /// Whether edges have separations.
    pub band: bool,
    /// The `p` line, and the edges that it counts.
    header: Option<(usize, usize)>,
    edges: usize,
    has_demand: Vec<bool>,
}

impl Reader {
    pub fn read(text: &str) -> Result<Self> {
        // Counting first spares the time and the memory of reading up to the limit.
        let most = limits::EDGES + 3 * limits::CELLS;
        if text.bytes().filter(|&byte| byte == b'\n').count() > most {
            refuse!("the file has more lines than the limit of {} edges allows", limits::EDGES);
        }
        let draft = Draft::new(Form::Dimacs);
        let mut reader = Self { draft, band: false, header: None, edges: 0, has_demand: vec![] };
        for (line, content) in (1..).zip(text.lines()) {
            reader.line(line, content).map_err(|error| error.at_line(line))?;
        }
        if reader.header.is_some() { Ok(reader) } else { Err(no_header()) }
    }

    pub fn finish(mut self) -> Draft {
        let edges = self.edges;
        // Some files count each edge in both directions.
        if let Some((line, counted)) = self.header.filter(|&(_, n)| edges < n && 2 * edges != n) {
            let message = format!(
                "the header counts {counted} edges but there are {edges}: the file may be cut off"
            );
            self.draft.warn(Error::new(message).at_line(line));
        }
        self.draft
    }

    pub fn connect(&mut self, a: usize, b: usize, separation: usize) -> Result<()> {
        self.edges += 1;
        at_most(self.edges, limits::EDGES + limits::CELLS, "an edge count")?;
        if separation > 0 { self.draft.separate(a, b, separation) } else { Ok(()) }
    }

    fn line(&mut self, line: usize, content: &str) -> Result<()> {
        let [kind, fields @ ..] = &words(content)[..] else { return Ok(()) };
        let has_header = self.header.is_some();
        match (kind.to_ascii_lowercase().as_str(), fields) {
            ("c", [key, value, ..])
                if key.eq_ignore_ascii_case("optimum")
                    && value.starts_with(|c: char| c.is_ascii_digit()) =>
            {
                let optimum = whole_number(value, "the optimum")?;
                if self.draft.optimum.replace(optimum).is_some_and(|other| other != optimum) {
                    refuse!("a second, different optimum: keep one");
                }
            }
            // These say how a graph was generated, and nothing about its edges.
            ("c" | "d" | "v" | "x", _) => {}
            _ if kind.starts_with('c') => {}
            ("p", _) if has_header => refuse!("a second `p` line: keep one network a file"),
            ("p", [kind, cells, edges, ..]) => {
                self.band = is_band(kind)?;
                self.draft.number_cells(whole_number(cells, "the number of cells")?)?;
                self.has_demand = vec![false; self.draft.cells.len()];
                let edges = whole_number(edges, "the number of edges")?;
                self.header = Some((line, at_most(edges, 2 * limits::EDGES, "an edge count")?));
            }
            ("p", _) => refuse!("write the header as `p edge CELLS EDGES` or `p band CELLS EDGES`"),
            ("e" | "n" | "f", _) if !has_header => return Err(no_header()),
            ("e", _) => self.edge(fields)?,
            ("n", _) => self.demand(line, fields)?,
            ("f", _) => self.list(all_words(content).skip(1))?,
            _ if !has_header && self.draft.remarks.warnings.is_empty() => {
                let message = "skipped as a title: start the line with `c ` to make it a comment";
                self.draft.warn(Error::new(message).at_line(line));
            }
            _ => refuse!("a line starts with `{}`: lines start with c, p, e, n or f", short(kind)),
        }
        Ok(())
    }

    fn edge(&mut self, fields: &[&str]) -> Result<()> {
        let (a, b, separation) = match (self.band, fields) {
            (true, [a, b, separation]) => (a, b, whole_number(separation, "the separation")?),
            (false, [a, b] | [a, b, "1"]) => (a, b, 1),
            (true, _) => refuse!("under `p band`, write an edge as `e CELL CELL SEPARATION`"),
            (false, _) => refuse!(
                "under `p edge`, write an edge as `e CELL CELL`; for separations use `p band`"
            ),
        };
        let cells = self.draft.cells.len();
        self.connect(cell_index(a, cells)?, cell_index(b, cells)?, separation)
    }

    fn demand(&mut self, line: usize, fields: &[&str]) -> Result<()> {
        let [cell, demand] = fields else { refuse!("write a demand as `n CELL DEMAND`") };
        let index = cell_index(cell, self.draft.cells.len())?;
        let demand = at_most(whole_number(demand, "the demand")?, limits::FREQUENCIES, "a demand")?;
        let entry = &mut self.draft.cells[index];
        if std::mem::replace(&mut self.has_demand[index], true) && entry.demand != demand {
            refuse!("cell {cell} has demand {demand} here and {} above: keep one", entry.demand);
        }
        (entry.demand, entry.line) = (demand, line);
        self.draft.has_demands |= demand != 1;
        Ok(())
    }

    fn list<'a>(&mut self, mut fields: impl Iterator<Item = &'a str>) -> Result<()> {
        let cell = cell_index(fields.next().unwrap_or(""), self.draft.cells.len())?;
        let allowed: Channels = fields.map(channel).collect::<Result<_, _>>()?;
        if allowed.is_empty() {
            refuse!("write a cell's allowed frequencies as `f CELL FREQUENCY FREQUENCY …`");
        }
        if *self.draft.cells[cell].allowed.get_or_insert_with(|| allowed.clone()) != allowed {
            refuse!("cell {} has another `f` line above: keep one", cell + 1);
        }
        Ok(())
    }
}

/// A solution's `l CELL COLOUR` lines as rows of a plan, if the text is a solution.
pub fn solution_rows(text: &str) -> Option<String> {
    let row = |line| match words(line)[..] {
        ["l", cell, colour] => Some(format!("{cell} {colour}\n")),
        [] | ["s" | "b", ..] => Some("\n".into()),
        _ => line.starts_with('c').then(|| "\n".into()),
    };
    text.lines().map(row).collect::<Option<String>>().filter(|rows| !rows.trim().is_empty())
}

fn no_header() -> Error {
    Error::new("no header: put `p edge CELLS EDGES` or `p band CELLS EDGES` before the edges")
}

fn is_band(kind: &str) -> Result<bool> {
    match kind.to_ascii_lowercase().as_str() {
        "edge" | "edges" | "col" => Ok(false),
        "band" => Ok(true),
        _ => refuse!("`p {}` is another problem: use `p edge` or `p band`", short(kind)),
    }
}

/// A line's first words. Only an `f` line needs more.
fn words(line: &str) -> Vec<&str> {
    all_words(line).take(6).collect()
}

/// A spreadsheet may have delimited the words.
fn all_words(line: &str) -> impl Iterator<Item = &str> {
    let spaced = line.trim().contains(' ');
    let gap = move |c: char| c.is_whitespace() || c == ';' || c == '"' || (c == ',' && !spaced);
    line.trim_end_matches(',').split(gap).filter(|word| !word.is_empty())
}

/// A network of the general model as DIMACS with `f` lines, unless that would lose a constraint.
pub fn write_dimacs_lists(network: &Network, comments: &[String]) -> Result<String> {
    let lost = extras(network);
    if !lost.is_empty() {
        refuse!("DIMACS would lose this network's {}", lost.join(", "));
    }
    let mut text = write_dimacs(&separations(network)?, comments);
    for (index, cell) in cells(network).enumerate().filter(|_| has_lists(network)) {
        let (name, channels) = (short(&cell.name), network.channels_of(index));
        if cell.allowed.is_none() && network.band().is_none() {
            if cell.blocked.is_empty() && network.blocked().is_empty() {
                continue;
            }
            refuse!("DIMACS would lose the blocked channels of `{name}`, which has no band");
        }
        if channels.is_empty() || text.len() as u64 > limits::FILE_BYTES {
            refuse!("DIMACS cannot list the {} channels of `{name}`", channels.len());
        }
        _ = write!(text, "f {}", index + 1);
        channels.iter().for_each(|channel| _ = write!(text, " {channel}"));
        text.push('\n');
    }
    Ok(text)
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
