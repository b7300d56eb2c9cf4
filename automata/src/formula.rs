//! Positive Boolean formulas: no negation, so making more atoms true never makes a formula false.

/// A positive Boolean formula over atoms of type `A`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula<A> {
    /// True if the atom is.
    Atom(A),
    /// True if all parts are.
    And(Vec<Self>),
    /// True if some part is.
    Or(Vec<Self>),
}

impl<A> Formula<A> {
    /// The empty conjunction.
    pub const TRUE: Self = Self::And(Vec::new());
    /// The empty disjunction.
    pub const FALSE: Self = Self::Or(Vec::new());

    /// [`Self::TRUE`] or [`Self::FALSE`].
    pub fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    /// The conjunction of `parts`, flattened and with constants folded.
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut kept = Vec::new();
        for part in parts {
            match part {
                Self::And(inner) => kept.extend(inner),
                Self::Or(inner) if inner.is_empty() => return Self::FALSE,
                part => kept.push(part),
            }
        }
        <[Self; 1]>::try_from(kept).map_or_else(Self::And, |[only]| only)
    }

    /// The disjunction of `parts`, flattened and with constants folded.
    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut kept = Vec::new();
        for part in parts {
            match part {
                Self::Or(inner) => kept.extend(inner),
                Self::And(inner) if inner.is_empty() => return Self::TRUE,
                part => kept.push(part),
            }
        }
        <[Self; 1]>::try_from(kept).map_or_else(Self::Or, |[only]| only)
    }

    /// Whether the formula is true when each atom has the value that `truth` gives it.
    pub fn holds(&self, truth: &impl Fn(&A) -> bool) -> bool {
        match self {
            Self::Atom(atom) => truth(atom),
            Self::And(parts) => parts.iter().all(|part| part.holds(truth)),
            Self::Or(parts) => parts.iter().any(|part| part.holds(truth)),
        }
    }

    /// The same formula over other atoms.
    pub fn map<B>(&self, rename: &mut impl FnMut(&A) -> B) -> Formula<B> {
        match self {
            Self::Atom(atom) => Formula::Atom(rename(atom)),
            Self::And(parts) => Formula::And(parts.iter().map(|part| part.map(rename)).collect()),
            Self::Or(parts) => Formula::Or(parts.iter().map(|part| part.map(rename)).collect()),
        }
    }
}
