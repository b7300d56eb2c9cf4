//! The commands, one to a file.

mod ask;
mod bench;
mod check;
mod classify;
mod completions;
mod convert;
mod demo;
mod diff;
mod draw;
mod entails;
mod explain;
mod extract;
mod generate;
mod info;
mod man;
mod play;
mod query;
mod realize;
mod reason;
mod translate;
mod verify;

use clap::Subcommand;

use super::context::Context;
use super::report::{Failure, Report};

#[derive(Subcommand)]
pub(super) enum Command {
    Check(check::Check),
    Entails(entails::Entails),
    Query(query::Query),
    Ask(ask::Ask),
    Classify(classify::Classify),
    Realize(realize::Realize),
    Explain(explain::Explain),
    Verify(verify::Verify),
    Info(info::Info),
    Convert(convert::Convert),
    Reason(reason::Reason),
    Extract(extract::Extract),
    Diff(diff::Diff),
    #[command(name = "gen")]
    Generate(generate::Generate),
    Translate(translate::Translate),
    Demo(demo::Demo),
    Draw(draw::Draw),
    Play(play::Play),
    Bench(bench::Bench),
    Completions(completions::Completions),
    Man(man::Man),
}

impl Command {
    /// Does the work, and prints nothing. `grammar` describes the whole command line.
    pub fn run(self, context: &mut Context, grammar: fn() -> clap::Command) -> Result<Report, Failure> {
        match self {
            Self::Check(command) => command.run(context),
            Self::Entails(command) => command.run(context),
            Self::Query(command) => command.run(context),
            Self::Classify(command) => command.run(context),
            Self::Realize(command) => command.run(context),
            Self::Explain(command) => command.run(context),
            Self::Verify(command) => command.run(context),
            Self::Info(command) => command.run(context),
            Self::Convert(command) => command.run(context),
            Self::Ask(command) => command.run(context),
            Self::Reason(command) => command.run(context),
            Self::Extract(command) => command.run(context),
            Self::Diff(command) => command.run(context),
            Self::Generate(command) => command.run(context),
            Self::Translate(command) => command.run(context),
            Self::Demo(command) => command.run(context),
            Self::Draw(command) => command.run(context),
            Self::Play(command) => command.run(context),
            Self::Bench(command) => command.run(context),
            Self::Completions(command) => command.run(context, grammar()),
            Self::Man(command) => command.run(context, grammar()),
        }
    }
}
