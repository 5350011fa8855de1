//! The `impadt` binary.

/// The solver allocates many small terms, on several threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    impadt::command_line()
}
