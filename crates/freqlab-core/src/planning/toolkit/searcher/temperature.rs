//! Finds the temperatures that matter, by watching the cost fall in a quick annealing.

use super::Searcher;
use super::anneal::Cooling;
use super::visits::Visits;
use crate::Random;

/// The share of the budget that it may take.
const SHARE: f64 = 0.25;
/// What the temperature is multiplied by after a stage: as a rule, while the plan is molten, and once
/// the share of the budget is spent.
const STEP: f64 = 0.9;
const MOLTEN_STEP: f64 = 0.75;
const LATE_STEP: f64 = 0.5;
/// The share of its weight that a broken rule gains in a stage.
const GROWTH: f64 = 0.1;
/// The cost per degree is past its peak once it has fallen to this share of the peak.
const PAST_PEAK: f64 = 0.75;
/// Little is left to gain once the cost is within this share of the last one.
const LITTLE: f64 = 0.03;
/// The cold end is read from the curve at no less than the hot one divided by this.
const WIDEST: f64 = 20.0;
/// What the molten, the hot and the cold temperature that are read from the curve are multiplied by.
const MOLTEN: f64 = 0.5;
const HOT: f64 = 1.6;
const COLD: f64 = 0.8;
/// The soft costs never need a start above this share of the dearest one.
const HOTTEST: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
pub struct Temperatures {
    /// For a long annealing.
    pub cooling: Cooling,
    /// Here even the dearest costs let a variable move.
    molten: f64,
}

impl Temperatures {
    /// A cooling that starts anywhere from cold to molten.
    pub fn any_cooling(&self, random: &mut Random) -> Cooling {
        let cold = self.cooling.cold;
        Cooling { hot: cold * libm::pow(self.molten / cold, random.unit()), ..self.cooling }
    }
}

impl Searcher<'_, '_> {
    /// Anneals quickly from the dearest cost down to the cheapest.
    pub fn calibrate(&mut self) -> Temperatures {
        let compiled = self.compiled;
        let cold = f64::from(compiled.cheapest) / 10.0;
        let all = Cooling { hot: f64::from(compiled.dearest), cold, frozen: cold };
        let until = self.progress() + SHARE;
        let visits = Visits::new(&compiled.movable, &self.state);
        let mut record = None;
        let mut curve = vec![];
        let mut temperature = all.hot;
        self.reweigh(|_| 2 * compiled.dearest);
        while temperature > all.cold && self.search.stop_now().is_none() {
            let before = self.state.values().to_vec();
            self.stage(&visits, temperature, &mut record);
            self.weigh_broken_rules(&compiled.movable, GROWTH);
            curve.push((temperature, self.state.cost() as f64));
            // Little is learnt while nearly every variable moves, and moves are slow.
            let kept =
                compiled.movable.iter().filter(|&&v| self.state.values()[v] == before[v]).count();
            let is_molten = 4 * kept < compiled.movable.len();
            temperature *= if self.progress() > until {
                LATE_STEP
            } else if is_molten {
                MOLTEN_STEP
            } else {
                STEP
            };
        }
        let last = self.state.cost() as f64;
        self.freeze(&compiled.movable, &mut record);
        self.report();
        useful_part(&curve, last, all)
    }
}

/// The part of a curve of temperatures and costs in which the plan takes its shape.
///
/// It begins once the cost above the last, per degree, has passed its peak. It ends when little of
/// that cost is left.
fn useful_part(curve: &[(f64, f64)], last: f64, all: Cooling) -> Temperatures {
    let smooth = |at: usize| {
        let around = &curve[at.saturating_sub(2)..curve.len().min(at + 3)];
        let mean = |f: &dyn Fn(&(f64, f64)) -> f64| {
            around.iter().map(f).sum::<f64>() / around.len() as f64
        };
        (curve[at].0, mean(&|point| point.1 - last), mean(&|point| (point.1 - last) / point.0))
    };
    let mut peak = 0.0f64;
    let mut points = (0..curve.len()).map(smooth);

    let hot = points.find(|&(_, _, per_degree)| {
        peak = peak.max(per_degree);
        per_degree < PAST_PEAK * peak
    });
    let hot = (hot.map_or(all.hot, |point| point.0) * HOT).min(HOTTEST * all.hot);
    let cold = points.find(|&(_, excess, _)| excess <= LITTLE * last).map_or(0.0, |point| point.0);
    let cold = (cold.max(hot / WIDEST).max(all.cold) * COLD).min(hot / 2.0);
    let cooling = Cooling { hot, cold, frozen: all.cold.clamp(cold / 100.0, cold) };
    let molten = (0..curve.len()).map(smooth).find(|point| point.2 >= PAST_PEAK * peak);
    Temperatures { cooling, molten: molten.map_or(hot, |point| hot.max(point.0 * MOLTEN)) }
}
