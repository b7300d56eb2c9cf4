//! Why a search for populations ends without an answer.

use base::budget::Unknown;

/// An interruption of the search.
pub(super) enum Stop {
    /// The whole question must end.
    Unknown(Unknown),
    /// Play met a counted position through a role that the search does not count. It must start again.
    MoreRoles,
    /// Play made a fresh nominal, so the root must move again.
    MoreIndividuals,
    /// The search has done the work that it was allowed. More might settle it.
    OutOfWork,
    /// The search cannot settle it.
    Inconclusive,
}

impl From<Unknown> for Stop {
    fn from(unknown: Unknown) -> Self {
        Self::Unknown(unknown)
    }
}
