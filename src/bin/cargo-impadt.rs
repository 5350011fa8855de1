//! The binary that cargo runs for `cargo impadt`.

#[global_allocator]
static ALLOCATOR: impadt::Allocator = impadt::Allocator;

fn main() -> std::process::ExitCode {
    impadt::cargo_command_line()
}
