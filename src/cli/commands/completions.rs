//! `autodl completions`

use clap_complete::Shell;

use crate::cli::context::Context;
use crate::cli::format::Format;
use crate::cli::report::{Failure, Report};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  autodl completions bash -o ~/.local/share/bash-completion/completions/autodl
  autodl completions fish -o ~/.config/fish/completions/autodl.fish")]
pub(in crate::cli) struct Completions {
    /// The shell that will read the script
    #[arg(value_enum)]
    shell: Shell,
}

impl Completions {
    pub(super) fn run(self, context: &Context, mut grammar: clap::Command) -> Result<Report, Failure> {
        context.format(&[Format::Text])?;
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut grammar, "autodl", &mut script);
        Ok(Report::text(String::from_utf8_lossy(&script).into()))
    }
}
