//! A model or a process as the equations of a paper.

mod of_models;
mod of_processes;
pub(crate) mod set;
