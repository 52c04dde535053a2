use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul};
use std::str::FromStr;

use super::limits;
use crate::Error;
use crate::error::refuse;

const BILLION: u128 = 1_000_000_000;

/// A number that is 0 or more, with nine decimals. Sums are exact, and so the same on every CPU.
///
/// It prints with the decimals that it needs, or rounded by a precision such as `{:.3}`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cost(u128);

impl Cost {
    /// No cost.
    pub const ZERO: Self = Self(0);
    /// A cost of 1.
    pub const ONE: Self = Self(BILLION);

    /// A whole number.
    pub const fn whole(number: u64) -> Self {
        Self(number as u128 * BILLION)
    }

    /// So many billionths.
    pub const fn from_billionths(billionths: u128) -> Self {
        Self(billionths)
    }

    /// The exact value, in billionths.
    pub const fn billionths(self) -> u128 {
        self.0
    }

    /// The nearest cost to a number from 0 to [`limits::COST`].
    pub fn from_f64(number: f64) -> Result<Self, Error> {
        if !(0.0..=limits::COST as f64).contains(&number) {
            refuse!("{number} is out of range: write a number from 0 to {}", limits::COST);
        }
        // The shortest text that gives this float back is what the user wrote.
        let text = number.abs().to_string();
        let (whole, decimals) = text.split_once('.').unwrap_or((&text, ""));
        let digits = whole.bytes().chain(decimals.bytes().chain([b'0'; 10]).take(10));
        let tenths = digits.fold(0, |sum, digit| 10 * sum + u128::from(digit - b'0'));
        Ok(Self((tenths + 5) / 10))
    }

    /// The nearest float, for statistics and plots.
    pub fn to_f64(self) -> f64 {
        self.to_string().parse().expect("a cost prints as a decimal number")
    }

    /// The count that an objective such as `span` has as its value.
    pub(crate) fn whole_part(self) -> usize {
        (self.0 / BILLION) as usize
    }

    /// The difference, or 0 if `other` is larger.
    pub fn saturating_sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for Cost {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Mul<usize> for Cost {
    type Output = Self;

    fn mul(self, times: usize) -> Self {
        Self(self.0 * times as u128)
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::ZERO, Add::add)
    }
}

impl FromStr for Cost {
    type Err = Error;

    /// Reads `12`, `0.25` or `6e-05`, and rounds it to nine decimals.
    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        // Plain decimals are read exactly, so that whatever a cost prints as gives it back.
        let (whole, decimals) = text.split_once('.').unwrap_or((text, "0"));
        if decimals.len() <= 9
            && decimals.bytes().all(|digit| digit.is_ascii_digit())
            && let (Ok(whole), Ok(part)) = (whole.parse::<u64>(), decimals.parse::<u32>())
        {
            return Ok(
                Self::whole(whole) + Self(u128::from(part * 10u32.pow(9 - decimals.len() as u32)))
            );
        }
        match text.parse::<f64>() {
            Ok(number) if number.is_finite() => Self::from_f64(number),
            _ => refuse!("`{}` is not a number: write one such as 3 or 0.25", shown(text)),
        }
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = f.precision().unwrap_or(9).min(9);
        let step = 10u128.pow(9 - places as u32);
        let rounded = (self.0 + step / 2) / step * step;
        let decimals = format!("{:09}", rounded % BILLION);
        let decimals = match f.precision() {
            Some(_) => &decimals[..places],
            None => decimals.trim_end_matches('0'),
        };
        let point = if decimals.is_empty() { "" } else { "." };
        f.pad_integral(true, "", &format!("{}{point}{decimals}", rounded / BILLION))
    }
}

impl fmt::Debug for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A user's text, cut and escaped to fit in a message.
pub(super) fn shown(text: &str) -> String {
    text.chars().take(40).map(|c| if c.is_control() { '?' } else { c }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_read_exactly() {
        let read = |text: &str| text.parse::<Cost>().map(|cost| cost.to_string());
        for (text, value) in [
            ("0.30", "0.3"),
            ("6e-05", "0.00006"),
            ("2.14648e-05", "0.000021465"),
            (".5", "0.5"),
            ("-0", "0"),
            ("123456789012.123456789", "123456789012.123456789"),
        ] {
            assert_eq!(read(text).unwrap(), value);
        }
        for bad in ["", "-1", "nan", "inf", "1e99", "1,5", "1.+5"] {
            assert!(read(bad).is_err(), "{bad}");
        }
        assert_eq!(format!("{:>6.2}", "1.996".parse::<Cost>().unwrap()), "  2.00");
    }
}
