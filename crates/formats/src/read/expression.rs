//! A class expression on its own, as a user types it.

use syntax::{Axiom, Concept, Kb};

use super::error::ReadError;
use super::loader::Loader;
use super::options::{Input, ReadOptions};

/// The words and signs that only `.dl` has in an expression.
const DL_ONLY: [&str; 10] = ["exists", "forall", "atleast", "atmost", "∃", "∀", "⊓", "⊔", "¬", "`"];

/// Reads `text`, in `.dl`, Manchester or functional syntax, with the names of `kb`. Messages call it `name`.
///
/// The readers of arguments take axioms, so it is read as the left side of one.
pub fn read_concept(
    kb: &mut Kb,
    name: &str,
    text: &str,
    options: &ReadOptions,
) -> Result<Concept, ReadError> {
    let mut read = |text: String| {
        let input = [Input::Text { name: name.into(), text }];
        let statements = Loader::new(kb, options).load(&[], &input)?;
        match statements.iter().map(|statement| &statement.axiom).collect::<Vec<_>>()[..] {
            [&Axiom::SubClass(concept, Concept::TOP)] => Ok(concept),
            _ => Err(ReadError::in_file(name, "expected one class expression")),
        }
    };
    let text = text.trim();
    let keyword =
        text.split_once('(').map(|(word, _)| word).filter(|word| word.chars().all(char::is_alphabetic));
    if keyword.is_some_and(|word| word.starts_with("Object") || word.starts_with("Data")) {
        return read(format!("SubClassOf({text} owl:Thing)"));
    }
    read(format!("{text} <= top")).or_else(|fault| {
        read(format!("{text}\nSubClassOf owl:Thing"))
            .map_err(|other| if DL_ONLY.iter().any(|word| text.contains(word)) { fault } else { other })
    })
}
