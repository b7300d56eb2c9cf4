//! Options whose values are the engine's own enumerations, which know nothing of the command line.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// A parser for one of `choices`, each a value with its name and its line of help.
pub(super) fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(T, &'static str, &'static str); N],
) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(choices.map(|(_, name, help)| PossibleValue::new(name).help(help)));
    names.map(move |name| choices.iter().find(|choice| choice.1 == name).expect("clap accepts only these").0)
}
