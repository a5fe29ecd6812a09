//! The command line.

use std::io::Write;
use std::num::NonZeroU16;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use spreadlab::Interpreter;

/// Yield-curve and credit-risk models. Without a command, opens the REPL.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// A value for the script's arg(NAME, default); may be repeated
    #[arg(long, global = true, value_name = "NAME=VALUE", value_parser = parse_setting)]
    set: Vec<(String, String)>,
    /// Worker threads [default: one for each core]; results do not depend on it
    #[arg(long, global = true, value_name = "N", value_parser = parse_threads)]
    threads: Option<usize>,
}

#[derive(Subcommand)]
enum Command {
    /// Run a script
    Run {
        /// The script, or - for standard input
        file: PathBuf,
    },
    /// Evaluate code and print its value
    Eval {
        #[arg(allow_hyphen_values = true)]
        code: String,
    },
}

fn parse_setting(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        Some((name, value)) if !name.is_empty() => Ok((name.to_owned(), value.to_owned())),
        _ => Err("write it as NAME=VALUE"),
    }
}

fn parse_threads(text: &str) -> Result<usize, &'static str> {
    let threads = text.parse::<NonZeroU16>().ok().filter(|threads| threads.get() <= 1024);
    threads.map(|threads| threads.get().into()).ok_or("give a number from 1 to 1024")
}

fn run(arguments: Arguments) -> Result<(), Box<dyn std::error::Error>> {
    if let Some(threads) = arguments.threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?;
    }
    let mut interpreter = Interpreter::new()?;
    for (name, value) in &arguments.set {
        interpreter.set_arg(name, value);
    }
    match arguments.command {
        None => return Ok(spreadlab::run_repl(interpreter)?),
        Some(Command::Run { file }) if file == Path::new("-") => {
            let code = std::io::read_to_string(std::io::stdin())
                .map_err(|error| format!("cannot read standard input: {error}"))?;
            interpreter.eval("<stdin>", &code)?;
        }
        Some(Command::Run { file }) => interpreter.run_file(&file)?,
        Some(Command::Eval { code }) => {
            if let Some(value) = interpreter.eval("<eval>", &code)? {
                interpreter.print(&value)?;
            }
        }
    }
    for name in interpreter.unread_args() {
        let _ = writeln!(std::io::stderr(), "warning: the script never read `--set {name}`");
    }
    Ok(())
}

fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let _ = writeln!(std::io::stderr(), "error: {error}");
            ExitCode::FAILURE
        }
    }
}
