//! The `autodl` command.

#[global_allocator]
static ALLOCATOR: autodl::cli::Allocator = autodl::cli::Allocator;

fn main() -> std::process::ExitCode {
    autodl::cli::main()
}
