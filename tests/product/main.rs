//! The product as scripts and the command line see it.

mod command_line;
mod estimation;
mod language;
mod mistakes;
mod models;
mod modules;
mod panels;
mod papers;
#[cfg(unix)]
mod repl;
mod support;
