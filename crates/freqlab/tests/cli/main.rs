//! The `freqlab` binary, used as a user would. One test binary keeps the build short.

mod architecture;
mod benchmarks;
mod budgets;
mod claims;
mod composed;
mod external;
mod external_planner;
mod extremes;
mod file_systems;
mod files;
/// A user's program for the release at commit 4575176. It only has to compile.
#[allow(dead_code)]
#[path = "../fixtures/programs/own_method.rs"]
mod frozen_method;
mod journal;
mod lab;
mod lost_work;
mod one_door;
mod own_methods;
mod pinned;
mod planning;
mod release;
mod replay;
mod shards;
mod show;
mod slurm;
mod solve;
mod source_hash;
mod specs;
mod tables;
mod timing;
mod tuning;
#[cfg(unix)]
mod tutorials;
