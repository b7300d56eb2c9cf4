//! Which members of a list a conclusion follows from, in one word.

use std::ops::{BitOr, BitOrAssign};

/// A set of indexes, stored modulo 63. Reading it as all the indexes with those remainders gives a superset of the
/// premises, which is sound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Support(u64);

impl Support {
    /// The support of what holds anyway.
    pub const NONE: Self = Self(0);
    /// All members.
    pub const ALL: Self = Self(!Self::CHOSEN.0);
    /// The conclusion also rests on something outside the list, such as a decision.
    pub const CHOSEN: Self = Self(1 << 63);

    /// The member with this index.
    #[inline]
    pub fn of(index: usize) -> Self {
        Self(1 << (index % 63))
    }

    /// Whether the members alone force the conclusion.
    #[inline]
    pub fn is_forced(self) -> bool {
        self.0 & Self::CHOSEN.0 == 0
    }

    /// Whether the conclusion may rest on the member with this index.
    #[inline]
    pub fn includes(self, index: usize) -> bool {
        self.0 & Self::of(index).0 != 0
    }
}

impl BitOr for Support {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Support {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}
