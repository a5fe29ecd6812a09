//! The `spreadlab` binary.

fn main() -> std::process::ExitCode {
    spreadlab::run_command_line(std::env::args_os()).into()
}
