//! A plan, with the price of every value for every variable, kept up to date as variables move.

use fearless_simd::{Level, Simd, dispatch};

use super::kernels::{View, spread, spread_costs};
use super::{BARRED, Compiled, LANES, NOWHERE, Row};
use crate::Random;
use crate::planning::toolkit::mailbox::Move;

/// A price is a soft cost plus a penalty: the weights of the hard rules that the value would break.
#[derive(Clone)]
pub struct State<'m> {
    pub compiled: &'m Compiled,
    pub level: Level,
    /// How often each variable has moved.
    pub moves: Vec<u32>,
    /// The moves that another thread has yet to hear of, if one is listening.
    pub log: Option<Vec<Move>>,
    values: Vec<usize>,
    prices: Vec<i32>,
    penalties: Vec<i32>,
    base: Vec<i32>,
    weights: Vec<i32>,
    /// The plan's soft cost, without what the fixed variables pay among themselves, and its penalty.
    cost: i64,
    penalty: i64,
    /// Under an allowance: the weight that is unserved, and the part of the cost that is for that.
    unserved: i64,
    unserved_cost: i64,
}

impl<'m> State<'m> {
    /// A plan that serves only the fixed variables. Every rule has this weight.
    pub fn new(compiled: &'m Compiled, weight: i32) -> Self {
        let mut state = Self {
            compiled,
            level: crate::vector::level(),
            values: compiled.variables.iter().map(|v| compiled.rows[v.row].unserved()).collect(),
            prices: compiled.base.clone(),
            penalties: vec![0; compiled.base.len()],
            base: compiled.base.clone(),
            weights: vec![0; compiled.rules.len()],
            cost: 0,
            log: None,
            moves: vec![0; compiled.variables.len()],
            penalty: 0,
            unserved: 0,
            unserved_cost: 0,
        };
        for variable in 0..compiled.variables.len() {
            let row = compiled.row_of(variable);
            state.unserved += traffic_lost(compiled, row, row.unserved());
        }
        (1..compiled.rules.len()).for_each(|rule| state.set_weight(rule, weight));
        for (index, variable) in compiled.variables.iter().enumerate() {
            variable.fixed.inspect(|&value| state.assign(index, value));
        }
        let unserved = |&variable: &usize| compiled.base[compiled.row_of(variable).span().end - 1];
        state.cost = compiled.movable.iter().map(unserved).map(i64::from).sum();
        state
    }

    pub fn values(&self) -> &[usize] {
        &self.values
    }

    pub fn weight(&self, rule: usize) -> i32 {
        self.weights[rule]
    }

    /// What the moves make least: the soft cost and the penalty.
    pub fn energy(&self) -> i64 {
        self.cost + self.penalty
    }

    pub fn cost(&self) -> i64 {
        self.cost
    }

    pub fn keeps_rules(&self) -> bool {
        self.penalty == 0
    }

    pub fn is_over_allowance(&self) -> bool {
        self.compiled.allowance.is_some_and(|allowance| self.cost - self.unserved_cost > allowance)
    }

    /// The objective's value in compiled units, give or take a constant, if the plan is valid.
    pub fn value(&self) -> Option<i64> {
        let value = if self.compiled.allowance.is_some() { self.unserved } else { self.cost };
        (self.keeps_rules() && !self.is_over_allowance()).then_some(value)
    }

    /// What a variable pays now.
    #[inline(always)]
    pub fn price(&self, variable: usize) -> i32 {
        let row = self.compiled.row_of(variable);
        self.prices[row.start + self.values[variable]] - self.own_weight(variable)
    }

    /// What a variable would pay for a value.
    pub fn price_at(&self, variable: usize, value: usize) -> i32 {
        self.prices[self.compiled.row_of(variable).start + value] - self.own_share(variable, value)
    }

    /// An entry of the table, with no regard to who asks.
    #[inline(always)]
    pub fn entry(&self, at: usize) -> i32 {
        self.prices[at]
    }

    pub fn breaks_a_rule(&self, variable: usize) -> bool {
        self.penalty_of(variable) > 0
    }

    #[inline]
    fn penalty_of(&self, variable: usize) -> i32 {
        let row = self.compiled.row_of(variable);
        self.penalties[row.start + self.values[variable]] - self.own_weight(variable)
    }

    /// Each of the rules that a variable breaks, and the other variable.
    pub fn clashes(
        &self,
        compiled: &Compiled,
        variable: usize,
    ) -> impl Iterator<Item = (usize, usize)> {
        compiled.row_of(variable).rules.iter().flat_map(move |(reach, rule)| {
            let depth = move |other| reach.depth(&compiled.axes, self.values[variable], other);
            let others = compiled.rows[reach.row as usize].variables.clone();
            others
                .filter(move |&other| other != variable && depth(self.values[other]) > 0)
                .map(|other| (*rule, other))
        })
    }

    #[inline(always)]
    pub fn view(&self, variable: usize) -> View<'_> {
        let row = self.compiled.row_of(variable);
        let vectors = row.values.div_ceil(LANES);
        View {
            prices: &self.prices.as_chunks().0[row.start / LANES..][..vectors],
            channels: &self.compiled.axes.as_chunks().0[row.axes[0] / LANES..][..vectors],
            value: self.values[variable],
            own_separation: row.own_separation as i32,
            own_weight: self.own_weight(variable),
        }
    }

    /// The lowest price of any value but the present one.
    pub fn lowest_other(&self, variable: usize) -> i32 {
        let view = self.view(variable);
        dispatch!(self.level, simd => view.lowest_other(simd))
    }

    /// The cheapest value but the present one, with ties at random, unless all are barred.
    pub fn cheapest_other(&self, variable: usize, random: &mut Random) -> Option<usize> {
        let view = self.view(variable);
        let draw = random.bits() as u16;
        dispatch!(self.level, simd => {
            view.any_within(simd, view.lowest_other(simd).min(BARRED / 2), draw)
        })
    }

    pub fn assign(&mut self, variable: usize, to: usize) {
        let from = self.values[variable];
        if from == to {
            return;
        }
        let row = self.compiled.row_of(variable);
        let own = self.own_share(variable, to) - self.own_weight(variable);
        let change = |table: &[i32]| table[row.start + to] - table[row.start + from] - own;
        self.penalty += i64::from(change(&self.penalties));
        self.cost += i64::from(change(&self.prices) - change(&self.penalties));
        if self.compiled.allowance.is_some() {
            self.unserved +=
                traffic_lost(self.compiled, row, to) - traffic_lost(self.compiled, row, from);
            self.unserved_cost += i64::from(change(&self.base) - change(&self.compiled.base));
        }
        self.moves[variable] = self.moves[variable].wrapping_add(1);
        if let Some(log) = &mut self.log {
            log.push((variable as u32, to as u32));
        }
        self.follow(variable, to);
    }

    /// Moves a variable and updates the prices, but not the totals.
    #[inline(always)]
    pub fn follow(&mut self, variable: usize, to: usize) {
        let row = self.compiled.row_of(variable);
        let from = std::mem::replace(&mut self.values[variable], to);
        dispatch!(self.level, simd => self.move_prices(simd, row, from, to));
    }

    pub fn load(&mut self, values: &[usize]) {
        values.iter().enumerate().for_each(|(variable, &value)| self.assign(variable, value));
    }

    /// Gives a rule another weight, from 1 to [`Compiled::heaviest`].
    pub fn set_weight(&mut self, rule: usize, weight: i32) {
        let compiled = self.compiled;
        let change = weight.clamp(1, compiled.heaviest) - self.weights[rule];
        if change == 0 {
            return;
        }
        let sides = &compiled.rules[rule].sides;
        let penalties = |state: &Self| -> i64 {
            let variables = sides.iter().flat_map(|side| compiled.rows[side.0].variables.clone());
            variables.map(|variable| i64::from(state.penalty_of(variable))).sum()
        };
        let before = penalties(self);
        self.weights[rule] += change;
        for (row, reach) in sides {
            for variable in compiled.rows[*row].variables.clone() {
                let value = self.values[variable];
                let tables = [&mut self.prices[..], &mut self.penalties[..]];
                dispatch!(self.level, simd => spread(simd, tables, &compiled.axes, reach, value, change));
            }
        }
        // Both variables of a broken rule pay for it.
        self.penalty += (penalties(self) - before) / 2;
    }

    /// Each rule that one of these variables breaks grows by this share of its weight, for each clash.
    ///
    /// The rules come from `compiled`, since the state's own may leave out those to the other half.
    pub fn weigh_broken_rules(
        &mut self,
        compiled: &Compiled,
        variables: &[usize],
        growth: f64,
        random: &mut Random,
    ) {
        let culprits = variables.iter().filter(|&&variable| self.breaks_a_rule(variable));
        let clashes = culprits.flat_map(|&variable| self.clashes(compiled, variable));
        let mut rules: Vec<usize> = clashes.map(|(rule, _)| rule).collect();
        rules.sort_unstable();
        for same in rules.chunk_by(usize::eq) {
            let grow = |weight, _| (f64::from(weight) * (1.0 + growth) + random.unit()) as i32;
            self.set_weight(same[0], same.iter().fold(self.weight(same[0]), grow));
        }
    }

    /// Changes what a row's values cost by themselves. `price` gets a value and its compiled price.
    pub fn set_base(&mut self, row: &Row, mut price: impl FnMut(usize, i32) -> i32) {
        let surcharge = |state: &Self| -> i64 {
            let taken = row.variables.clone().map(|variable| row.start + state.values[variable]);
            taken.map(|at| i64::from(state.base[at] - state.compiled.base[at])).sum()
        };
        let before = surcharge(self);
        for (value, at) in row.span().enumerate().filter(|&(_, at)| self.compiled.base[at] < BARRED)
        {
            let price = price(value, self.compiled.base[at]);
            self.prices[at] += price - self.base[at];
            self.base[at] = price;
        }
        let change = surcharge(self) - before;
        self.cost += change;
        self.unserved_cost += change;
    }

    #[inline(always)]
    fn move_prices<S: Simd>(&mut self, simd: S, row: &Row, from: usize, to: usize) {
        let compiled = self.compiled;
        for (value, sign) in [(from, -1), (to, 1)] {
            for (reach, rule) in &row.rules {
                let tables = [&mut self.prices[..], &mut self.penalties[..]];
                spread(simd, tables, &compiled.axes, reach, value, sign * self.weights[*rule]);
            }
            match sign {
                1 => spread_costs::<S, 1>(simd, &mut self.prices, compiled, row, value),
                _ => spread_costs::<S, -1>(simd, &mut self.prices, compiled, row, value),
            }
        }
    }

    /// What a variable adds to the price of its own value.
    #[inline(always)]
    fn own_weight(&self, variable: usize) -> i32 {
        let row = self.compiled.row_of(variable);
        if self.values[variable] == row.unserved() { 0 } else { self.weights[row.own_rule] }
    }

    /// What a variable adds to the price of any value in its own row.
    fn own_share(&self, variable: usize, value: usize) -> i32 {
        let row = self.compiled.row_of(variable);
        let axis = &self.compiled.axes[row.axes[0]..];
        let distance = axis[value].abs_diff(axis[self.values[variable]]);
        if distance < row.own_separation as u32 { self.own_weight(variable) } else { 0 }
    }
}

/// The weight of the carriers that a value leaves unserved.
pub fn traffic_lost(compiled: &Compiled, row: &Row, value: usize) -> i64 {
    let is_lost = |end: &usize| compiled.axes[row.axes[*end] + value] == NOWHERE;
    (0..2).filter(is_lost).map(|end| row.traffic[end]).sum()
}
