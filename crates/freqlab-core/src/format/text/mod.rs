//! From bytes to text, and from a field to a number, a name or a heading.

mod decode;
pub mod foreign;
mod headings;
mod names;
mod number;
mod quote;

pub use {decode::*, headings::*, names::*, number::*, quote::*};
