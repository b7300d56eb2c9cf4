//! Why evidence is not accepted.

use base::budget::Unknown;

/// Why evidence is not accepted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    /// It is malformed, or a step does not follow.
    #[error("{0}")]
    Invalid(String),
    /// A model is not seen to satisfy the statement with this index.
    #[error("the model does not satisfy an axiom")]
    Unsatisfied(usize),
    /// The checker ran out of time or memory, or met a limit. That says nothing about the evidence.
    #[error(transparent)]
    Stopped(#[from] Unknown),
}

impl From<&str> for Flaw {
    fn from(cause: &str) -> Self {
        Self::Invalid(cause.into())
    }
}

/// Fails with `otherwise` unless `condition` holds.
pub(crate) fn require(condition: bool, otherwise: &str) -> Result<(), Flaw> {
    if condition { Ok(()) } else { Err(otherwise.into()) }
}
