//! The command line.

mod examples;

use std::ffi::OsString;
use std::io::Write;
use std::num::NonZeroU16;
use std::path::PathBuf;

use clap::{CommandFactory, Parser, Subcommand, ValueHint};
use clap_complete::Shell;
use console::style;

use crate::repl::run_repl;
use crate::script::Interpreter;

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
    /// Stop a script that takes more memory than this [default: 4]
    #[arg(long, global = true, value_name = "GB", value_parser = parse_gigabytes)]
    max_memory: Option<usize>,
}

#[derive(Subcommand)]
enum Command {
    /// Run a script
    Run {
        /// The script, or - for standard input
        #[arg(value_hint = ValueHint::FilePath)]
        file: PathBuf,
    },
    /// Evaluate code and print its value
    Eval {
        #[arg(allow_hyphen_values = true)]
        code: String,
    },
    /// Show the manual on a topic, function or type, or search it
    Doc {
        /// Such as afns, fit.forecast, panel or survival; without any, the topics are listed
        #[arg(value_name = "NAME")]
        words: Vec<String>,
        /// Write the whole reference as Markdown
        #[arg(long, conflicts_with = "words")]
        markdown: bool,
    },
    /// List the bundled studies and lessons, or print one
    Example { name: Option<String> },
    /// Print a script that completes spreadlab's commands in a shell
    Completions { shell: Shell },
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

/// Returns bytes.
fn parse_gigabytes(text: &str) -> Result<usize, &'static str> {
    let gigabytes = text.parse::<f64>().ok().filter(|gigabytes| *gigabytes > 0.0);
    gigabytes.map(|gigabytes| (gigabytes * 1e9) as usize).ok_or("give a positive number")
}

fn run(arguments: Arguments) -> Result<(), Box<dyn std::error::Error>> {
    if let Some(threads) = arguments.threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?;
    }
    let mut interpreter = Interpreter::new()?;
    interpreter.set_fit_to_terminal(true);
    if let Some(bytes) = arguments.max_memory {
        interpreter.set_memory_limit(bytes);
    }
    for (name, value) in &arguments.set {
        interpreter.set_arg(name, value);
    }
    match arguments.command {
        None => return Ok(run_repl(interpreter)?),
        Some(Command::Run { file }) => interpreter.run_file(&file)?,
        Some(Command::Eval { code }) => {
            if let Some(value) = interpreter.eval("<eval>", &code)? {
                interpreter.print(&value)?;
            }
        }
        Some(Command::Doc { markdown: true, .. }) => interpreter.print(&interpreter.reference())?,
        Some(Command::Doc { words, .. }) => {
            interpreter.print(&interpreter.help(&words.join(" "))?)?
        }
        Some(Command::Example { name: None }) => interpreter.print(&examples::list())?,
        Some(Command::Example { name: Some(name) }) => interpreter.print(examples::find(&name)?)?,
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            let mut command = Arguments::command().mut_subcommand("example", |example| {
                example.mut_arg("name", |name| {
                    name.value_parser(examples::names().collect::<Vec<_>>())
                })
            });
            clap_complete::generate(shell, &mut command, "spreadlab", &mut script);
            interpreter.print(String::from_utf8_lossy(&script).trim_end())?;
        }
    }
    for name in interpreter.unread_args() {
        let label = style("warning:").for_stderr().yellow().bold();
        let _ = writeln!(std::io::stderr(), "{label} the script never read `--set {name}`");
    }
    Ok(())
}

/// The `spreadlab` command, for the binary and the Python package. The first argument is its name,
/// and the result its exit status.
#[doc(hidden)]
pub fn run_command_line(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let Err(error) = run(Arguments::parse_from(arguments)) else { return 0 };
    let _ = writeln!(std::io::stderr(), "{} {error}", style("error:").for_stderr().red().bold());
    1
}
