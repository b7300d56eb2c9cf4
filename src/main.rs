//! The `autodl` command.

fn main() -> std::process::ExitCode {
    autodl::cli::main()
}
