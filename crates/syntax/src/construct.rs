//! The constructs by which description logics differ.

use std::fmt;

macro_rules! constructs {
    ($($name:ident: $text:literal,)*) => {
        /// Something that a logic may have or lack.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Construct {
            $(#[doc = $text] $name,)*
        }

        impl Construct {
            pub(super) const ALL: &[Self] = &[$(Self::$name,)*];
        }

        impl fmt::Display for Construct {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.pad(match self { $(Self::$name => $text,)* })
            }
        }
    };
}

constructs! {
    Complement: "complements",
    Union: "unions",
    Exists: "existential restrictions",
    ForAll: "universal restrictions",
    Nominal: "nominals",
    Functionality: "functionality",
    Count: "number restrictions",
    QualifiedCount: "qualified number restrictions",
    SelfRestriction: "Self restrictions",
    Inverse: "inverse roles",
    Hierarchy: "role inclusions",
    Transitivity: "transitive roles",
    Chain: "role chains",
    IrregularChain: "irregular role chains",
    ChainBelowChoice: "role chains below a union or a negation",
    Reflexivity: "reflexive roles",
    Irreflexivity: "irreflexive roles",
    Asymmetry: "asymmetric roles",
    DisjointRoles: "disjoint roles",
    UniversalRole: "the universal role",
    RoleConjunction: "role conjunctions",
    NonSimpleConjunction: "conjunctions of non-simple roles",
    RoleUnion: "role unions",
    RoleNegation: "role negations",
    UnsafeRole: "unsafe role expressions",
    Product: "concept products",
    NegativeAssertion: "negative role assertions",
    Data: "data properties and datatypes",
    Key: "keys",
    Rule: "DL-safe rules",
    BuiltIn: "SWRL built-ins",
    Unsupported: "unsupported axioms",
}

const _: () = assert!(Construct::ALL.len() <= u32::BITS as usize);

impl Construct {
    pub(super) fn bit(self) -> u32 {
        1 << self as u32
    }
}
