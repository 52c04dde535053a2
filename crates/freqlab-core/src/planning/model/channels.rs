use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::Error;
use crate::error::refuse;

/// A channel's real number. Distances are differences of these numbers.
pub type Channel = u16;

/// A set of channels, written like `62-69,71,80-124`.
///
/// Commas, semicolons or spaces may part the items. An empty text is the empty set.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Channels {
    /// Both ends of each run, in order, with a gap between runs.
    runs: Vec<(Channel, Channel)>,
}

impl Channels {
    /// The band from 1 to `count`.
    pub fn first(count: usize) -> Result<Self, Error> {
        match Channel::try_from(count) {
            Ok(last) if last > 0 => Ok((1..=last).into()),
            _ => refuse!("{count} frequencies: use from 1 to the limit of {}", Channel::MAX),
        }
    }

    /// The channels in rising order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Channel> + Clone {
        self.runs.iter().flat_map(|&(low, high)| low..=high)
    }

    /// How many channels there are.
    pub fn len(&self) -> usize {
        self.runs.iter().map(|&(low, high)| usize::from(high - low) + 1).sum()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// The lowest channel.
    pub fn lowest(&self) -> Option<Channel> {
        self.runs.first().map(|run| run.0)
    }

    /// The highest channel.
    pub fn highest(&self) -> Option<Channel> {
        self.runs.last().map(|run| run.1)
    }

    /// Whether the channel is in the set.
    pub fn contains(&self, channel: Channel) -> bool {
        let at = self.runs.partition_point(|run| run.1 < channel);
        self.runs.get(at).is_some_and(|run| run.0 <= channel)
    }

    /// The channels in either set.
    pub fn union(&self, other: &Self) -> Self {
        Self::from_runs([&self.runs[..], &other.runs].concat())
    }

    /// The channels in both sets.
    pub fn intersection(&self, other: &Self) -> Self {
        self.without(&other.complement())
    }

    /// The channels that are not in `other`.
    pub fn without(&self, other: &Self) -> Self {
        self.complement().union(other).complement()
    }

    /// As many of the channels as can be `separation` apart, each as low as it can be.
    pub(crate) fn spaced(&self, separation: usize) -> impl Iterator<Item = Channel> {
        let mut next = 0;
        self.iter().filter(move |&channel| {
            let fits = usize::from(channel) >= next;
            if fits {
                next = usize::from(channel) + separation;
            }
            fits
        })
    }

    /// The first and the last channel of each unbroken run.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (Channel, Channel)> {
        self.runs.iter().copied()
    }

    fn complement(&self) -> Self {
        let mut runs = vec![];
        let mut next = Some(0);
        for &(low, high) in &self.runs {
            runs.extend(next.filter(|&next| next < low).map(|next| (next, low - 1)));
            next = high.checked_add(1);
        }
        runs.extend(next.map(|next| (next, Channel::MAX)));
        Self { runs }
    }

    pub(crate) fn from_runs(mut runs: Vec<(Channel, Channel)>) -> Self {
        runs.retain(|(low, high)| low <= high);
        runs.sort_unstable();
        runs.dedup_by(|next, run| {
            let joins = next.0 <= run.1.saturating_add(1);
            if joins {
                run.1 = run.1.max(next.1);
            }
            joins
        });
        runs.shrink_to_fit();
        Self { runs }
    }
}

impl From<RangeInclusive<Channel>> for Channels {
    fn from(range: RangeInclusive<Channel>) -> Self {
        Self::from_runs(vec![range.into_inner()])
    }
}

impl FromIterator<Channel> for Channels {
    fn from_iter<I: IntoIterator<Item = Channel>>(channels: I) -> Self {
        Self::from_runs(channels.into_iter().map(|channel| (channel, channel)).collect())
    }
}

impl FromStr for Channels {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        // A spreadsheet or a word processor may put a longer dash, or spaces around it.
        let text = text.split(['-', '–']).map(str::trim).collect::<Vec<_>>().join("-");
        let items = text.split(|c: char| c == ',' || c == ';' || c.is_whitespace());
        let runs = items.filter(|item| !item.is_empty()).map(|item| {
            let (low, high) = item.split_once('-').unwrap_or((item, item));
            match (low.parse::<Channel>(), high.parse::<Channel>()) {
                (Ok(low), Ok(high)) if low <= high => Ok((low, high)),
                (Ok(low), Ok(high)) => refuse!("`{low}-{high}` runs backwards: write {high}-{low}"),
                _ => refuse!(
                    "`{}` is not a channel or a range: write numbers from 0 to {}, as in 62-69,75",
                    super::cost::shown(item),
                    Channel::MAX
                ),
            }
        });
        Ok(Self::from_runs(runs.collect::<Result<_, _>>()?))
    }
}

impl fmt::Display for Channels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let run = |&(low, high): &(Channel, Channel)| match low == high {
            true => low.to_string(),
            false => format!("{low}-{high}"),
        };
        f.pad(&self.runs.iter().map(run).collect::<Vec<_>>().join(","))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn text_is_read_and_written() {
        let channels: Channels = "75 - 77; 70,71 76,0".parse().unwrap();
        assert_eq!(channels.to_string(), "0,70-71,75-77");
        for bad in ["9-3", "-3", "3-", "1-2-3", "65536", "x", "1.5"] {
            assert!(bad.parse::<Channels>().is_err(), "{bad}");
        }
    }

    #[test]
    fn set_operations_agree_with_membership() {
        let mut random = Random::new(1);
        let all = || (0..8).chain(Channel::MAX - 7..=Channel::MAX);
        for _ in 0..200 {
            let a: Channels = all().filter(|_| random.chance(0.5)).collect();
            let b: Channels = all().filter(|_| random.chance(0.5)).collect();
            let by = |keep: fn(bool, bool) -> bool| -> Channels {
                all().filter(|&c| keep(a.contains(c), b.contains(c))).collect()
            };
            assert_eq!(a.union(&b), by(|a, b| a || b));
            assert_eq!(a.intersection(&b), by(|a, b| a && b));
            assert_eq!(a.without(&b), by(|a, b| a && !b));
            assert_eq!(a.len(), a.iter().count());
        }
    }
}
