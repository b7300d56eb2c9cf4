//! `autodl bench`

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueEnum;
use itertools::{Itertools, iproduct};

use crate::cli::context::Context;
use crate::cli::file::replace;
use crate::cli::format::Format;
use crate::cli::options::Options;
use crate::cli::report::{Failure, Report, tell};
use bench::generate::{Answer, Family, Knobs, Recipe, word};
use bench::harness::{Case, Harness, Limits, Reasoner, Results, Task, Template};
use engine::tasks::Engine;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);
const LONGEST_RANGE: usize = 1000;

#[derive(clap::Args)]
#[command(after_help = "--timeout (60 by default) and --memory limit each run.

Examples:
  autodl bench counter pigeonhole --sizes 2..10 --answers yes,no --timeout 5 --save results
  autodl bench terminology --sizes 1000..100000x10 --thread-counts 1,2 --konclude
  autodl bench ontologies/ --task classify --reasoner 'other=other-reasoner {input} -o {output}'")]
pub(in crate::cli) struct Bench {
    /// Families of `autodl gen`, files, or folders of files
    #[arg(required_unless_present = "load", value_name = "FAMILY|PATH")]
    sources: Vec<PathBuf>,
    /// What to ask [default: what a family is made for; `check` for files]
    #[arg(long, value_enum)]
    task: Option<Task>,
    /// Sizes of the families: numbers, and ranges such as 2..10, 10..50+10 or 100..10000x10
    #[arg(long, value_delimiter = ',', value_parser = range, value_name = "LIST")]
    sizes: Vec<Range>,
    /// Seeds of the families, written like sizes
    #[arg(long, value_delimiter = ',', value_parser = range, value_name = "LIST", default_value = "1")]
    seeds: Vec<Range>,
    /// The verdicts to build into the families
    #[arg(long, value_delimiter = ',', value_enum, value_name = "LIST")]
    answers: Vec<Answer>,
    #[command(flatten)]
    knobs: Knobs,
    /// Engines to compare [default: that of --engine]
    #[arg(long, value_delimiter = ',', value_parser = crate::cli::options::engines(), value_name = "LIST")]
    engines: Vec<Engine>,
    /// Thread counts to compare [default: that of --threads]
    #[arg(long, value_delimiter = ',', value_name = "LIST", value_parser = clap::value_parser!(u16).range(1..=1024))]
    thread_counts: Vec<u16>,
    /// Also run `Konclude`, from the PATH
    #[arg(long)]
    konclude: bool,
    /// Also run COMMAND, without a shell; it may name {input}, {output}, {task}, {threads} and {query}
    #[arg(long, value_name = "NAME=COMMAND")]
    reasoner: Vec<Template>,
    /// The version of a --reasoner, to be recorded
    #[arg(long, value_name = "NAME=VERSION")]
    reasoner_version: Vec<String>,
    /// Run nothing, and show or --save the results.json of an earlier benchmark
    #[arg(long, value_name = "FILE", conflicts_with = "sources")]
    load: Option<PathBuf>,
    /// Take the fastest of N runs
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Write CSV, JSON and plots into FOLDER, anew after each case
    #[arg(long, value_name = "FOLDER")]
    save: Option<PathBuf>,
}

/// The numbers of one item of a list.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Range(Vec<u64>);

impl Bench {
    pub(super) fn run(self, context: &mut Context) -> Result<Report, Failure> {
        let format = context.format(&[Format::Text, Format::Json, Format::Csv])?;
        let results = match &self.load {
            Some(path) => {
                context.protect(path)?;
                let fault =
                    |error| Failure::Input(format!("{}: these are no results: {error}", path.display()));
                let results = Results::load(&formats::read::text(path, &crate::disk::read_options())?)
                    .map_err(fault)?;
                self.save(&results).map(|()| results)?
            }
            None => self.measure(context)?,
        };
        let report = match format {
            Format::Json => Report::json(results.json()),
            Format::Csv => Report::text(results.csv()),
            _ => Report::text(results.text()),
        };
        Ok(report.answering(results.agree()))
    }

    fn measure(&self, context: &Context) -> Result<Results, Failure> {
        let options = &context.options;
        let limits = Limits { time: options.timeout.unwrap_or(DEFAULT_TIMEOUT), memory: options.memory };
        let harness = Harness { reasoners: self.reasoners(options)?, limits, runs: self.runs };
        let cases: Vec<Case> =
            self.sources.iter().map(|source| self.cases(source)).flatten_ok().try_collect()?;
        cases.iter().filter_map(Case::file).try_for_each(|file| context.protect(file))?;

        let mut results = Results::new(limits);
        self.save(&results)?;
        for (case, number) in cases.iter().zip(1..) {
            let progress =
                |line| tell(&format!("{number}/{}", cases.len()), &format!("{} {line}", case.name));
            let fault = |error| Failure::Input(format!("cannot run {}: {error}", case.name));
            harness.run(case, &mut results, progress).map_err(fault)?;
            self.save(&results)?;
        }
        Ok(results)
    }

    fn save(&self, results: &Results) -> Result<(), Failure> {
        self.save.iter().try_for_each(|folder| {
            let fault = |error| Failure::Input(format!("cannot write into {}: {error}", folder.display()));
            save(results, folder).map_err(fault)
        })
    }

    /// The commands of `--reasoner`, with their versions.
    fn templates(&self) -> Result<Vec<Template>, Failure> {
        let mut templates = self.reasoner.clone();
        for text in &self.reasoner_version {
            let (name, version) = text.split_once('=').unwrap_or_default();
            let missing = || {
                Failure::Input(format!("--reasoner-version {text}: expected NAME=VERSION for a --reasoner"))
            };
            let template =
                templates.iter_mut().find(|template| template.name == name.trim()).ok_or_else(missing)?;
            template.version = Some(version.into());
        }
        Ok(templates)
    }

    fn cases(&self, source: &Path) -> Result<Vec<Case>, Failure> {
        let Some(family) = source.to_str().and_then(|name| Family::from_str(name, false).ok()) else {
            let fault = match Case::stored(source, self.task) {
                Ok(cases) if cases.is_empty() => "the folder holds no case".into(),
                Ok(cases) => return Ok(cases),
                Err(error) => {
                    format!(
                        "{error}; the families are {}",
                        Family::value_variants().iter().map(word).join(", ")
                    )
                }
            };
            return Err(Failure::Input(format!("{}: {fault}", source.display())));
        };
        let numbers = |list: &[Range]| list.iter().flat_map(|range| range.0.clone()).unique().collect_vec();
        let sizes = or(numbers(&self.sizes), family.spec().default_size);
        let answers = or(self.answers.iter().copied().map(Some).dedup().collect(), None);
        iproduct!(answers, sizes, numbers(&self.seeds))
            .map(|(answer, size, seed)| Recipe { family, size, seed, answer, knobs: self.knobs })
            .map(|recipe| Case::generated(recipe, self.task).map_err(Failure::Input))
            .collect()
    }

    fn reasoners(&self, options: &Options) -> Result<Vec<Reasoner>, Failure> {
        if options.unique_names {
            return Err(Failure::Input(
                "`bench` has no --unique-names: the expected verdicts assume none".into(),
            ));
        }
        let names = self.reasoner.iter().map(|template| &*template.name);
        let reserved = ["autodl", "autodl-lazy", "autodl-explicit"]
            .into_iter()
            .chain(self.konclude.then_some("Konclude"));
        if let Some(name) = names.chain(reserved).duplicates().next() {
            return Err(Failure::Input(format!("two reasoners are called `{name}`")));
        }
        let mut passed: Vec<OsString> =
            options.catalog.iter().flat_map(|catalog| ["--catalog".into(), catalog.into()]).collect();
        passed.extend(options.ignore_missing_imports.then(|| "--ignore-missing-imports".into()));
        passed.extend(options.ignore_unsupported.then(|| "--ignore-unsupported".into()));

        let counts =
            or(self.thread_counts.iter().map(|&count| count.into()).collect(), rayon::current_num_threads());
        let own = iproduct!(or(self.engines.clone(), options.engine), &counts)
            .map(|(engine, &threads)| Reasoner::Autodl { engine, threads, options: passed.clone() });
        let konclude = counts.iter().filter(|_| self.konclude).map(|&threads| Reasoner::Konclude { threads });
        let others = iproduct!(self.templates()?, &counts)
            .map(|(template, &threads)| Reasoner::Other { template, threads });
        Ok(own.chain(konclude).chain(others).unique_by(Reasoner::name).collect())
    }
}

/// `given`, or only `default` if that is empty.
fn or<T>(given: Vec<T>, default: T) -> Vec<T> {
    if given.is_empty() { vec![default] } else { given }
}

/// Writes the results so far. Plots of an earlier benchmark go, so that the files always belong together.
fn save(results: &Results, folder: &Path) -> io::Result<()> {
    std::fs::create_dir_all(folder)?;
    replace(&folder.join("results.csv"), results.csv().as_bytes())?;
    replace(&folder.join("results.json"), format!("{:#}\n", results.json()).as_bytes())?;
    results.plots()?.into_iter().try_for_each(|(file, plot)| match (folder.join(file), plot) {
        (path, Some(plot)) => replace(&path, plot.as_bytes()),
        (path, None) if path.exists() => std::fs::remove_file(path),
        _ => Ok(()),
    })
}

/// `N`, or `FIRST..LAST` with both ends, in steps of `+N` or `xN`.
fn range(text: &str) -> Result<Range, String> {
    let (first, rest) = text.split_once("..").unwrap_or((text, text));
    let (last, step) = rest.split_once(['+', 'x']).unwrap_or((rest, "1"));
    let is_geometric = rest.contains('x');
    let numbers = match [first, last, step].map(|part| part.trim().parse::<u64>()) {
        [Ok(first), Ok(last), Ok(step)] => {
            let next = |&number: &u64| {
                if is_geometric { number.checked_mul(step) } else { number.checked_add(step) }
            };
            let numbers = std::iter::successors(Some(first), next).take_while(|&number| number <= last);
            numbers.take(LONGEST_RANGE + 1).collect()
        }
        _ => Vec::new(),
    };
    if numbers.is_empty() || numbers.len() > LONGEST_RANGE {
        let examples = "2..10, 10..50+10 or 100..10000x10";
        return Err(format!(
            "expected a number, or a rising range of at most {LONGEST_RANGE} such as {examples}"
        ));
    }
    Ok(Range(numbers))
}

#[cfg(test)]
mod tests {
    use super::{Range, range};

    #[test]
    fn ranges_include_both_ends() {
        let expected = [vec![7], vec![2, 3, 4], vec![10, 25, 40], vec![3, 30, 300]];
        assert_eq!(["7", "2..4", "10..50+15", "3..300x10"].map(range), expected.map(|list| Ok(Range(list))));
        assert!(
            ["", "4..2", "1..9+0", "1..9x1", "0..9x2", "1..99999", "a..b"]
                .iter()
                .all(|text| range(text).is_err())
        );
    }
}
