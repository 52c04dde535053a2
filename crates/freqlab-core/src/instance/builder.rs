use std::collections::HashSet;
use std::sync::OnceLock;

use super::{Instance, Link};
use crate::error::refuse;
use crate::{Error, limits};

/// Collects a network piece by piece, and checks each piece against [`limits`].
///
/// ```
/// # use freqlab_core::InstanceBuilder;
/// let mut network = InstanceBuilder::new(2)?;
/// network.demand(0, 2)?.separation(0, 0, 3)?.separation(0, 1, 2)?;
/// assert_eq!(network.build()?.lower_bound(), 5);
/// # Ok::<(), freqlab_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct InstanceBuilder {
    demands: Vec<usize>,
    genes: usize,
    co_cell: Vec<u16>,
    edges: Vec<(u32, Link)>,
    names: Option<Vec<String>>,
    pub(crate) optimum: Option<usize>,
}

impl InstanceBuilder {
    /// A network of this many cells, each with demand 1 and no neighbours.
    pub fn new(cells: usize) -> Result<Self, Error> {
        if !(1..=limits::CELLS).contains(&cells) {
            refuse!("{cells} cells: a network has from 1 to the limit of {}", limits::CELLS);
        }
        let demands = vec![1; cells];
        let co_cell = vec![1; cells];
        Ok(Self { demands, genes: cells, co_cell, edges: vec![], names: None, optimum: None })
    }

    /// Sets how many frequencies a cell needs.
    pub fn demand(&mut self, cell: usize, demand: usize) -> Result<&mut Self, Error> {
        self.check(cell)?;
        if demand > limits::FREQUENCIES {
            refuse!("a demand of {demand} is over the limit of {}", limits::FREQUENCIES);
        }
        let genes = self.genes - self.demands[cell] + demand;
        if genes > limits::GENES {
            refuse!("the demands add up to more than the limit of {} genes", limits::GENES);
        }
        self.genes = genes;
        self.demands[cell] = demand;
        Ok(self)
    }

    /// Requires a separation between two cells, or within one. Of several, the largest holds.
    pub fn separation(&mut self, a: usize, b: usize, at_least: usize) -> Result<&mut Self, Error> {
        self.check(a)?;
        self.check(b)?;
        if at_least > limits::SEPARATION {
            refuse!("a separation of {at_least} is over the limit of {}", limits::SEPARATION);
        }
        if self.edges.len() >= 2 * limits::EDGES {
            refuse!("the network has more than the limit of {} edges", limits::EDGES);
        }
        let separation = at_least as u16;
        if a == b {
            self.co_cell[a] = self.co_cell[a].max(separation);
        } else if separation > 0 {
            self.edges.push((a as u32, Link { cell: b as u32, separation }));
            self.edges.push((b as u32, Link { cell: a as u32, separation }));
        }
        Ok(self)
    }

    /// Names the cells, in order. Plans then use these names.
    pub fn names(&mut self, names: Vec<String>) -> Result<&mut Self, Error> {
        let distinct: HashSet<&String> = names.iter().filter(|name| !name.is_empty()).collect();
        if names.len() != self.demands.len() || distinct.len() != names.len() {
            refuse!("give each of the {} cells a name of its own", self.demands.len());
        }
        self.names = Some(names);
        Ok(self)
    }

    /// The finished network.
    pub fn build(mut self) -> Result<Instance, Error> {
        if self.genes == 0 {
            refuse!("every demand is 0: give at least one cell a demand");
        }
        self.edges.sort_unstable_by_key(|&(from, to)| (from, to.cell, !to.separation));
        self.edges.dedup_by_key(|&mut (from, to)| (from, to.cell));
        let starts = (0..=self.demands.len() as u32)
            .map(|cell| self.edges.partition_point(|&(from, _)| from < cell) as u32);
        let instance = Instance {
            first_link: starts.collect(),
            links: self.edges.into_iter().map(|(_, link)| link).collect(),
            co_cell: self.co_cell,
            names: self.names,
            optimum: self.optimum,
            first_gene: vec![],
            cell_of: vec![],
            degrees: vec![],
            constraints: 0,
            bound: OnceLock::new(),
            has_wide_separations: OnceLock::new(),
        }
        .count_genes(|cell| self.demands[cell]);

        if instance.constraints > limits::CONSTRAINTS {
            let count = instance.constraints;
            let limit = limits::CONSTRAINTS;
            refuse!("{count} constraints between genes are over the limit of {limit}");
        }
        let too_wide = |&cell: &usize| instance.co_cell_span(cell) > limits::FREQUENCIES;
        if let Some(cell) = (0..instance.cells()).find(too_wide) {
            refuse!(
                "cell {} alone needs {} frequencies, over the limit of {}: lower its demand or \
                 its co-cell separation",
                instance.cell_name(cell),
                instance.co_cell_span(cell),
                limits::FREQUENCIES
            );
        }
        Ok(instance)
    }

    fn check(&self, cell: usize) -> Result<(), Error> {
        if cell >= self.demands.len() {
            refuse!("there is no cell with index {cell} among {} cells", self.demands.len());
        }
        Ok(())
    }
}

impl Instance {
    /// The same separations with other demands, which the caller keeps within the limits.
    pub(crate) fn with_demands(&self, demand: impl Fn(usize) -> usize) -> Self {
        let (bound, has_wide_separations) = Default::default();
        Self { optimum: None, bound, has_wide_separations, ..self.clone() }.count_genes(demand)
    }

    fn count_genes(mut self, demand: impl Fn(usize) -> usize) -> Self {
        self.first_gene = vec![0];
        self.cell_of = vec![];
        for cell in 0..self.cells() {
            self.cell_of.extend(std::iter::repeat_n(cell as u32, demand(cell)));
            self.first_gene.push(self.cell_of.len() as u32);
        }
        let reach = |cell| self.around(cell).map(|(other, _)| demand(other) as u32).sum::<u32>();
        self.degrees = (0..self.cells()).map(|cell| reach(cell).saturating_sub(1)).collect();
        self.constraints = (0..self.genes()).map(|g| self.degree(g) as u64).sum::<u64>() / 2;
        self
    }
}
