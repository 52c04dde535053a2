//! The second half of building a [`Compiled`]: its costs in 32 bits, and its rules.

use std::cmp::Reverse;

use super::layout::{Layout, counts_interference};
use super::{
    BARRED, CoChannel, Compiled, LANES, LargeCosts, Nearby, Reach, Rival, Rule, TOP_TRAFFIC,
    dampened,
};
use crate::planning::{Cost, Pair, Problem};

/// What the costs and weights in one row may add up to.
const ROOM: f64 = (BARRED / 4) as f64;
/// The rivals that a variable keeps, and the most entries in all lists of rivals together.
const RIVALS: usize = 36;
const LISTED_RIVALS: usize = 4_000_000;

/// The rules between two carriers of different cells.
struct Profile {
    /// They may not be nearer than this.
    separation: usize,
    /// They pay their shortfall from this separation.
    soft_separation: usize,
    /// The cost at the distances below each end, and from the end before.
    steps: Vec<(usize, Cost)>,
}

struct Compiler<'a> {
    layout: Layout<'a>,
    /// No plan that matters pays a cost above this, so such a cost can be a hard rule.
    ceiling: Option<Cost>,
    /// Larger costs count only for this much, which leaves more bits for the others.
    cap: Option<Cost>,
    /// The interference that is allowed beyond that of the fixed carriers.
    allowance: Option<Cost>,
    /// Compiled units in one billionth.
    scale: f64,
}

impl Compiled {
    /// Compiles a problem, without its large costs if those are known.
    pub fn new(problem: &Problem, large: Option<&LargeCosts>) -> Self {
        let unavoidable = || problem.score(&problem.network().fixed_plan()).interference;
        let allowance = problem.allowance().map(|most| most.saturating_sub(unavoidable()));
        let (ceiling, cap) = match allowance {
            _ if problem.has_soft_separations() => (None, None),
            Some(left) => (problem.allowance(), Some(left * 2 + Cost::from_billionths(1))),
            None => large.map(|large| (large.value, large.cap)).unzip(),
        };
        let mut layout = Layout::new(problem);
        large.inspect(|large| layout.fix(&large.payers, &large.plan));
        let mut compiler = Compiler { layout, ceiling, cap, allowance, scale: 1.0 };
        compiler.choose_scale();
        compiler.price_values();
        for cell in 0..problem.network().cells() {
            compiler.join_own_carriers(cell);
        }
        for cell in 0..problem.network().cells() {
            compiler.join_neighbours(cell);
        }
        let mut compiled = compiler.layout.compiled;
        compiled.keep_strongest_rivals();
        compiled.cheapest = compiled.costs().filter(|&cost| cost > 0).min().unwrap_or(1);
        compiled
    }

    fn costs(&self) -> impl Iterator<Item = i32> {
        let between = self.rows.iter().flat_map(|row| {
            let co_channel = row.co_channel.iter().map(|link| link.cost);
            let nearby = row.nearby.iter().flat_map(|link| link.costs);
            co_channel.chain(nearby).chain(row.terms.iter().map(|term| term.1))
        });
        between.chain(self.base.iter().copied().filter(|&cost| cost < BARRED))
    }

    pub fn keep_strongest_rivals(&mut self) {
        let most = (LISTED_RIVALS / self.variables.len()).clamp(4, RIVALS);
        for row in &mut self.rows {
            row.rivals.sort_by_key(|rival| (rival.rule == 0, Reverse(rival.cost)));
            row.rivals.truncate(most);
            row.rivals.shrink_to_fit();
        }
        let rival_of = |variable: usize, list: usize| {
            let row = self.row_of(variable);
            let turn = list + variable;
            let none = Rival {
                variable: variable as u32,
                start: row.start as u32,
                apart: u32::MAX,
                ..Rival::default()
            };
            row.rivals.get(turn % row.rivals.len().max(1)).copied().unwrap_or(none)
        };
        let list = |list| (0..self.variables.len()).map(|v| rival_of(v, list)).collect();
        self.rivals = (0..most).map(list).collect();
    }
}

impl Compiler<'_> {
    /// Takes the largest power of ten with which no row can overflow. Short decimals stay exact.
    fn choose_scale(&mut self) {
        let problem = self.layout.problem;
        let network = problem.network();
        let mut dearest = 1.0f64;
        let mut dearest_small = None;
        let mut note = |cost: Cost| {
            dearest = dearest.max(cost.billionths() as f64);
            if cost > Cost::ZERO && Some(cost) != self.cap {
                dearest_small = dearest_small.max(Some(cost));
            }
        };
        let mut most_cost = 1.0f64;
        let mut most_rules = 1;
        for row in &self.layout.compiled.rows {
            let own = self.layout.costs(row).into_iter().flatten().max().unwrap_or_default();
            let mut cost = self.capped(own).billionths() as f64;
            let mut rules = 0;
            note(self.capped(own));
            let variable = &self.layout.compiled.variables[row.variables.start];
            for carrier in [Some(variable.carrier), variable.partner].into_iter().flatten() {
                let cell = network.cell_of(carrier);
                rules += 2 * (network.cell(cell).demand - 1);
                for pair in network.neighbours(cell) {
                    let demand = network.cell(pair.other()).demand;
                    let profile = self.profile(pair, pair.widest_separation());
                    let steps = profile.steps.iter().map(|step| step.1);
                    let highest = steps.fold(Cost::ONE * profile.soft_separation, Cost::max);
                    note(highest);
                    cost += (highest * demand).billionths() as f64;
                    rules += if profile.separation > 0 { demand } else { 0 };
                }
            }
            most_cost = most_cost.max(cost);
            most_rules = most_rules.max(rules);
        }
        let heaviest = 4.0 * most_cost.min(16.0 * dearest) * self.room_for_weights();
        let fullest = 2.0 * most_cost + heaviest * (1 + most_rules) as f64;
        self.scale = libm::exp10(libm::log10(ROOM / fullest).floor());
        let compiled = &mut self.layout.compiled;
        compiled.scale = self.scale;
        let dearest = dearest_small.map_or(dearest, |cost| cost.billionths() as f64);
        compiled.dearest = (dearest * self.scale).max(1.0) as i32;
        compiled.heaviest = (heaviest * self.scale).max(16.0) as i32;
        let allowance = self.allowance.map(|cost| cost.billionths() as f64 * self.scale);
        compiled.allowance = allowance.map(|allowance| (allowance + 1e-3) as i64);
    }

    /// Under an allowance, unequal weights need prices this many times as high.
    fn room_for_weights(&self) -> f64 {
        let network = self.layout.problem.network();
        let weights = (0..network.cells()).map(|cell| network.cell(cell).weight.billionths());
        let weights = weights.filter(|&weight| weight > 0 && self.allowance.is_some());
        let ratio = weights.clone().max().zip(weights.min()).map(|(a, b)| a as f64 / b as f64);
        ratio.map_or(1.0, |ratio| (dampened(ratio) / 4.0).max(1.0))
    }

    fn capped(&self, cost: Cost) -> Cost {
        self.cap.map_or(cost, |cap| cost.min(cap))
    }

    /// A cost in compiled units. Only no cost becomes 0.
    fn units(&self, cost: Cost) -> i32 {
        let units = self.capped(cost).billionths() as f64 * self.scale;
        // Rounding down could take a plan over its allowance unseen.
        let units = if self.allowance.is_some() { (units - 1e-6).ceil() } else { units.round() };
        (units as i32).max(i32::from(cost > Cost::ZERO))
    }

    fn price_values(&mut self) {
        let network = self.layout.problem.network();
        let weight_of = |carrier| network.cell(network.cell_of(carrier)).weight.billionths() as f64;
        let top_weight = (0..network.carriers()).map(weight_of).fold(1.0, f64::max);
        let mut base = vec![BARRED; LANES];
        for index in 0..self.layout.compiled.rows.len() {
            let row = &self.layout.compiled.rows[index];
            let costs = self.layout.costs(row);
            base.extend(costs.iter().map(|cost| cost.map_or(BARRED, |cost| self.units(cost))));
            let mut open = (0..row.values).filter(|&value| costs[value].is_some());
            let first = open.next().unwrap_or(row.unserved());
            let only = open.next().is_none().then_some(first);
            base.resize(base.len().next_multiple_of(LANES), BARRED);

            let compiled = &mut self.layout.compiled;
            for variable in compiled.rows[index].variables.clone() {
                let own = &mut compiled.variables[variable];
                own.fixed = own.fixed.or(only);
                compiled.movable.extend(own.fixed.is_none().then_some(variable));
                if compiled.allowance.is_some() {
                    let weights =
                        [Some(own.carrier), own.partner].map(|c| c.map_or(0.0, weight_of));
                    compiled.rows[index].traffic =
                        weights.map(|w| (w / top_weight * TOP_TRAFFIC).ceil() as i64);
                }
            }
        }
        base.extend([BARRED; LANES]);
        self.layout.compiled.base = base;
    }

    fn profile(&self, pair: Pair<'_>, separation: usize) -> Profile {
        let problem = self.layout.problem;
        let mut profile = Profile { separation, soft_separation: 0, steps: vec![] };
        if problem.has_soft_separations() {
            profile.soft_separation = std::mem::take(&mut profile.separation);
        } else if counts_interference(problem) {
            for (end, cost) in pair.steps() {
                if profile.steps.is_empty() && self.ceiling.is_some_and(|ceiling| cost > ceiling) {
                    profile.separation = profile.separation.max(end);
                } else {
                    profile.steps.push((end, self.capped(cost)));
                }
            }
        }
        profile
    }

    fn join_own_carriers(&mut self, cell: usize) {
        let problem = self.layout.problem;
        let separation = problem.network().cell(cell).co_cell;
        let heads = problem.network().heads(cell);
        let places: Vec<_> = heads.map(|head| self.layout.places[head]).collect();
        for &place in &places {
            if self.layout.compiled.rows[place.0].variables.len() > 1 {
                let rule = self.add_rule(&[[place, place]], separation);
                self.layout.compiled.rows[place.0].own_rule = rule;
                self.layout.compiled.rows[place.0].own_separation = separation;
            }
        }
        if let [control, rest] = places[..] {
            let rule = self.add_rule(&[[control, rest], [rest, control]], separation);
            self.add_rivals([control, rest], 0, rule, separation);
            if problem.allows_unserved() {
                // An unserved control carrier is "too close" to every served carrier of its cell.
                let control = (control.0, self.layout.if_unserved);
                let rest = (rest.0, self.layout.if_served);
                self.add_rule(&[[control, rest], [rest, control]], 1);
            }
        }
    }

    fn join_neighbours(&mut self, cell: usize) {
        let network = self.layout.problem.network();
        let later = network.neighbours(cell).filter(|pair| pair.other() > cell);
        for pair in later.filter(|pair| pair.exact_distance().is_none()) {
            for own in network.heads(cell) {
                for other in network.heads(pair.other()) {
                    let separation =
                        pair.separation(network.is_first(own), network.is_first(other));
                    let places = [self.layout.places[own], self.layout.places[other]];
                    self.join(places, &self.profile(pair, separation));
                }
            }
        }
    }

    fn join(&mut self, [a, b]: [(usize, usize); 2], profile: &Profile) {
        let sides = [[a, b], [b, a]];
        let rule = match profile.separation {
            0 => 0,
            separation => self.add_rule(&sides, separation),
        };
        let steps: Vec<_> = profile.steps.iter().map(|step| (step.0, self.units(step.1))).collect();
        let slope = self.units(Cost::ONE);
        let cost_at = |distance| {
            let shortfall = profile.soft_separation.saturating_sub(distance) as i32;
            steps.iter().find(|step| distance < step.0).map_or(slope * shortfall, |step| step.1)
        };
        let end = steps.last().map_or(profile.soft_separation, |step| step.0);
        let is_on_band = a.1 == 0 && b.1 == 0;
        for side in sides {
            let reach = self.reach(side, end);
            let start = reach.start;
            let mut terms = vec![];
            for (index, &(end, cost)) in steps.iter().enumerate() {
                let beyond = steps.get(index + 1).map_or(0, |step| step.1);
                terms.push((self.reach(side, end), cost - beyond));
            }
            let row = &mut self.layout.compiled.rows[side[0].0];
            match end {
                0 => {}
                1 if is_on_band => row.co_channel.push(CoChannel { start, cost: cost_at(0) }),
                2 if is_on_band => {
                    row.nearby.push(Nearby { start, costs: [1, 0, 1, 2].map(cost_at) })
                }
                _ if steps.is_empty() => {
                    row.terms.push((Reach { deepest: end as i32, ..reach }, slope))
                }
                _ => row.terms.extend(terms),
            }
        }
        let apart = end.max(profile.separation);
        if apart > 0 {
            // The opposite ends of two links do not meet when the links have the same value.
            self.add_rivals([a, b], if a.1 == b.1 { cost_at(0) } else { 0 }, rule, apart);
        }
    }

    fn reach(&self, [from, to]: [(usize, usize); 2], separation: usize) -> Reach {
        let row = &self.layout.compiled.rows[to.0];
        let is_on_band = from.1 == 0 && to.1 == 0;
        Reach {
            row: to.0 as u32,
            start: row.start as u32,
            values: row.values as u32,
            from: from.1 as u32,
            to: to.1 as u32,
            separation: separation as i32,
            deepest: 1,
            radius: if is_on_band { separation.saturating_sub(1) as u32 } else { u32::MAX / 2 },
        }
    }

    fn add_rule(&mut self, sides: &[[(usize, usize); 2]], separation: usize) -> usize {
        let sides: Vec<_> = sides.iter().map(|&s| (s[0].0, self.reach(s, separation))).collect();
        let compiled = &mut self.layout.compiled;
        let rule = compiled.rules.len();
        sides.iter().for_each(|&(row, reach)| compiled.rows[row].rules.push((reach, rule)));
        compiled.rules.push(Rule { sides });
        rule
    }

    /// Only variables whose values mean the same can swap them.
    fn add_rivals(&mut self, places: [(usize, usize); 2], cost: i32, rule: usize, apart: usize) {
        let [a, b] = places.map(|place| place.0);
        let Compiled { rows, variables, .. } = &mut self.layout.compiled;
        if rows[a].axes != rows[b].axes {
            return;
        }
        for [own, other] in [[a, b], [b, a]] {
            let start = rows[other].start as u32;
            let own_rule = rows[other].own_rule as u32;
            for variable in rows[other].variables.clone().filter(|&v| variables[v].fixed.is_none())
            {
                let variable = variable as u32;
                let rivals = &mut rows[own].rivals;
                // A duplex link can have up to four rules with another.
                match rivals.iter_mut().rev().take(8).find(|rival| rival.variable == variable) {
                    Some(known) => known.cost += cost,
                    None => rivals.push(Rival {
                        variable,
                        start,
                        cost,
                        rule: rule as u32,
                        own_rule,
                        apart: apart as u32,
                    }),
                }
            }
        }
    }
}
