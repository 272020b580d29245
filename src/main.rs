//! The `monoseek` command.

fn main() -> std::process::ExitCode {
    monoseek::__main()
}
