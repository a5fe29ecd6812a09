//! The product as scripts and the command line see it.

mod architecture;
mod assumptions;
mod bonds;
mod command_line;
mod credit;
mod diffusions;
mod downloads;
mod embedding;
mod estimation;
mod hostile;
mod hybrid;
mod language;
mod limits;
mod manual;
mod mistakes;
mod models;
mod modules;
mod panels;
mod papers;
mod parsers;
mod plots;
mod portfolios;
mod premia;
mod reading;
#[cfg(unix)]
mod repl;
mod saving;
mod scripts;
mod search;
mod shaping;
mod single_name;
mod square_root;
mod studies;
mod support;
mod time;
mod warnings;
