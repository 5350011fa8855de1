//! The `impadt` binary.

#[global_allocator]
static ALLOCATOR: impadt::Allocator = impadt::Allocator;

fn main() -> std::process::ExitCode {
    impadt::command_line()
}
