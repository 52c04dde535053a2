//! The library, as a user's program sees it. One test binary keeps the build short.

mod default_solver;
#[cfg(unix)]
mod exact;
mod formats;
mod protocol;
mod real_networks;
mod solvers;
