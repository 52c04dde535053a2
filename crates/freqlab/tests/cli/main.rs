//! The `freqlab` binary, used as a user would. One test binary keeps the build short.

mod architecture;
mod benchmarks;
mod budgets;
mod claims;
mod external;
mod external_planner;
mod file_systems;
mod files;
mod journal;
mod lab;
mod lost_work;
mod own_methods;
mod pinned;
mod planning;
mod release;
mod replay;
mod shards;
mod show;
mod slurm;
mod solve;
mod specs;
mod tables;
mod timing;
mod tuning;
#[cfg(unix)]
mod tutorials;
