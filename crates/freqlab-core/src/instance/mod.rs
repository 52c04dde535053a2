//! The problem: networks, plans, lower bounds and generators.

mod bounds;
mod builder;
mod generate;
mod plan;

use std::ops::Range;
use std::sync::OnceLock;

pub use builder::InstanceBuilder;
pub use generate::{Generated, generate};
pub use plan::Plan;
use sha2::{Digest, Sha256};

/// A frequency inside the solvers, counted from 0.
pub(crate) type Frequency = u16;

/// A radio network: each cell's demand, and the separations between their frequencies.
///
/// Cells count from 0. A *gene* is one frequency slot of a cell, and genes are numbered cell by cell.
#[derive(Clone, Debug)]
pub struct Instance {
    /// The genes of cell `c` are `first_gene[c]..first_gene[c + 1]`.
    first_gene: Vec<u32>,
    cell_of: Vec<u32>,
    co_cell: Vec<u16>,
    /// Each cell's links, by neighbour, with offsets like `first_gene`.
    links: Vec<Link>,
    first_link: Vec<u32>,
    /// The constraints on one gene of each cell.
    degrees: Vec<u32>,
    constraints: u64,
    names: Option<Vec<String>>,
    optimum: Option<usize>,
    bound: OnceLock<bounds::Bound>,
    has_wide_separations: OnceLock<bool>,
}

/// One end of an edge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    cell: u32,
    separation: u16,
}

impl Instance {
    /// The number of cells.
    pub fn cells(&self) -> usize {
        self.co_cell.len()
    }

    /// The number of genes: the sum of the demands.
    #[inline]
    pub fn genes(&self) -> usize {
        self.cell_of.len()
    }

    /// The number of pairs of different cells that have a separation.
    pub fn edges(&self) -> usize {
        self.links.len() / 2
    }

    /// The number of pairs of genes that have a separation: the terms of equation 1.
    pub fn constraints(&self) -> u64 {
        self.constraints
    }

    /// How many frequencies a cell needs.
    #[inline]
    pub fn demand(&self, cell: usize) -> usize {
        self.genes_of(cell).len()
    }

    /// The genes of a cell.
    #[inline]
    pub fn genes_of(&self, cell: usize) -> Range<usize> {
        self.first_gene[cell] as usize..self.first_gene[cell + 1] as usize
    }

    /// The cell of a gene.
    #[inline]
    pub fn cell_of(&self, gene: usize) -> usize {
        self.cell_of[gene] as usize
    }

    /// The least distance between the frequencies of two cells, or of one cell if they are the same.
    pub fn separation(&self, a: usize, b: usize) -> usize {
        if a == b {
            return self.co_cell(a);
        }
        let links = self.links_of(a);
        links
            .binary_search_by_key(&(b as u32), |l| l.cell)
            .map_or(0, |i| links[i].separation.into())
    }

    /// The other cells that constrain this one, in order, each with its separation.
    #[inline]
    pub fn neighbours(&self, cell: usize) -> impl ExactSizeIterator<Item = (usize, usize)> {
        self.links_of(cell).iter().map(|link| (link.cell as usize, link.separation.into()))
    }

    /// A cell's name, or its number from 1 if the network has no names.
    pub fn cell_name(&self, cell: usize) -> String {
        self.names.as_ref().map_or_else(|| (cell + 1).to_string(), |names| names[cell].clone())
    }

    /// The cells' names, if the network has names.
    pub fn names(&self) -> Option<&[String]> {
        self.names.as_deref()
    }

    /// The optimum that the instance's source states. It is taken on trust.
    pub fn optimum(&self) -> Option<usize> {
        self.optimum
    }

    /// The same network with a stated optimum.
    pub fn with_optimum(self, optimum: usize) -> Self {
        Self { optimum: Some(optimum), ..self }
    }

    /// A number of frequencies that every valid plan needs, proven by a clique or a co-cell bound.
    pub fn lower_bound(&self) -> usize {
        self.bound().frequencies
    }

    /// Whether this is graph colouring: every demand is 1 and every separation is 1.
    pub fn is_colouring(&self) -> bool {
        (0..self.cells()).all(|cell| self.demand(cell) == 1)
            && self.links.iter().all(|link| link.separation == 1)
    }

    /// Whether any two genes must be more than 1 apart. If not, frequencies are mere colours.
    pub(crate) fn has_wide_separations(&self) -> bool {
        *self.has_wide_separations.get_or_init(|| {
            (0..self.cells()).any(|cell| self.demand(cell) > 1 && self.co_cell(cell) > 1)
                || self.links.iter().any(|link| link.separation > 1)
        })
    }

    /// The same network with every demand set to 1, and no stated optimum unless nothing changes.
    pub fn without_demands(&self) -> Self {
        let unchanged = (0..self.cells()).all(|cell| self.demand(cell) == 1);
        let optimum = self.optimum.filter(|_| unchanged);
        Self { optimum, ..self.with_demands(|_| 1) }
    }

    /// SHA-256 of the demands and separations, in hex. Names, comments and file layout play no part.
    pub fn fingerprint(&self) -> String {
        let mut hash = Sha256::new();
        for cell in 0..self.cells() {
            let co_cell = if self.demand(cell) > 1 { self.co_cell(cell) } else { 0 };
            let mut numbers = vec![self.demand(cell), co_cell, self.neighbours(cell).len()];
            numbers.extend(self.neighbours(cell).flat_map(<[usize; 2]>::from));
            hash.update(
                numbers.iter().flat_map(|&n| (n as u32).to_le_bytes()).collect::<Vec<u8>>(),
            );
        }
        hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    }

    #[inline]
    pub(crate) fn co_cell(&self, cell: usize) -> usize {
        self.co_cell[cell].into()
    }

    /// The cell itself, then its neighbours: all whose genes can conflict with a gene of the cell.
    #[inline]
    pub(crate) fn around(&self, cell: usize) -> impl Iterator<Item = (usize, usize)> {
        std::iter::once((cell, self.co_cell(cell))).chain(self.neighbours(cell))
    }

    /// The other genes that constrain a gene, each with its separation.
    #[inline]
    pub fn gene_neighbours(&self, gene: usize) -> impl Iterator<Item = (usize, usize)> {
        self.around(self.cell_of(gene))
            .flat_map(|(cell, separation)| self.genes_of(cell).map(move |g| (g, separation)))
            .filter(move |&(other, _)| other != gene)
    }

    /// The number of a gene's neighbours: the terms of equation 2.
    #[inline]
    pub(crate) fn degree(&self, gene: usize) -> usize {
        self.degrees[self.cell_of(gene)] as usize
    }

    /// The mean of the genes' degrees, rounded down.
    pub(crate) fn mean_degree(&self) -> u64 {
        2 * self.constraints() / self.genes() as u64
    }

    /// The fewest frequencies that fit a cell's own genes.
    pub(crate) fn co_cell_span(&self, cell: usize) -> usize {
        self.demand(cell).checked_sub(1).map_or(0, |gaps| gaps * self.co_cell(cell) + 1)
    }

    /// Cells that all constrain each other. On a colouring instance, they prove the lower bound.
    pub(crate) fn clique(&self) -> &[usize] {
        &self.bound().clique
    }

    fn bound(&self) -> &bounds::Bound {
        self.bound.get_or_init(|| bounds::find(self))
    }

    #[inline]
    fn links_of(&self, cell: usize) -> &[Link] {
        &self.links[self.first_link[cell] as usize..self.first_link[cell + 1] as usize]
    }
}

/// The frequencies below `k` that are closer than `separation` to `frequency`.
#[inline(always)]
pub(crate) fn too_close(frequency: usize, separation: usize, k: usize) -> Range<usize> {
    (frequency + 1).saturating_sub(separation).min(k)..(frequency + separation).min(k)
}
