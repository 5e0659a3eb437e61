//! The `varicurve` program.

fn main() -> std::process::ExitCode {
    varicurve::run_command_line()
}
