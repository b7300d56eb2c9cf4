//! `autodl convert`

use std::path::PathBuf;

use crate::cli::context::Context;
use crate::cli::format::Format;
use crate::cli::report::{Failure, Report};

/// Write a knowledge base, with its imports, in another syntax
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  autodl convert pizza.owl\n  autodl convert zoo.dl -o zoo.ttl")]
pub(in crate::cli) struct Convert {
    /// The files of the knowledge base; - is standard input
    #[arg(required = true, value_name = "KB")]
    files: Vec<PathBuf>,
}

impl Convert {
    pub(super) fn run(self, context: &mut Context) -> Result<Report, Failure> {
        let format = context.format(&[Format::Dl, Format::Ofn, Format::Ttl])?;
        Report::axioms(context.read(&self.files)?, format)
    }
}
