//! `autodl man`

use std::io;
use std::path::{Path, PathBuf};

use crate::cli::context::Context;
use crate::cli::file::replace;
use crate::cli::format::Format;
use crate::cli::report::{Failure, Report};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  autodl man | man -l -\n  autodl man --save ~/.local/share/man/man1")]
pub(in crate::cli) struct Man {
    /// Write it into FOLDER instead, with a page for each command
    #[arg(long, value_name = "FOLDER", conflicts_with = "output")]
    save: Option<PathBuf>,
}

impl Man {
    pub(super) fn run(self, context: &Context, grammar: clap::Command) -> Result<Report, Failure> {
        context.format(&[Format::Text])?;
        let mut grammar = grammar.disable_help_subcommand(true);
        grammar.build();
        let text = match &self.save {
            Some(folder) => save(&grammar, folder).map(|()| String::new()),
            None => page(&grammar),
        };
        text.map(Report::text).map_err(|error| Failure::Input(format!("cannot write the man pages: {error}")))
    }
}

fn page(command: &clap::Command) -> io::Result<String> {
    let mut roff = Vec::new();
    let source = concat!("autodl ", env!("CARGO_PKG_VERSION"));
    clap_mangen::Man::new(command.clone()).source(source).render(&mut roff)?;
    String::from_utf8(roff).map_err(io::Error::other)
}

fn save(grammar: &clap::Command, folder: &Path) -> io::Result<()> {
    std::fs::create_dir_all(folder)?;
    [grammar].into_iter().chain(grammar.get_subcommands()).try_for_each(|command| {
        let name = command.get_display_name().unwrap_or(command.get_name());
        replace(&folder.join(format!("{name}.1")), page(command)?.as_bytes())
    })
}
