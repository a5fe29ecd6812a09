//! The product as scripts and the command line see it.

mod bonds;
mod command_line;
mod credit;
mod diffusions;
mod downloads;
mod estimation;
mod hybrid;
mod language;
mod mistakes;
mod models;
mod modules;
mod panels;
mod papers;
mod plots;
mod portfolios;
mod reading;
#[cfg(unix)]
mod repl;
mod saving;
mod shaping;
mod single_name;
mod square_root;
mod studies;
mod support;
