//! An axis, from data to points on the page.

use crate::output::notation::{brief, significant};

const MOST_STEPS: f64 = 6.0;

pub struct AxisScale {
    /// The ends, and the distance between ticks. These are exponents on a logarithmic axis.
    low: f64,
    high: f64,
    step: f64,
    is_logarithmic: bool,
}

impl AxisScale {
    /// Covers the values, and ends on round numbers.
    pub fn new(values: impl IntoIterator<Item = f64>, is_logarithmic: bool) -> Self {
        let position = |x: f64| if is_logarithmic { exponent(x) } else { x };
        let values: Vec<f64> = values.into_iter().map(position).filter(|x| x.is_finite()).collect();
        let low = values.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let high = values.iter().copied().fold(low, f64::max);
        let is_whole = is_logarithmic || low == high || values.iter().all(|x| x.fract() == 0.0);
        let powers = (if is_whole { 0 } else { -9 }..20).map(|power| 10f64.powi(power));
        let mut steps = powers.flat_map(|power| [power, 2.0 * power, 5.0 * power]);
        let fits = |step: &f64| (high / step).ceil() - (low / step).floor() <= MOST_STEPS;
        let step = steps.find(fits).unwrap_or(high - low);
        let low = (low / step).floor() * step;
        let high = ((high / step).ceil() * step).max(low + step);
        Self { low, high, step, is_logarithmic }
    }

    /// Where a value lies between two ends on the page.
    pub fn at(&self, value: f64, (from, to): (f64, f64)) -> f64 {
        let position = if self.is_logarithmic { exponent(value) } else { value };
        from + (position - self.low) / (self.high - self.low) * (to - from)
    }

    /// The round values, with their labels.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let count = ((self.high - self.low) / self.step).round() as usize;
        let tick = |i: usize| {
            let position = self.low + i as f64 * self.step;
            let value = if self.is_logarithmic { 10f64.powf(position) } else { position };
            // Three digits tell ticks apart only if those are far enough from each other.
            let is_coarse = self.is_logarithmic || self.step >= self.high.abs().max(1e4) / 100.0;
            (value, if is_coarse { brief(value) } else { significant(value, 10) })
        };
        (0..=count).map(tick).collect()
    }
}

/// A count of 0 is drawn at 1.
fn exponent(value: f64) -> f64 {
    if value > 0.0 { value.log10() } else { 0.0 }
}
