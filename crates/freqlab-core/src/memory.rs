//! How much more memory the process may take.
//!
//! Passing a cap aborts the process, or has its cgroup kill it. Caps are read from Linux's /proc
//! and /sys. Elsewhere none is seen.

use std::fs::read_to_string;
use std::path::Path;

pub const KIB: u64 = 1024;
pub const MIB: u64 = KIB * KIB;
/// The addresses that a thread reserves for its stack and its heap, whether it uses them or not.
const ADDRESSES_PER_THREAD: u64 = 66 * MIB;

/// The caps on this process, in bytes.
pub struct Caps {
    addresses: Option<u64>,
    data: Option<u64>,
    resident: Option<u64>,
}

/// What is in use and what is left, in bytes.
pub struct Usage {
    pub resident: u64,
    pub spare: u64,
    pub spare_addresses: u64,
}

impl Caps {
    pub fn read() -> Self {
        let limits = read_to_string("/proc/self/limits").unwrap_or_default();
        let cgroups = read_to_string("/proc/self/cgroup").unwrap_or_default();
        Self {
            addresses: number_after("Max address space", &limits),
            data: number_after("Max data size", &limits),
            resident: cgroup_cap(&cgroups, Path::new("/sys/fs/cgroup")),
        }
    }

    /// `None` if there is no cap.
    pub fn usage(&self) -> Option<Usage> {
        self.addresses.or(self.data).or(self.resident)?;
        let status = read_to_string("/proc/self/status").unwrap_or_default();
        let used = |line| KIB * number_after(line, &status).unwrap_or(0);
        let spare = |cap: Option<u64>, line| cap.map_or(u64::MAX, |c| c.saturating_sub(used(line)));
        Some(Usage {
            resident: used("VmRSS:"),
            spare: spare(self.data, "VmData:").min(spare(self.resident, "VmRSS:")),
            spare_addresses: spare(self.addresses, "VmSize:"),
        })
    }
}

/// How many threads fit in memory if each takes so many bytes, beside those that all share.
///
/// It is at least 1, and has no limit where the system does not say.
pub fn threads_that_fit(each: u64, shared: u64) -> usize {
    let machine = read_to_string("/proc/meminfo").unwrap_or_default();
    let free = number_after("MemAvailable:", &machine).map_or(u64::MAX, |free| free * KIB);
    let fit = |spare: u64, each: u64| spare.saturating_sub(shared) / each.max(1);
    let by_caps = Caps::read().usage().map_or(u64::MAX, |usage| {
        fit(usage.spare, each).min(fit(usage.spare_addresses, each + ADDRESSES_PER_THREAD))
    });
    by_caps.min(fit(free, each)).max(1).try_into().unwrap_or(usize::MAX)
}

/// The first word after a line's heading, if it is a number and not `unlimited` or `max`.
fn number_after(heading: &str, text: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(heading))?;
    rest.split_whitespace().next()?.parse().ok()
}

/// The lowest cap of the process's cgroup and of those above it, in version 2 or 1.
fn cgroup_cap(cgroups: &str, root: &Path) -> Option<u64> {
    let files =
        cgroups.lines().filter_map(|line| match line.split_once(':')?.1.split_once(':')? {
            ("", group) => Some((root.to_owned(), group, "memory.max")),
            ("memory", group) => Some((root.join("memory"), group, "memory.limit_in_bytes")),
            _ => None,
        });
    let caps = files.flat_map(|(root, group, file)| {
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        groups.filter_map(move |group| {
            number_after("", &read_to_string(root.join(group).join(file)).ok()?)
        })
    });
    caps.min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_cap_above_the_cgroup_counts() {
        let root = std::env::temp_dir().join(format!("freqlab-cgroup-{}", std::process::id()));
        for (file, cap) in [
            ("job/step/memory.max", "max\n"),
            ("job/memory.max", "500\n"),
            ("memory.max", "900\n"),
            ("memory/job/memory.limit_in_bytes", "700\n"),
        ] {
            std::fs::create_dir_all(root.join(file).parent().unwrap()).unwrap();
            std::fs::write(root.join(file), cap).unwrap();
        }
        let caps = ["0::/job/step", "5:cpu:/job\n4:memory:/job", "5:cpu:/job"]
            .map(|cgroups| cgroup_cap(cgroups, &root));
        std::fs::remove_dir_all(root).unwrap();
        assert_eq!(caps, [Some(500), Some(700), None]);
    }
}
