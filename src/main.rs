//! The `varicurve` program.

/// A batch allocates a few small vectors for each gap, and this allocator is quicker at that.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    varicurve::run_command_line()
}
