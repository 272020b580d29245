//! The `monoseek` command.

fn main() -> std::process::ExitCode {
    monoseek::__main(std::env::args_os().collect()).into()
}
