//! Families of knowledge bases of any size, most of them with a verdict that follows from the construction.
//!
//! Invariant: the text depends on the [`Recipe`] alone, on every platform. So no generator iterates over a hash
//! table, and floating-point numbers meet only the operations that IEEE 754 rounds exactly.

/// Appends a formatted line to a `String`.
macro_rules! say {
    ($out:expr, $($format:tt)+) => {{
        let _ = std::fmt::Write::write_fmt(&mut $out, format_args!($($format)+));
        $out.push('\n');
    }};
}

mod chains;
mod dice;
mod everyday;
mod family;
mod puzzles;
mod random;
mod terminology;
#[cfg(test)]
mod tests;
mod university;
mod world;

use std::fmt;

use clap::ValueEnum;

use self::dice::Dice;
pub use self::family::Family;
pub use self::random::Dialect;
use formats::read::{self, Input, ReadOptions};
use formats::write::{self, Syntax};

/// What starts the comment that gives the verdict.
const EXPECTED: &str = "# expected: ";

/// Which way a construction is to come out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Answer {
    /// Consistent; with a query, entailed
    Yes,
    /// Inconsistent; with a query, not entailed
    No,
}

/// The settings that only some families have.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct Knobs {
    /// How hard the knowledge base is for its size; its meaning depends on the family
    #[arg(long, value_name = "X")]
    pub hardness: Option<f64>,
    /// The logic of `random` [default: alc]
    #[arg(long, value_enum)]
    pub logic: Option<Dialect>,
    /// How deeply `modal` nests its quantifiers [default: 2]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(0..=6))]
    pub depth: Option<u8>,
}

/// All that decides a generated knowledge base. What is `None` has the family's default.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    /// Which kind of knowledge base is made.
    pub family: Family,
    /// How large it is, in the family's own unit.
    pub size: u64,
    /// The same seed gives the same text.
    pub seed: u64,
    /// The verdict to plant, in the families that can have either.
    pub answer: Option<Answer>,
    /// The settings that only some families read.
    pub knobs: Knobs,
}

/// A generated knowledge base.
pub struct Instance {
    /// The comments at the top: the command that repeats it, and the verdict if that is known.
    header: String,
    /// The axioms in `.dl`.
    axioms: String,
    /// A Boolean query in `.cq`.
    pub query: Option<String>,
}

impl Recipe {
    /// The knowledge base, or what is wrong with the recipe.
    pub fn generate(&self) -> Result<Instance, String> {
        self.validate()?;
        let (spec, size, dice) = (self.family.spec(), self.size as usize, &mut Dice::new(self.seed));
        let hardness = self.knobs.hardness.or(spec.hardness.map(|knob| knob.default)).unwrap_or_default();
        let answer = self.answer.or(spec.default_answer);
        let (is_yes, count, mut query) = (answer == Some(Answer::Yes), hardness as usize, None);
        let axioms = match self.family {
            Family::Random => random::kb(self.knobs.logic.unwrap_or_default(), size, hardness, is_yes, dice),
            Family::Modal => random::modal(size, self.knobs.depth.unwrap_or(2), hardness, is_yes, dice),
            Family::Counter => chains::counter(size, is_yes),
            Family::Numbers => puzzles::numbers(self.size, count, is_yes),
            Family::Pigeonhole => puzzles::pigeonhole(size, is_yes, dice),
            Family::PigeonholeNominals => puzzles::pigeonhole_with_nominals(size, is_yes),
            Family::Conjunctions => puzzles::conjunctions(size, count, is_yes, dice),
            Family::Turing => chains::turing_machine(size, is_yes, dice),
            Family::Tiling => chains::tiling(size, count, is_yes, dice),
            Family::Terminology => terminology::terminology(size, hardness, dice),
            Family::University => university::university(size, hardness, is_yes, dice),
            Family::Firm => everyday::firm(size, count, is_yes),
            Family::Council => everyday::council(self.size, count, is_yes),
            Family::Roster => everyday::roster(size, count, is_yes),
            Family::Sudoku => everyday::sudoku(size, hardness, is_yes, dice),
            Family::Residents => everyday::residents(size, count, is_yes, dice),
            Family::Records => everyday::accounts(size, count, is_yes),
            Family::Aliases => everyday::accounts(size, size, is_yes),
            Family::Kin => everyday::kin(size, is_yes, dice),
            Family::Grades => everyday::grades(size, count, is_yes, dice),
            Family::Menus => everyday::menus(size, is_yes, dice),
            Family::Sizes => everyday::sizes(size, is_yes),
            Family::Molecules => everyday::molecules(size, is_yes, dice),
            Family::Tree => everyday::tree(size, is_yes, dice),
            Family::Query => {
                query = Some(puzzles::colouring_query(count));
                puzzles::colouring(size, count, is_yes, dice)
            }
        };
        let mut header = format!("# autodl gen {self}\n");
        if answer.is_some() {
            let verdicts = match query {
                Some(_) => ["not entailed", "entailed"],
                None => ["inconsistent", "consistent"],
            };
            say!(header, "{EXPECTED}{}", verdicts[usize::from(is_yes)]);
        }
        let axioms = format!("prefix : <http://example.org/{}#>\n{axioms}", word(&self.family));
        Ok(Instance { header, axioms, query })
    }

    /// Fails if the family lacks a setting of the recipe, or a value is out of its range.
    pub fn validate(&self) -> Result<(), String> {
        let (spec, Knobs { hardness, logic, depth }) = (self.family.spec(), self.knobs);
        let fault = match (hardness, spec.hardness) {
            _ if !spec.sizes.contains(&self.size) => {
                format!("takes a size from {} to {}", spec.sizes.start(), spec.sizes.end())
            }
            _ if self.answer == Some(Answer::No) && !spec.has_no => "has no `--answer no`".into(),
            _ if logic.is_some() && self.family != Family::Random => "has no `--logic`".into(),
            _ if depth.is_some() && self.family != Family::Modal => "has no `--depth`".into(),
            (Some(_), None) => "has no `--hardness`".into(),
            (Some(hardness), Some(knob)) if !knob.admits(hardness) => {
                let kind = if knob.is_whole { "whole " } else { "" };
                format!("takes a {kind}hardness from {} to {}", knob.least, knob.most)
            }
            _ => return Ok(()),
        };
        Err(format!("the family `{}` {fault}", word(&self.family)))
    }
}

/// The arguments of `autodl gen`.
impl fmt::Display for Recipe {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} --size {} --seed {}", word(&self.family), self.size, self.seed)?;
        let options = [
            ("answer", self.answer.as_ref().map(word)),
            ("hardness", self.knobs.hardness.map(|hardness| hardness.to_string())),
            ("logic", self.knobs.logic.as_ref().map(word)),
            ("depth", self.knobs.depth.map(|depth| depth.to_string())),
        ];
        options
            .iter()
            .try_for_each(|(name, value)| value.iter().try_for_each(|value| write!(out, " --{name} {value}")))
    }
}

impl Instance {
    /// The whole file, or why `syntax` cannot express it.
    pub fn text(&self, syntax: Syntax) -> Result<String, String> {
        let text = format!("{}{}", self.header, self.axioms);
        if syntax == Syntax::Dl {
            return Ok(text);
        }
        let input = Input::Text { name: "generated".into(), text };
        let kb = read::read(&[input], &ReadOptions::default()).map_err(|error| error.to_string())?;
        let mut bytes = self.header.clone().into_bytes();
        write::write(&kb, syntax, &mut bytes).map_err(|error| error.to_string())?;
        String::from_utf8(bytes).map_err(|error| error.to_string())
    }
}

/// The verdict that the comments at the top of `text` promise.
pub fn expected_verdict(text: &str) -> Option<&str> {
    let mut comments = text.lines().take_while(|line| line.starts_with('#'));
    comments.find_map(|line| line.strip_prefix(EXPECTED)).map(str::trim)
}

/// How the command line spells `value`.
pub fn word(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
}
