//! What every reader needs.

pub use super::options::{Form, Options};
pub use super::text::*;
pub(crate) use crate::error::{Result, refuse};
pub use crate::{Error, limits};
