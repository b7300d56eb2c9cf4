//! Expressions that carry their meaning in one small interpretation. Axioms that are true there are consistent.

use std::array;

/// How many elements the interpretation has.
pub(super) const ELEMENTS: usize = Set::BITS as usize;

/// A set of elements, one to a bit.
pub(super) type Set = u8;

/// The successors of each element.
pub(super) type Relation = [Set; ELEMENTS];

/// A concept in `.dl` that can stand as an operand, and its members.
#[derive(Clone)]
pub(super) struct Concept {
    pub text: String,
    pub members: Set,
}

/// A role in `.dl` that can stand as an operand, and its pairs.
#[derive(Clone)]
pub(super) struct Role {
    pub text: String,
    pub pairs: Relation,
}

/// The elements that pass `test`.
pub(super) fn select(mut test: impl FnMut(usize) -> bool) -> Set {
    (0..ELEMENTS).fold(0, |set, element| set | Set::from(test(element)) << element)
}

pub(super) fn contains(set: Set, element: usize) -> bool {
    set >> element & 1 == 1
}

pub(super) fn compose(first: Relation, second: Relation) -> Relation {
    first.map(|via| (0..ELEMENTS).filter(|&step| contains(via, step)).fold(0, |set, step| set | second[step]))
}

pub(super) fn union(first: Relation, second: Relation) -> Relation {
    array::from_fn(|element| first[element] | second[element])
}

pub(super) fn transitive_closure(relation: Relation) -> Relation {
    (0..ELEMENTS).fold(relation, |paths, _| union(paths, compose(paths, relation)))
}

impl Concept {
    pub fn bottom() -> Self {
        Self { text: "bottom".into(), members: 0 }
    }

    pub fn not(self) -> Self {
        Self { text: format!("not {}", self.text), members: !self.members }
    }

    pub fn and(self, other: Self) -> Self {
        Self { text: format!("({} and {})", self.text, other.text), members: self.members & other.members }
    }

    pub fn any(parts: &[Self]) -> Self {
        let texts: Vec<&str> = parts.iter().map(|part| &*part.text).collect();
        let members = parts.iter().fold(0, |set, part| set | part.members);
        Self { text: format!("({})", texts.join(" or ")), members }
    }
}

impl Role {
    pub fn universal() -> Self {
        Self { text: "universal".into(), pairs: [Set::MAX; ELEMENTS] }
    }

    pub fn inverse(&self) -> Self {
        let pairs = array::from_fn(|to| select(|from| contains(self.pairs[from], to)));
        Self { text: format!("inv({})", self.text), pairs }
    }

    pub fn not(&self) -> Self {
        Self { text: format!("(not {})", self.text), pairs: self.pairs.map(|successors| !successors) }
    }

    pub fn and(&self, other: &Self) -> Self {
        let pairs = array::from_fn(|element| self.pairs[element] & other.pairs[element]);
        Self { text: format!("({} and {})", self.text, other.text), pairs }
    }

    pub fn or(&self, other: &Self) -> Self {
        Self { text: format!("({} or {})", self.text, other.text), pairs: union(self.pairs, other.pairs) }
    }

    pub fn exists(&self, filler: &Concept) -> Concept {
        self.restriction("exists", filler, |successors| successors & filler.members != 0)
    }

    pub fn for_all(&self, filler: &Concept) -> Concept {
        self.restriction("forall", filler, |successors| successors & !filler.members == 0)
    }

    pub fn at_least(&self, number: usize, filler: &Concept) -> Concept {
        let holds = |successors: Set| (successors & filler.members).count_ones() as usize >= number;
        self.restriction(&format!("atleast {number}"), filler, holds)
    }

    pub fn at_most(&self, number: usize, filler: &Concept) -> Concept {
        let holds = |successors: Set| (successors & filler.members).count_ones() as usize <= number;
        self.restriction(&format!("atmost {number}"), filler, holds)
    }

    pub fn has_self(&self) -> Concept {
        let members = select(|element| contains(self.pairs[element], element));
        Concept { text: format!("exists {}.self", self.text), members }
    }

    fn restriction(&self, keyword: &str, filler: &Concept, holds: impl Fn(Set) -> bool) -> Concept {
        let members = select(|element| holds(self.pairs[element]));
        Concept { text: format!("{keyword} {}.{}", self.text, filler.text), members }
    }
}
