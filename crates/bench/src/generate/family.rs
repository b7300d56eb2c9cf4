//! The families, and the settings that each accepts.

use std::ops::RangeInclusive;

use super::Answer;

/// A way to make knowledge bases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Family {
    /// Random axioms of a logic. Size: classes. Hardness: inclusions per class
    Random,
    /// Random modal 3-CNF. Size: variables. Hardness: clauses per variable
    Modal,
    /// A binary counter along a path. Size: bits
    Counter,
    /// Overlapping number restrictions. Size: the number. Hardness: kinds of successor
    Numbers,
    /// Pigeons and holes as propositional clauses. Size: holes
    Pigeonhole,
    /// Pigeons and holes as individuals. Size: holes
    PigeonholeNominals,
    /// A conjunction over transitive roles. Size: conjuncts. Hardness: steps of the path
    Conjunctions,
    /// An alternating Turing machine on 2^size cells
    Turing,
    /// A tiling of a square with sides of 2^2^size. Hardness: tiles
    Tiling,
    /// A medical terminology in EL. Size: classes. Hardness: a factor on the share of defined ones
    Terminology,
    /// Universities. Size: assertions. Hardness: the share of assistants of unknown kind
    University,
    /// A coloured path with a cyclic query. Size: elements. Hardness: further variables
    Query,
    /// Unnamed employees, counted twice at a nominal. Size: departments. Hardness: staff of each
    Firm,
    /// Unnamed delegates in a bounded assembly. Size: seats. Hardness: parties
    Council,
    /// Named nurses shared out among shifts. Size: shifts. Hardness: nurses on each
    Roster,
    /// A sudoku. Size: the side of a box. Hardness: the share of given cells
    Sudoku,
    /// People who live in one of a list of towns. Size: people. Hardness: towns
    Residents,
    /// Accounts that are equal in small groups. Size: accounts. Hardness: the size of a group
    Records,
    /// Accounts that are all equal. Size: accounts
    Aliases,
    /// A family tree with role chains. Size: people
    Kin,
    /// Decimal scores against adjoining intervals. Size: exams. Hardness: intervals
    Grades,
    /// Recipes with closed lists of ingredients. Size: recipes
    Menus,
    /// Every lower and upper bound on one role. Size: the largest bound
    Sizes,
    /// Molecules with exact numbers of atoms. Size: molecules
    Molecules,
    /// A binary tree whose leaves all differ. Size: depth
    Tree,
}

/// What a family accepts.
pub struct Spec {
    pub sizes: RangeInclusive<u64>,
    pub default_size: u64,
    pub(super) hardness: Option<Knob>,
    /// `None` where the verdict is left to chance.
    pub(super) default_answer: Option<Answer>,
    pub(super) has_no: bool,
}

/// The values of a hardness.
#[derive(Clone, Copy)]
pub(super) struct Knob {
    pub least: f64,
    pub default: f64,
    pub most: f64,
    pub is_whole: bool,
}

impl Knob {
    pub fn admits(self, value: f64) -> bool {
        (self.least..=self.most).contains(&value) && (!self.is_whole || value.fract() == 0.0)
    }
}

impl Family {
    /// The ranges and defaults. The upper bounds keep a file within a few gigabytes.
    pub fn spec(self) -> Spec {
        let real = |least, default, most| Some(Knob { least, default, most, is_whole: false });
        let whole = |least, default, most| Some(Knob { least, default, most, is_whole: true });
        let (sizes, default_size, hardness) = match self {
            Self::Random => (3..=1_000_000, 20, real(0.0, 4.0, 50.0)),
            Self::Modal => (3..=1000, 5, real(0.0, 30.0, 500.0)),
            Self::Counter => (1..=1000, 8, None),
            Self::Numbers => (1..=1_000_000_000_000_000, 1000, whole(2.0, 3.0, 50.0)),
            Self::Pigeonhole => (1..=200, 6, None),
            Self::PigeonholeNominals => (1..=1000, 6, None),
            Self::Conjunctions => (1..=1000, 4, whole(2.0, 4.0, 1000.0)),
            Self::Turing => (1..=100, 1, None),
            Self::Tiling => (1..=100, 1, whole(3.0, 3.0, 100.0)),
            Self::Terminology => (100..=10_000_000, 1000, real(0.0, 1.0, 10.0)),
            Self::University => (10..=50_000_000, 1000, real(0.0, 0.0, 1.0)),
            Self::Query => (3..=1_000_000, 6, whole(1.0, 1.0, 100.0)),
            Self::Firm => (1..=1_000_000_000, 3, whole(1.0, 5.0, 1_000_000.0)),
            Self::Council => (1..=1_000_000_000_000_000, 12, whole(2.0, 3.0, 100.0)),
            Self::Roster => (2..=10_000, 3, whole(1.0, 4.0, 100.0)),
            Self::Sudoku => (2..=10, 3, real(0.0, 0.5, 1.0)),
            Self::Residents => (1..=10_000_000, 100, whole(2.0, 100.0, 100_000.0)),
            Self::Records => (1..=50_000_000, 1000, whole(1.0, 2.0, 1000.0)),
            Self::Aliases => (1..=50_000_000, 100, None),
            Self::Kin => (2..=20_000_000, 1000, None),
            Self::Grades => (1..=20_000_000, 1000, whole(1.0, 100.0, 100_000.0)),
            Self::Menus => (1..=5_000_000, 100, None),
            Self::Sizes => (2..=1_000_000, 20, None),
            Self::Molecules => (1..=5_000_000, 20, None),
            Self::Tree => (1..=100_000, 8, None),
        };
        let is_chance = matches!(self, Self::Random | Self::Modal);
        Spec {
            sizes,
            default_size,
            hardness,
            default_answer: (!is_chance).then_some(Answer::Yes),
            has_no: !is_chance && self != Self::Terminology,
        }
    }
}
