//! Lets the operators of [`crate::solver`] work on carriers, so that each is written once.

pub mod mutation;
mod outline;

pub use outline::outline;
