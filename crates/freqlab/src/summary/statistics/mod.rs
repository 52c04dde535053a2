//! The statistics, held to SciPy and statsmodels by `pinned.json`.

#[cfg(test)]
mod tests;

use statrs::distribution::{ChiSquared, Continuous, ContinuousCDF, Normal, StudentsT};

/// The level of every test. Intervals cover 1 − `ALPHA`.
pub const ALPHA: f64 = 0.05;

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let upper = *values.get(values.len() / 2)?;
    Some(f64::midpoint(values[(values.len() - 1) / 2], upper))
}

/// Student's t for the mean of paired differences.
pub struct MeanDifference {
    pub mean: f64,
    standard_error: f64,
    count: usize,
    t: StudentsT,
}

impl MeanDifference {
    /// `None` for fewer than two differences.
    pub fn new(differences: &[f64]) -> Option<Self> {
        let (count, mean) = (differences.len(), mean(differences));
        let t = StudentsT::new(0.0, 1.0, count as f64 - 1.0).ok()?;
        let variance =
            differences.iter().map(|d| (d - mean).powi(2)).sum::<f64>() / (count - 1) as f64;
        Some(Self { mean, standard_error: (variance / count as f64).sqrt(), count, t })
    }

    pub fn interval(&self) -> (f64, f64) {
        let reach = self.t.inverse_cdf(1.0 - ALPHA / 2.0) * self.standard_error;
        (self.mean - reach, self.mean + reach)
    }

    /// The one-sided p-value for "the true mean is below `bound`".
    pub fn p_below(&self, bound: f64) -> f64 {
        self.p_positive(bound - self.mean)
    }

    pub fn p_above(&self, bound: f64) -> f64 {
        self.p_positive(self.mean - bound)
    }

    /// Two one-sided tests (TOST) for "the true mean is within `margin` of 0".
    pub fn p_within(&self, margin: f64) -> f64 {
        self.p_above(-margin).max(self.p_below(margin))
    }

    fn p_positive(&self, gap: f64) -> f64 {
        const ROUNDING: f64 = 1e-9;
        if self.standard_error > ROUNDING {
            self.t.sf(gap / self.standard_error)
        } else if gap > ROUNDING {
            // With no spread, t would be infinite. The sign test claims only what the count allows.
            0.5f64.powi(self.count as i32)
        } else {
            1.0
        }
    }
}

/// Holm's adjustment of a family of p-values.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut adjusted, mut highest) = (vec![0.0; order.len()], 0.0f64);
    for (smaller, &i) in order.iter().enumerate() {
        highest = highest.max((order.len() - smaller) as f64 * p_values[i]);
        adjusted[i] = highest.min(1.0);
    }
    adjusted
}

/// Wilson's interval for a success rate.
pub fn wilson(successes: usize, tries: usize) -> (f64, f64) {
    let (z, s, n) =
        (Normal::standard().inverse_cdf(1.0 - ALPHA / 2.0), successes as f64, tries as f64);
    let end = |side: f64| {
        (s + z * z / 2.0 + side * z * (s * (n - s) / n + z * z / 4.0).sqrt()) / (n + z * z)
    };
    (if successes == 0 { 0.0 } else { end(-1.0) }, if successes == tries { 1.0 } else { end(1.0) })
}

/// The mean rank of each column within the rows, and Friedman's p-value corrected for ties.
/// `None` if every row is one tie.
pub fn friedman(rows: &[Vec<f64>]) -> Option<(Vec<f64>, f64)> {
    let (n, k) = (rows.len() as f64, rows.first()?.len());
    let (centre, mut sums, mut spread) = ((k + 1) as f64 / 2.0, vec![0.0; k], 0.0);
    for row in rows {
        let mut sorted = row.clone();
        sorted.sort_by(f64::total_cmp);
        for (sum, value) in sums.iter_mut().zip(row) {
            let rank = (sorted.partition_point(|v| v < value)
                + sorted.partition_point(|v| v <= value)
                + 1) as f64
                / 2.0;
            *sum += rank;
            spread += (rank - centre).powi(2);
        }
    }
    let between: f64 = sums.iter().map(|sum| (sum - n * centre).powi(2)).sum();
    let chi_squared = ChiSquared::new(k as f64 - 1.0).ok().filter(|_| spread > 0.0)?;
    Some((
        sums.iter().map(|sum| sum / n).collect(),
        chi_squared.sf((k - 1) as f64 * between / spread),
    ))
}

/// Nemenyi's critical difference between two of `k` mean ranks over `n` rows.
pub fn critical_difference(k: usize, n: usize) -> f64 {
    const STEP: f64 = 0.02;
    let normal = Normal::standard();
    // The chance that the range of k standard normals is below q.
    let range_below = |q: f64| {
        let density =
            |z: f64| normal.pdf(z) * (normal.cdf(z + q) - normal.cdf(z)).powi(k as i32 - 1);
        (-450..=450).map(|i| density(f64::from(i) * STEP)).sum::<f64>() * STEP * k as f64
    };
    let (mut low, mut high) = (0.0, 16.0);
    for _ in 0..40 {
        let middle = f64::midpoint(low, high);
        if range_below(middle) < 1.0 - ALPHA { low = middle } else { high = middle }
    }
    low * ((k * (k + 1)) as f64 / (12 * n) as f64).sqrt()
}
