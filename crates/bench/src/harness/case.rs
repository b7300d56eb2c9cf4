//! What is asked of the reasoners: a knowledge base and a task.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::generate::{Family, Recipe, expected_verdict, word};
use formats::write::Syntax;

/// The files of a folder that are taken for knowledge bases, also with `.gz` after them.
const EXTENSIONS: [&str; 10] = ["dl", "ofn", "owl", "owx", "omn", "obo", "rdf", "ttl", "nt", "fss"];
/// How much of a file is searched for its expected verdict.
const HEADER_BYTES: u64 = 4096;

/// A command of autodl.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Task {
    /// Decide consistency
    Check,
    /// Compute the class hierarchy
    Classify,
    /// Compute the direct types of the individuals
    Realize,
    /// Answer the query in the `.cq` file beside the knowledge base
    Query,
}

/// A task on a knowledge base that may not have been written yet.
#[derive(Clone, Debug)]
pub struct Case {
    /// What the results call it.
    pub name: String,
    pub(super) task: Task,
    source: Source,
}

#[derive(Clone, Debug)]
enum Source {
    Generated(Recipe),
    File(PathBuf),
}

/// A case whose files exist.
#[derive(Clone)]
pub(super) struct Job {
    pub task: Task,
    pub kb: PathBuf,
    pub expected: Option<String>,
    /// Whether the knowledge base is known to lie outside OWL.
    pub is_beyond_owl: bool,
}

impl Case {
    /// The case of `recipe`, by default with the task that its family is made for.
    pub fn generated(recipe: Recipe, task: Option<Task>) -> Result<Self, String> {
        recipe.validate()?;
        let task = match (task, recipe.family) {
            (Some(Task::Query) | None, Family::Query) => Task::Query,
            (Some(Task::Query), family) => {
                return Err(format!("the family `{}` has no query", word(&family)));
            }
            (Some(task), _) => task,
            (None, Family::Terminology | Family::Menus | Family::Sizes | Family::Molecules) => Task::Classify,
            (
                None,
                Family::University | Family::Residents | Family::Records | Family::Kin | Family::Grades,
            ) => Task::Realize,
            (None, _) => Task::Check,
        };
        let name = format!("{}/{}/seed{}", series(&recipe), recipe.size, recipe.seed);
        Ok(Self { name, task, source: Source::Generated(recipe) })
    }

    /// The case of a file, or those of the knowledge bases in a folder, in the order of their names.
    pub fn stored(path: &Path, task: Option<Task>) -> io::Result<Vec<Self>> {
        let mut files = vec![path.to_owned()];
        if path.metadata()?.is_dir() {
            files = fs::read_dir(path)?.map_ok(|entry| entry.path()).try_collect()?;
            files.retain(|file| is_kb(file) && (task != Some(Task::Query) || query_beside(file).exists()));
        }
        let task = task.unwrap_or(Task::Check);
        let case =
            |file: PathBuf| Self { name: file.display().to_string(), task, source: Source::File(file) };
        Ok(files.into_iter().sorted().map(case).collect())
    }

    /// The file of a stored case.
    pub fn file(&self) -> Option<&Path> {
        if let Source::File(path) = &self.source { Some(path) } else { None }
    }

    /// How a generated case was made.
    pub(super) fn recipe(&self) -> Option<&Recipe> {
        if let Source::Generated(recipe) = &self.source { Some(recipe) } else { None }
    }

    /// Writes a generated case into `folder`: in functional syntax if it can be, so that all read the same file.
    pub(super) fn prepare(&self, folder: &Path) -> io::Result<Job> {
        let (kb, is_beyond_owl) = match &self.source {
            // No absolute path looks like an option.
            Source::File(path) => (std::path::absolute(path)?, false),
            Source::Generated(recipe) => {
                let instance = recipe.generate().map_err(io::Error::other)?;
                let owl = instance.text(Syntax::Functional);
                let is_beyond_owl = owl.is_err();
                let kb = folder.join(if is_beyond_owl { "case.dl" } else { "case.ofn" });
                fs::write(&kb, owl.or_else(|_| instance.text(Syntax::Dl)).map_err(io::Error::other)?)?;
                instance.query.iter().try_for_each(|query| fs::write(query_beside(&kb), query))?;
                (kb, is_beyond_owl)
            }
        };
        // A file that cannot be read promises nothing, and the reasoners will say what is wrong with it.
        let header = start_of(&kb).unwrap_or_default();
        let expected = expected_verdict(&header).filter(|verdict| {
            verdict.ends_with(if self.task == Task::Query { "entailed" } else { "consistent" })
        });
        Ok(Job { task: self.task, kb, expected: expected.map(String::from), is_beyond_owl })
    }
}

/// The name of the cases that differ from `recipe` in size and seed only.
pub(super) fn series(recipe: &Recipe) -> String {
    [word(&recipe.family)].into_iter().chain(recipe.answer.as_ref().map(word)).join("-")
}

/// The `.cq` file that goes with the knowledge base at `kb`.
pub fn query_beside(kb: &Path) -> PathBuf {
    let is_packed = kb.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    if is_packed { kb.with_extension("").with_extension("cq") } else { kb.with_extension("cq") }
}

fn is_kb(path: &Path) -> bool {
    let name = path.to_string_lossy().to_lowercase();
    let extension = name.trim_end_matches(".gz").rsplit_once('.');
    path.is_file() && extension.is_some_and(|(_, extension)| EXTENSIONS.contains(&extension))
}

fn start_of(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(HEADER_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into())
}
