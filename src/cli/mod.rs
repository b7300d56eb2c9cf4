//! The command line: arguments and printing only. It is no part of the library's API.

mod certificate;
mod choices;
mod commands;
mod context;
mod document;
mod file;
mod finish;
mod format;
mod memory;
mod names;
mod options;
mod outline;
mod proof;
mod report;
mod table;
mod topic;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::commands::Command;
use self::context::Context;
pub use self::memory::Allocator;
use self::options::Options;

const AFTER_HELP: &str = "\
Examples:
  autodl check pizza.owl
  autodl classify pizza.owl -o pizza.svg
  autodl entails pizza.owl --axiom 'Margherita <= VegetarianPizza'
  autodl demo alc

Exit codes:
  0  consistent, entailed, a complete table, an explanation
  1  inconsistent, incoherent, not entailed, or nothing to explain
  2  bad usage or bad input
  3  unknown: a limit was reached, or the input cannot be decided";

/// A description-logic reasoner built on tree automata and their emptiness games
#[derive(Parser)]
#[command(name = "autodl", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
}

/// Runs the command in the process's arguments.
pub fn main() -> ExitCode {
    let Cli { command, options } = Cli::parse();
    let mut context = Context::new(options);
    if matches!(command, Command::Bench(_)) {
        // The limits are those of each run, which the harness enforces.
        context.settings.budget = crate::host::budget(None, None, Default::default());
    }
    memory::prepare(context.asked_format());
    let pool = crate::host::pool(context.options.threads.map_or(0, usize::from));
    let result = pool
        .as_ref()
        .map_err(|unknown| unknown.clone().into())
        .and_then(|pool| watch::run(pool, &mut context, |context| command.run(context, Cli::command)));
    ExitCode::from(finish::finish(result, &mut context))
}

#[cfg(test)]
mod tests {
    use clap::{CommandFactory, Parser};

    use super::Cli;

    #[test]
    fn each_help_has_examples_that_parse() {
        let mut grammar = Cli::command();
        grammar.build();
        let commands = grammar.get_subcommands().filter(|command| command.get_name() != "help");
        for command in [&grammar].into_iter().chain(commands) {
            let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            let examples: Vec<_> = help.lines().filter(|line| line.starts_with("  autodl ")).collect();
            assert!(!examples.is_empty(), "{}", command.get_name());
            for example in examples {
                let words = shlex::split(example).unwrap().into_iter().take_while(|word| word != "|");
                assert_eq!(
                    Cli::try_parse_from(words).err().map(|error| error.to_string()),
                    None,
                    "{example}"
                );
            }
        }
    }
}
