//! Why something was not written.

use std::io;

use super::spelling::printable;

/// Why a knowledge base was not written.
#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    /// The syntax cannot express an axiom.
    #[error("{place}: `{axiom}` cannot be written: {cause}")]
    Inexpressible {
        /// The axiom in `.dl`, or the name or string at fault.
        axiom: String,
        /// Its file and line.
        place: String,
        /// What stands in the way.
        cause: String,
    },
    /// The output failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl WriteError {
    /// The fault that a name or a string cannot be written.
    pub(super) fn text(text: &str, cause: &str) -> Self {
        let axiom = printable(&text[..text.floor_char_boundary(200)]).into();
        Self::Inexpressible { axiom, place: "the ontology".into(), cause: cause.into() }
    }
}
