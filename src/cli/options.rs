//! The options that all commands share.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use clap::builder::TypedValueParser;

use super::choices::one_of;
use super::format::Format;
use engine::tasks::Engine;

#[derive(Args, Clone)]
#[command(next_help_heading = "Shared options")]
pub(super) struct Options {
    /// The form of the output; each command has some of these
    #[arg(long, global = true, value_enum)]
    pub format: Option<Format>,
    /// Write to FILE, whose extension picks the format; .gz packs it
    #[arg(short, long, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Answer `unknown` after this time
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Answer `unknown` past this much memory, such as 500M or 4G [default: 90% of the machine's or the cgroup's]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub memory: Option<u64>,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// How the game is solved
    #[arg(long, global = true, value_parser = engines(), default_value = "auto")]
    pub engine: Engine,
    /// Let different names denote different individuals
    #[arg(long, global = true)]
    pub unique_names: bool,
    /// Show the labels in this language, such as de or pt-BR, where there are any [default: en]
    #[arg(long, global = true, value_name = "TAG")]
    pub language: Option<String>,
    /// Report times, memory and the size of the game
    #[arg(long, global = true)]
    pub stats: bool,
    /// An XML catalog that maps imports to files
    #[arg(long, global = true, value_name = "FILE")]
    pub catalog: Vec<PathBuf>,
    /// Go on without the imports that are not found
    #[arg(long, global = true)]
    pub ignore_missing_imports: bool,
    /// Go on without the axioms that cannot be decided
    #[arg(long, global = true)]
    pub ignore_unsupported: bool,
}

/// The values of `--engine`.
pub(super) fn engines() -> impl TypedValueParser<Value = Engine> {
    let choices = [
        (Engine::Auto, "The lazy engine, which suits every input"),
        (Engine::Lazy, "Build only the positions that play reaches"),
        (
            Engine::Explicit,
            "List all letters; for `check`, `entails`, `classify` and `query` on small SHOQ⊓ input",
        ),
    ];
    one_of(choices.map(|(engine, help)| (engine, engine.name(), help)))
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds, such as 30 or 0.5".into())
}

/// A number of bytes, with an optional unit that counts in powers of 1024.
fn size(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_lowercase();
    let power = ["", "k", "m", "g", "t"]
        .iter()
        .position(|&prefix| unit.strip_prefix(prefix).is_some_and(|rest| ["", "b", "ib"].contains(&rest)));
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => Ok((number * 1024f64.powi(power as i32)) as u64),
        _ => Err("expected a size such as 500M or 4G".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::size;

    #[test]
    fn sizes_have_binary_units() {
        assert_eq!(["4096", "2k", "1.5 MiB", "4GB"].map(size), [4096, 2048, 3 << 19, 4 << 30].map(Ok));
        assert!(["", "G", "-1M", "3 apples"].into_iter().all(|text| size(text).is_err()));
    }
}
