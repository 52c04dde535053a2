//! Random networks in every form come back the same, or are refused as ambiguous.

use std::collections::BTreeMap;

use freqlab_core::Random;
use freqlab_core::format::{Opened, Options, parse_network};

use crate::with;

pub type Rows = Vec<Vec<String>>;

/// What is true of a network under any order of its cells: demands, and separations by name.
pub type Truth = (BTreeMap<String, usize>, BTreeMap<[String; 2], usize>);

/// What a form can say.
#[derive(Clone, Copy)]
pub struct Shape {
    pub form: &'static str,
    /// The numbers that cells may count from.
    firsts: &'static [usize],
    pub words: bool,
    separations: bool,
    demands: bool,
    lone_cells: bool,
    pub write: fn(&Sample, &mut Random) -> Rows,
}

pub struct Sample {
    pub names: Vec<String>,
    first: Option<usize>,
    demands: Vec<usize>,
    matrix: Vec<Vec<usize>>,
}

impl Sample {
    pub fn new(shape: Shape, random: &mut Random) -> Self {
        const WORDS: &str = "Ash c Élm e Oak p B7 Yew n Fir_2 Ørn x";
        let most = if random.chance(0.5) { 4 } else { 11 };
        let cells = 2 + random.below(most);
        let first = shape.firsts[random.below(shape.firsts.len())];
        let first = Some(first).filter(|_| !shape.words || random.chance(0.5));
        let names: Vec<String> = match first {
            Some(first) => (first..first + cells).map(|number| number.to_string()).collect(),
            None => WORDS.split(' ').take(cells).map(String::from).collect(),
        };
        let density = [0.2, 0.5, 0.9][random.below(3)];
        let mut matrix = vec![vec![0usize; cells]; cells];
        #[expect(clippy::needless_range_loop, reason = "it fills a row and a column at once")]
        for a in 0..cells {
            let partner = (a + 1 + random.below(cells - 1)) % cells;
            let needs_one = (a == 0 || !shape.lone_cells) && matrix[a].iter().all(|&s| s == 0);
            for b in (0..cells).filter(|&b| b != a) {
                if needs_one && b == partner || b > a && random.chance(density) {
                    matrix[a][b] = 1 + random.below(if shape.separations { 4 } else { 1 });
                    matrix[b][a] = matrix[a][b];
                }
            }
        }
        let demands = (0..cells).map(|_| 1 + random.below(if shape.demands { 4 } else { 1 }));
        Self { names, first, demands: demands.collect(), matrix }
    }

    fn cells(&self) -> std::ops::Range<usize> {
        0..self.names.len()
    }

    fn pairs(&self) -> Vec<(usize, usize)> {
        let all = self.cells().flat_map(|a| (0..a).map(move |b| (b, a)));
        all.filter(|&(a, b)| self.matrix[a][b] > 0).collect()
    }

    pub fn truth(&self) -> Truth {
        let name = |cell: usize| self.names[cell].clone();
        let pairs =
            self.pairs().into_iter().map(|(a, b)| (sorted([a, b].map(name)), self.matrix[a][b]));
        (self.cells().map(|cell| (name(cell), self.demands[cell])).collect(), pairs.collect())
    }

    fn edges(&self, random: &mut Random) -> Rows {
        let has_figures = self.matrix.iter().flatten().any(|&s| s > 1) || random.chance(0.2);
        let mut rows: Rows = vec![];
        for (a, b) in self.pairs() {
            let ends = if random.chance(0.5) { [a, b] } else { [b, a] };
            let mut row = ends.map(|cell| self.names[cell].clone()).to_vec();
            row.extend(has_figures.then(|| self.matrix[a][b].to_string()));
            let at = random.below(rows.len() + 1);
            rows.insert(at, row);
        }
        rows
    }

    /// The matrix, with what `lead` gives before each row.
    fn square(&self, lead: impl Fn(usize) -> Vec<String>) -> Rows {
        self.cells().map(|a| [lead(a), texts(&self.matrix[a])].concat()).collect()
    }

    fn lists(&self, keep: impl Fn(usize, usize) -> bool) -> Rows {
        let row = |a: usize| {
            let others = self.cells().filter(|&b| self.matrix[a][b] > 0 && keep(a, b));
            [a].into_iter().chain(others).map(|cell| self.names[cell].clone()).collect()
        };
        self.cells().map(row).collect()
    }

    fn name(&self, cell: usize) -> Vec<String> {
        vec![self.names[cell].clone()]
    }

    fn name_and_demand(&self, cell: usize) -> Vec<String> {
        vec![self.names[cell].clone(), self.demands[cell].to_string()]
    }

    fn headed(&self, lead: &[&str], rows: Rows) -> Rows {
        under([texts(lead), self.names.clone()].concat(), rows)
    }
}

pub fn texts<T: ToString>(items: &[T]) -> Vec<String> {
    items.iter().map(T::to_string).collect()
}

fn under(first: Vec<String>, rows: Rows) -> Rows {
    [vec![first], rows].concat()
}

fn sorted(mut pair: [String; 2]) -> [String; 2] {
    pair.sort();
    pair
}

const EDGES: Shape = Shape {
    form: "edges",
    firsts: &[0, 1],
    words: true,
    separations: true,
    demands: false,
    lone_cells: false,
    write: Sample::edges,
};
const COUNTED: Shape = Shape { form: "counted-edges", words: false, lone_cells: true, ..EDGES };
const NAMED: Shape = Shape { form: "named-matrix", lone_cells: true, ..EDGES };
const BARE: Shape = Shape { form: "bare-matrix", firsts: &[1], words: false, ..NAMED };
const PAPERS: Shape = Shape { form: "demand-matrix", demands: true, ..NAMED };
const UNNAMED: Shape = Shape { firsts: &[1], words: false, ..PAPERS };
const LISTS: Shape = Shape { form: "neighbours", separations: false, ..NAMED };

#[rustfmt::skip]
pub const SHAPES: &[Shape] = &[
    EDGES,
    Shape { write: |s, r| under(texts(&["Source", "Target", "Weight"]), s.edges(r)), ..EDGES },
    Shape { write: |s, r| under(texts(&[s.names.len(), s.pairs().len()]), s.edges(r)), ..COUNTED },
    Shape { write: |s, r| under(texts(&[s.names.len()]), s.edges(r)), ..COUNTED },
    Shape { write: |s, _| s.square(|_| vec![]), ..BARE },
    Shape { write: |s, _| under(texts(&[s.names.len()]), s.square(|_| vec![])), ..BARE },
    Shape { write: |s, _| s.square(|a| s.name(a)), ..NAMED },
    Shape { write: |s, _| s.headed(&[], s.square(|_| vec![])), ..NAMED },
    Shape { write: |s, _| s.headed(&[""], s.square(|a| s.name(a))), ..NAMED },
    Shape { write: |s, _| s.square(|a| s.name_and_demand(a)), ..PAPERS },
    Shape { write: |s, _| s.headed(&["Site", "TRX"], s.square(|a| s.name_and_demand(a))), ..PAPERS },
    Shape { write: |s, _| s.square(|a| texts(&[s.demands[a]])), ..UNNAMED },
    Shape { write: |s, _| under(texts(&s.demands), s.square(|_| vec![])), ..UNNAMED },
    Shape { write: |s, _| s.lists(|_, _| true), ..LISTS },
    Shape { write: |s, _| s.lists(|a, b| a < b), ..LISTS },
    Shape { write: |s, _| under(texts(&["Site", "Neighbours"]), s.lists(|_, _| true)), ..LISTS },
    Shape { form: "matrix-market", write: market, ..BARE },
];

/// The forms that are no table, or in which a blank line counts. They are written with spaces.
pub const SPACED_SHAPES: &[Shape] = &[
    Shape { form: "metis", separations: false, write: metis, ..BARE },
    Shape { form: "dimacs", write: dimacs, ..UNNAMED },
    Shape { form: "cost259", write: scenario, ..UNNAMED },
    Shape { form: "fixed-spectrum", firsts: &[0], words: false, write: constraints, ..EDGES },
    Shape { form: "calma", write: constraints, ..BARE },
];

fn metis(sample: &Sample, _: &mut Random) -> Rows {
    let lists = sample.lists(|_, _| true).into_iter().map(|row| row[1..].to_vec());
    under(texts(&[sample.names.len(), sample.pairs().len()]), lists.collect())
}

fn dimacs(sample: &Sample, _: &mut Random) -> Rows {
    let Sample { names, demands, matrix, .. } = sample;
    let header = format!("p band {} {}", names.len(), sample.pairs().len());
    let edge = |(a, b): (usize, usize)| format!("e {} {} {}", names[a], names[b], matrix[a][b]);
    let demands = sample.cells().map(|a| format!("n {} {}", names[a], demands[a]));
    as_rows([header].into_iter().chain(sample.pairs().into_iter().map(edge)).chain(demands))
}

fn scenario(sample: &Sample, _: &mut Random) -> Rows {
    let Sample { names, demands, matrix, .. } = sample;
    let start = "FORMAT { TYPE SCENARIO; } GENERAL_INFORMATION { SPECTRUM (1, 99); \
                 CO_SITE_SEPARATION 0; DEFAULT_CO_CELL_SEPARATION 1; } CELLS {";
    let mut lines = vec![start.to_owned()];
    lines.extend(sample.cells().map(|a| format!("{} {{ s; 1; {}; }}", names[a], demands[a])));
    lines.push("} CELL_RELATIONS {".into());
    let relation =
        |(a, b): (usize, usize)| format!("{} {} {{ S {}; }}", names[a], names[b], matrix[a][b]);
    as_rows(lines.into_iter().chain(sample.pairs().into_iter().map(relation)).chain(["}".into()]))
}

/// The lines of a fixed-spectrum file, which CALMA's ctr.txt has too.
fn constraints(sample: &Sample, _: &mut Random) -> Rows {
    let Sample { names, matrix, .. } = sample;
    let line =
        |(a, b): (usize, usize)| format!("{} {} R > {}", names[a], names[b], matrix[a][b] - 1);
    as_rows(sample.pairs().into_iter().map(line))
}

fn as_rows(lines: impl Iterator<Item = String>) -> Rows {
    lines.map(|line| line.split(' ').map(String::from).collect()).collect()
}

fn market(sample: &Sample, _: &mut Random) -> Rows {
    let cells = sample.names.len();
    let entries =
        sample.pairs().into_iter().map(|(a, b)| texts(&[b + 1, a + 1, sample.matrix[a][b]]));
    let rows = under(texts(&[cells, cells, sample.pairs().len()]), entries.collect());
    under(texts(&["%%MatrixMarket matrix coordinate integer symmetric"]), rows)
}

/// The rows as somebody's program might save them.
fn saved(rows: &Rows, random: &mut Random) -> Vec<u8> {
    let delimiter = [" ", ",", ";", "\t"][random.below(4)];
    let end = ["\n", "\r\n", "\r"][random.below(3)];
    let top = ["", "", "# made in May\n", "Our whole network\n\n", "\n"][random.below(5)];
    let text = rows.iter().fold(top.to_owned(), |text, row| text + &row.join(delimiter) + end);
    match random.below(4) {
        0 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => text.chars().map(|latin| latin as u8).collect(),
        _ => text.into_bytes(),
    }
}

pub fn truth(opened: &Opened) -> Truth {
    let network = opened.to_network().unwrap();
    let name = |cell: usize| network.cell(cell).name.clone();
    let cells = 0..network.cells();
    let pairs = cells.clone().flat_map(|a| {
        network.neighbours(a).map(move |pair| {
            (sorted([a, pair.other()].map(name)), pair.least_separation().max(pair.reach()))
        })
    });
    (cells.map(|cell| (name(cell), network.cell(cell).demand)).collect(), pairs.collect())
}

#[test]
fn a_random_network_never_comes_back_as_another() {
    let rounds = std::env::var("ROUNDS").map_or(200, |rounds| rounds.parse().unwrap());
    let mut random = Random::new(1);
    let mut faults = vec![];
    for (index, &shape) in SHAPES.iter().enumerate() {
        let mut refused = 0;
        for _ in 0..rounds {
            let sample = Sample::new(shape, &mut random);
            let rows = (shape.write)(&sample, &mut random);
            let file = saved(&rows, &mut random);
            let told = with(|options| {
                options.form = shape.form.parse().ok();
                options.count_from = sample.first;
            });
            let read = parse_network(&file, &Options::default()).or_else(|error| {
                refused += 1;
                let names_it = error.to_string().contains("this is ambiguous");
                if names_it { parse_network(&file, &told) } else { Err(error) }
            });
            match read {
                Ok(opened) if truth(&opened) == sample.truth() => {}
                // This matrix and these lists are one network, though they number its cells differently.
                Ok(_) if rows == [["0", "1"], ["1", "0"]] => {}
                // No option chooses between demands before a matrix and after it.
                Err(error) if error.to_string().contains("before the matrix or after") => {}
                read => faults.push(format!(
                    "shape {index}, {:?}: {:?}",
                    freqlab_core::format::decode(&file).unwrap(),
                    read.map(|opened| (opened.form, crate::outline(&opened)))
                        .map_err(|e| e.to_string())
                )),
            }
        }
        println!("shape {index}, {}: {refused} of {rounds} were refused", shape.form);
        if 2 * refused > rounds {
            faults.push(format!("shape {index}: {refused} of {rounds} were refused"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
