//! The general model as the operators see it. A gene is a carrier, and the frequencies number its
//! options from the lowest channel up. If a carrier may go unserved, that is the highest frequency.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::compiled::NOWHERE;
use super::individual::Individual;
use super::links::Links;
use super::round::{charge, minds_interference};
use super::{Round, Scale};
use crate::error::refuse;
use crate::instance::Frequency;
use crate::planning::{Assignment, Channel, Cost, Objective, Problem, Rank};
use crate::solver::Fitness;
use crate::solver::space::{SearchSpace, Symmetry};
use crate::{Error, Random, bits};

/// The conflicts that an operator sees on a channel which the carrier may not use.
const CLOSED: usize = u32::MAX as usize;
/// What an operator sees for a broken rule, in typical costs.
const FAULT: f64 = 100.0;

pub struct Space {
    pub problem: Problem,
    /// Whether plans are compared by their faults alone.
    pub seeks_validity: bool,
    /// The channel of each frequency, or `NOWHERE`. One more `NOWHERE` follows, for an empty plan.
    pub channels: Vec<i32>,
    /// The different lists of options, and each carrier's among them.
    lists: Vec<Vec<Frequency>>,
    list_of: Vec<usize>,
    /// The carriers with more than one option, as a list and as a set.
    pub movable: Vec<usize>,
    pub is_movable: Vec<u64>,
    /// Whether a served carrier has nothing to pay or to gain by itself, and none may go unserved.
    pub has_only_pairs: bool,
    scale: OnceLock<Scale>,
    symmetry: OnceLock<Symmetry>,
    links: Arc<OnceLock<Links>>,
}

impl Space {
    /// Refuses a problem that is too large to number. Two numbers are kept for no channel.
    pub fn check(problem: &Problem) -> Result<(), Error> {
        let most = usize::from(Frequency::MAX) - 1;
        if problem.band().len() > most {
            refuse!("a population takes a band of up to {most} channels: narrow it");
        }
        problem.check_size()
    }

    pub fn of(round: &Round<'_, '_>) -> Self {
        let links = round.search.build_once(0, OnceLock::new);
        let options = |carrier| round.options(carrier).to_vec();
        Self {
            links,
            seeks_validity: round.seeks_validity(),
            ..Self::new(round.problem(), options)
        }
    }

    /// With every option that a sum of costs gives its carriers.
    pub fn whole(problem: &Problem) -> Self {
        Self::new(problem, |carrier| problem.options(carrier))
    }

    fn new(problem: &Problem, options: impl Fn(usize) -> Vec<Option<Channel>>) -> Self {
        let carriers = problem.network().carriers();
        let mut numbers = HashMap::new();
        let number = |carrier| {
            let next = numbers.len();
            *numbers.entry(options(carrier)).or_insert(next)
        };
        let list_of: Vec<usize> = (0..carriers).map(number).collect();
        let place = |option: &Option<Channel>| (option.is_none(), *option);
        let mut all: Vec<_> = numbers.keys().flatten().map(place).collect();
        all.sort_unstable();
        all.dedup();

        let mut lists = vec![vec![]; numbers.len()];
        for (options, number) in numbers {
            let frequency = |option| all.partition_point(|&other| other < place(option));
            lists[number] = options.iter().map(|option| frequency(option) as Frequency).collect();
        }
        let movable: Vec<usize> = (0..carriers).filter(|&c| lists[list_of[c]].len() > 1).collect();
        let mut is_movable = bits::empty(carriers);
        movable.iter().for_each(|&carrier| bits::put(&mut is_movable, carrier, true));
        let channels = all.iter().map(|(_, option)| option.map_or(NOWHERE, i32::from));
        let network = problem.network();
        let is_plain =
            |cell| network.cell(cell).channel_costs.is_empty() && problem.start_of(cell).is_empty();
        Self {
            has_only_pairs: all.iter().all(|(is_unserved, _)| !is_unserved)
                && problem.objective() != Objective::Changes
                && network.fixed_channels().is_empty()
                && (0..network.cells()).all(is_plain),
            problem: problem.clone(),
            seeks_validity: false,
            channels: channels.chain([NOWHERE]).collect(),
            lists,
            list_of,
            movable,
            is_movable,
            scale: OnceLock::new(),
            symmetry: OnceLock::new(),
            links: Arc::default(),
        }
    }

    pub(super) fn links(&self) -> &Links {
        self.links.get_or_init(|| Links::new(&self.problem))
    }

    pub fn scale(&self) -> Scale {
        *self.scale.get_or_init(|| Scale::of(&self.problem))
    }

    pub fn options(&self, carrier: usize) -> &[Frequency] {
        &self.lists[self.list_of[carrier]]
    }

    #[inline]
    pub fn option(&self, frequency: Frequency) -> Option<Channel> {
        self.channels[usize::from(frequency)].try_into().ok()
    }

    /// The channels that are real, in order.
    pub fn served(&self) -> &[i32] {
        let unserved = self.channels.iter().rev().take_while(|&&channel| channel == NOWHERE);
        &self.channels[..self.channels.len() - unserved.count()]
    }

    pub fn plan(&self, genes: &[Frequency]) -> Assignment {
        let channels = genes.iter().map(|&frequency| self.option(frequency)).collect();
        Assignment::new(self.problem.network(), channels).expect("each carrier is a gene")
    }

    /// A plan's genes. A carrier that is on none of its options gets its first.
    pub fn genes_of(&self, plan: &Assignment) -> Vec<Frequency> {
        let served = self.served();
        let gene = |(carrier, option): (usize, &Option<Channel>)| {
            let found = option.map_or(Ok(served.len()), |c| served.binary_search(&c.into()));
            let found = found.ok().map(|frequency| frequency as Frequency);
            found.filter(|&f| self.may_take(carrier, f)).unwrap_or(self.options(carrier)[0])
        };
        plan.channels().iter().enumerate().map(gene).collect()
    }

    /// What a plan with this rank and interference is charged.
    #[inline]
    pub fn charge(&self, rank: Rank, interference: Cost) -> Rank {
        charge(&self.problem, self.seeks_validity, rank, || interference)
    }

    pub fn fitness(&self, cost: Rank) -> Fitness {
        // `Cost::to_f64` rounds better, but is too slow for every child.
        let value = (!self.seeks_validity).then(|| cost.value.billionths() as f64 / 1e9);
        Fitness { conflicts: cost.faults as f64, value }
    }

    /// It is 0, unless that is a real channel.
    fn number_of_unserved(&self) -> usize {
        if self.channels[0] == 0 { usize::from(Channel::MAX) + 1 } else { 0 }
    }

    /// Visits the hard rules that a carrier on a channel breaks with each other one, and their cost.
    fn for_each_hit(
        &self,
        carrier: usize,
        channel: Channel,
        channel_of: impl Fn(usize) -> i32,
        mut visit: impl FnMut(u32, Cost),
    ) {
        let row = self.links().of(carrier);
        for rule in &row.near {
            let distance = channel_of(rule.other as usize).abs_diff(channel.into()) as usize;
            if distance < 2 {
                let (broken, cost) = rule.at(distance);
                visit(broken, cost);
            }
        }
        let visit = |_, broken, cost| visit(broken, cost);
        row.for_each_far_hit(&self.problem, (carrier, channel), channel_of, visit);
    }

    fn find_symmetry(&self) -> Symmetry {
        let network = self.problem.network();
        let served = self.served();
        let k = served.len();
        let cells = || (0..network.cells()).map(|cell| network.cell(cell));
        if self.problem.objective() == Objective::Changes
            || cells().any(|cell| !cell.channel_costs.is_empty())
        {
            return Symmetry::None;
        }
        let pairs = (0..network.cells()).flat_map(|cell| network.neighbours(cell));
        let reach = pairs.map(|pair| pair.reach()).fold(network.widest_distance(), usize::max);
        let is_whole =
            |list: &Vec<Frequency>| list.get(k.max(1) - 1) == Some(&((k.max(1) - 1) as _));
        let is_even = |list: &Vec<Frequency>| {
            let mut real = list.iter().map(|&f| usize::from(f)).filter(|&f| f < k);
            real.all(|f| list.binary_search(&((k - 1 - f) as Frequency)).is_ok())
        };
        if self.lists.iter().all(is_whole)
            && served.windows(2).all(|two| (two[1] - two[0]) as usize >= reach)
            && !network.has_exact_distances()
        {
            Symmetry::Renaming(k)
        } else if self.lists.iter().all(is_even)
            && (0..k).all(|f| served[f] + served[k - 1 - f] == served[0] + served[k - 1])
        {
            Symmetry::Mirror(k)
        } else {
            Symmetry::None
        }
    }
}

impl SearchSpace for Space {
    fn genes(&self) -> usize {
        self.list_of.len()
    }

    fn k(&self) -> usize {
        self.channels.len() - 1
    }

    fn number(&self, frequency: Frequency) -> usize {
        self.option(frequency).map_or(self.number_of_unserved(), usize::from)
    }

    fn find(&self, number: usize) -> Option<Frequency> {
        let served = self.served();
        let unserved = (number == self.number_of_unserved() && served.len() < self.k())
            .then_some(served.len());
        let found = served.binary_search(&number.try_into().ok()?).ok().or(unserved);
        found.map(|frequency| frequency as Frequency)
    }

    fn may_take(&self, gene: usize, frequency: Frequency) -> bool {
        self.options(gene).binary_search(&frequency).is_ok()
    }

    fn random_plan(&self, random: &mut Random) -> Vec<Frequency> {
        let lists = self.list_of.iter().map(|&list| &self.lists[list]);
        lists.map(|options| options[random.below(options.len())]).collect()
    }

    fn alike(&self, gene: usize) -> Range<usize> {
        let alike = self.problem.network().alike(gene);
        // A fixed carrier has options of its own.
        let shares_options = alike.clone().all(|other| self.list_of[other] == self.list_of[gene]);
        if shares_options { alike } else { gene..gene + 1 }
    }

    fn symmetry(&self) -> Symmetry {
        *self.symmetry.get_or_init(|| self.find_symmetry())
    }

    fn in_conflict(&self, plan: &[Frequency]) -> Vec<u64> {
        Individual::new(self, plan).in_conflict()
    }

    fn conflicts_at(&self, plan: &[Frequency], gene: usize, frequency: Frequency) -> usize {
        if !self.may_take(gene, frequency) {
            return CLOSED;
        }
        let Some(channel) = self.option(frequency) else { return 1 };
        let mut conflicts = 0;
        let channel_of = |other: usize| self.channels[usize::from(plan[other])];
        self.for_each_hit(gene, channel, channel_of, |broken, cost| {
            conflicts += usize::from(broken > 0 || cost > Cost::ZERO);
        });
        conflicts
    }

    fn cost_at(&self, plan: &[usize], gene: usize, number: usize) -> f64 {
        let problem = &self.problem;
        let cell = problem.network().cell_of(gene);
        let unserved = self.number_of_unserved();
        let channel = |number: usize| if number == unserved { NOWHERE } else { number as i32 };
        let Ok(own) = Channel::try_from(channel(number)) else {
            return self.scale().in_conflicts(problem.network().cell(cell).weight);
        };
        let mut faults = 0;
        let mut interference = problem.network().channel_cost(cell, own);
        self.for_each_hit(
            gene,
            own,
            |other| channel(plan[other]),
            |broken, cost| {
                faults += broken;
                interference += cost;
            },
        );
        let soft = match problem.objective() {
            _ if self.seeks_validity => return faults.into(),
            Objective::Changes => f64::from(!problem.start_of(cell).contains(&own)),
            _ if minds_interference(problem) => self.scale().in_conflicts(interference),
            _ => 0.0,
        };
        FAULT * f64::from(faults) + soft
    }

    fn ties(&self, cell: usize) -> Vec<(usize, f64)> {
        let scale = minds_interference(&self.problem).then(|| self.scale());
        let pairs = self.problem.network().neighbours(cell);
        let ties = pairs.map(|pair| {
            let hard =
                pair.exact_distance().map_or(pair.widest_separation() as f64, |_| FAULT * FAULT);
            let soft = scale.map_or(0.0, |scale| scale.in_conflicts(pair.cost(0) + pair.cost(1)));
            (pair.other(), hard + soft)
        });
        ties.collect()
    }
}
