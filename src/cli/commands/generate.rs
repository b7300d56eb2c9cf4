//! `autodl gen`

use crate::cli::context::Context;
use crate::cli::file::replace;
use crate::cli::format::Format;
use crate::cli::report::{Failure, Report};
use bench::generate::{Answer, Family, Knobs, Recipe};
use bench::harness::query_beside;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  autodl gen counter --size 12 --answer no | autodl check -
  autodl gen random --logic shiq --size 40 --hardness 5.5 --seed 7
  autodl gen terminology --size 300000 -o terminology.ofn
  autodl gen query --size 10 -o path.dl     # also writes path.cq")]
pub(in crate::cli) struct Generate {
    #[arg(value_enum)]
    family: Family,
    /// How large; its meaning depends on the family
    #[arg(long, value_name = "N")]
    size: Option<u64>,
    /// The same seed gives the same knowledge base
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The verdict to build in [default: yes; for `random` and `modal`, left to chance]
    #[arg(long, value_enum)]
    answer: Option<Answer>,
    #[command(flatten)]
    knobs: Knobs,
}

impl Generate {
    pub(super) fn run(self, context: &mut Context) -> Result<Report, Failure> {
        let syntax = context.format(&Format::SYNTAXES)?.syntax();
        let Self { family, size, seed, answer, knobs } = self;
        let recipe = Recipe { family, size: size.unwrap_or(family.spec().default_size), seed, answer, knobs };
        let instance = recipe.generate().map_err(Failure::Input)?;
        let report = Report::text(instance.text(syntax).map_err(Failure::Input)?);
        let Some(query) = instance.query else { return Ok(report) };
        let output = context.options.output.as_ref();
        let Some(path) = output.map(|kb| query_beside(kb)).filter(|path| Some(path) != output) else {
            return Err(Failure::Input("this family needs `-o NAME.dl`, to write NAME.cq beside it".into()));
        };
        replace(&path, query.as_bytes())
            .map_err(|error| Failure::Input(format!("cannot write {}: {error}", path.display())))?;
        Ok(report.noting(format!("the query is in {}", path.display())))
    }
}
