//! The default of every setting. The solvers and the command line both read them here.
//!
//! A setting that is an enum, such as [`Selection`](super::Selection), has its [`Default`].

/// The individuals of [`Ga`](super::Ga).
pub const POPULATION: usize = 50;
/// Pc, the share of the population that is crossed in a generation.
pub const CROSSOVER_RATE: f64 = 0.4;
/// Pm, the share of the population that is mutated in a generation.
pub const MUTATION_RATE: f64 = 0.1;
/// The share of the population that survives elitist selection.
pub const ELITE_RATE: f64 = 0.5;
/// The individuals in a tournament.
pub const TOURNAMENT_SIZE: usize = 2;
/// The probability that an offspring worse than its parent replaces it.
pub const ACCEPT_WORSE: f64 = 1.0;
/// The probability that [`Uniform`](super::Uniform) crossover exchanges a gene.
pub const SWAP_PROBABILITY: f64 = 0.5;

/// A move of [`Tabu`](super::Tabu) is tabu for a random number of iterations below this.
pub const TENURE: usize = 10;
/// A move is tabu for this much longer per gene in conflict.
pub const TENURE_FACTOR: f64 = 0.6;
/// The iterations of local search that each child of [`Memetic`](super::Memetic) gets.
pub const LOCAL_ITERATIONS: u64 = 8000;
/// The members of its population.
pub const MEMETIC_POPULATION: usize = 2;
/// The times that it mutates a child, for each gene.
pub const MUTATION_STRENGTH: f64 = 0.05;
/// The share of the genes in which [diverse](super::Survival::Diverse) members differ at first.
pub const DISTANCE: f64 = 0.3;
/// The share of the genes in a [`Region`](super::Region).
pub const REGION_SHARE: f64 = 0.5;
/// How far back towards its first temperature an [`Annealer`](crate::planning::Annealer) takes a child.
pub const REHEAT: f64 = 0.5;
/// The times that it looks at each carrier of a child.
pub const CHILD_SWEEPS: u64 = 200;

/// The most plans in the population of the planner [`Auto`](crate::planning::Auto).
pub const AUTO_POPULATION: usize = 24;
/// The share of its children that come from a crossover.
pub const AUTO_CROSSOVER_RATE: f64 = 0.1;

/// The first temperature of [`Annealing`](super::Annealing), in conflicts.
pub const START_TEMPERATURE: f64 = 0.4;
/// Its last temperature.
pub const END_TEMPERATURE: f64 = 0.1;
/// The iterations that one cooling takes.
pub const COOLING: u64 = 5_000_000;

/// How far above the optimum the paper's descent starts.
pub const DESCENT_EXCESS: usize = 12;
/// The most tries that a descent makes at one K.
pub const DESCENT_TRIES: usize = 5;

/// The generations in a try of the genetic algorithm, where a spec gives no budget.
pub const GENERATIONS: u64 = 20_000;
/// The same for the moves of a local search. Annealing gets one [`COOLING`].
pub const MOVES: u64 = 1_000_000;
/// The same for the dead ends of the exact method.
pub const DEAD_ENDS: u64 = 100_000;
