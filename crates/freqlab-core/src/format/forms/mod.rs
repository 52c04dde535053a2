//! A reader for each form that a network may have.

pub mod calma;
pub mod cells;
pub mod cost259;
pub mod dimacs;
pub mod dimacs_binary;
pub mod fixed_spectrum;
pub mod market;
pub mod shape;
pub mod tables;
