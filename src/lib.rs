//! Yield-curve and credit-risk models, written as their equations and estimated by Kalman filter.
//!
//! The product is a script language; this crate embeds it. `examples/embed.rs` goes on to add a
//! function and to read results as numbers.
//!
//! ```
//! let mut interpreter = spreadlab::Interpreter::new()?;
//! let value = interpreter.eval("example", "vasicek().zero_yield(0, #{ r: 0.03 })")?;
//! assert_eq!(value.as_deref(), Some("0.03"));
//! # Ok::<(), spreadlab::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod error;
mod file_log;
mod interrupt;
mod progress;
mod words;

// Each module uses only those above it.
mod math;

mod data;

mod instruments;

mod model;

mod filter;

mod estimate;

mod inference;

mod study;

mod diffusion;

mod bonds;

mod credit;

mod parts;

mod report;

mod store;

mod script;

mod repl;

mod cli;

#[cfg(feature = "python")]
mod python;

#[cfg(test)]
mod testing;

pub use cli::run_command_line;
pub use error::Error;
pub use repl::run_repl;
pub use script::{Arguments, Interpreter, Value};
