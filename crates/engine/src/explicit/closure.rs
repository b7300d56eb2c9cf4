//! The closure of an ALCHOQ⊓ knowledge base: its subconcepts and their negations.
//!
//! A concept and its negation share one column, so `⊔` is a negated `⊓`, and `∃`, `∀` and `≤` are written with
//! `≥`. The *atoms* are the classes, nominals and restrictions; they fix the value of every other column.
//! There are at most 64, so that a set of them is one word.
//!
//! Invariant: the parts of a member have smaller columns than the member.

use std::ops::Not;

use automata::Column;
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::reduce::internalise::{as_concept, least_conjuncts};
use base::budget::Unknown;
use base::index::{Id, IdVec};
use syntax::{
    Axiom, BasicRole, Bound, Class, Concept, ConceptNode, Individual, Kb, Property, RBox, Role, Terms,
};

/// A set of atoms: bit `i` stands for `Closure::atoms[i]`.
pub type Atoms = u64;

/// A set of properties: bit `i` stands for property `i`.
pub type Roles = u64;

/// The numbers of the bits that are set in `set`.
pub fn bits(set: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

/// A member of the closure or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SignedColumn {
    /// The column of the concept in the table of letters.
    pub column: Column,
    /// `false` for its negation.
    pub positive: bool,
}

impl SignedColumn {
    /// `⊤`, the empty conjunction.
    const TOP: Self = Self { column: Column(0), positive: true };
}

impl Not for SignedColumn {
    type Output = Self;

    fn not(self) -> Self {
        Self { positive: !self.positive, ..self }
    }
}

/// What a column says of an element.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ClosureConcept {
    /// It belongs to the class.
    Class(Class),
    /// It is the individual.
    Nominal(Individual),
    /// It has all the parts; `⊤` has none.
    And(Vec<SignedColumn>),
    /// It has enough successors.
    AtLeast(Restriction),
}

/// `≥number roles.filler`, where the number is not 0 and no role follows from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Restriction {
    /// The fewest successors that make it true.
    pub number: u64,
    /// The conjunction of roles that leads to them.
    pub roles: Roles,
    /// What they must have.
    pub filler: SignedColumn,
}

/// The concepts that letters speak about.
#[derive(Clone, Debug, Default)]
pub struct Closure {
    /// Indexed by column.
    pub concepts: IndexSet<ClosureConcept>,
    /// The column of each atom. Atom `i` is the nominal of individual `i`, as far as there are individuals.
    pub atoms: Vec<Column>,
    /// What holds of every element.
    pub axioms: Vec<SignedColumn>,
    /// The atoms that are nominals.
    pub nominals: Atoms,
    /// The nominals that occur positively. No edge has to lead to another one, since a copy would do.
    pub targets: Atoms,
    /// The restrictions that occur positively. A letter that has one needs that many successors.
    pub at_leasts: Atoms,
    /// The restrictions that occur negatively. A letter that lacks one must have fewer successors.
    pub at_mosts: Atoms,
    /// Each property with those above it.
    supers: IdVec<Property, Roles>,
}

impl Closure {
    /// The closure of `kb`, which must lie in ALCHOQ⊓.
    pub fn new(kb: &Kb) -> Result<Self, Unknown> {
        if kb.terms.properties.len() > Roles::BITS as usize {
            return Err(Unknown::Limit(format!("the explicit engine takes at most {} roles", Roles::BITS)));
        }
        let mut terms = kb.terms.clone();
        let unique = kb.unique_names.then(|| Axiom::Different(terms.individuals.visible().collect()));
        let concepts =
            kb.axioms().chain(&unique).filter_map(|axiom| as_concept(&mut terms, axiom)).collect_vec();

        let rbox = RBox::new(kb);
        let mut builder = ClosureBuilder {
            terms: &terms,
            rbox: &rbox,
            closure: Self::default(),
            known: FxHashMap::default(),
        };
        builder.member(ClosureConcept::And(Vec::new()))?;
        for individual in terms.individuals.ids() {
            builder.member(ClosureConcept::Nominal(individual))?;
            builder.closure.nominals |= 1 << individual.index();
        }
        let axioms = concepts.into_iter().map(|concept| builder.concept(concept)).try_collect()?;
        let supers = terms
            .properties
            .ids()
            .map(|property| role_set(rbox.supers(BasicRole::forward(property))))
            .collect();
        let mut closure = Self { axioms, supers, ..builder.closure };
        closure.mark_polarities();
        Ok(closure)
    }

    /// Only what occurs in the negation normal form of the axioms has to be made true by successors.
    fn mark_polarities(&mut self) {
        let mut pending = self.axioms.clone();
        let mut seen = FxHashSet::default();
        while let Some(signed @ SignedColumn { column, positive }) = pending.pop() {
            if !seen.insert(signed) {
                continue;
            }
            let atom = self.atoms.binary_search(&column).map_or(0, |atom| 1 << atom);
            let inherit = |&part: &SignedColumn| if positive { part } else { !part };
            match &self.concepts[column.0] {
                ClosureConcept::Nominal(_) if positive => self.targets |= atom,
                ClosureConcept::Nominal(_) | ClosureConcept::Class(_) => {}
                ClosureConcept::And(parts) => pending.extend(parts.iter().map(inherit)),
                ClosureConcept::AtLeast(restriction) => {
                    *(if positive { &mut self.at_leasts } else { &mut self.at_mosts }) |= atom;
                    pending.push(inherit(&restriction.filler));
                }
            }
        }
    }

    /// The restriction that `atom` is.
    pub fn restriction(&self, atom: usize) -> &Restriction {
        let ClosureConcept::AtLeast(restriction) = &self.concepts[self.atoms[atom].0] else {
            unreachable!("the atom is a restriction")
        };
        restriction
    }

    /// What a successor must be to count for `atom`: the filler of a restriction, or the nominal itself.
    pub fn filler(&self, atom: usize) -> Option<SignedColumn> {
        let column = self.atoms[atom];
        match &self.concepts[column.0] {
            ClosureConcept::AtLeast(restriction) => Some(restriction.filler),
            ClosureConcept::Nominal(_) => Some(SignedColumn { column, positive: true }),
            ClosureConcept::Class(_) | ClosureConcept::And(_) => None,
        }
    }

    /// The least label of an edge that counts for the restriction `atom`.
    pub fn label(&self, atom: usize) -> Roles {
        bits(self.restriction(atom).roles)
            .fold(0, |label, property| label | self.supers[Property::new(property)])
    }

    /// The atoms for which an edge with this label counts, if its end is right. Any edge counts for a target.
    pub fn counted_by(&self, label: Roles) -> Atoms {
        let counted =
            bits(self.at_leasts | self.at_mosts).filter(|&atom| self.restriction(atom).roles & !label == 0);
        counted.fold(self.targets, |set, atom| set | 1 << atom)
    }

    /// The labels that an edge needs if it is to serve some of `at_leasts` at once.
    pub fn labels(&self, at_leasts: Atoms) -> Result<Vec<Roles>, Unknown> {
        const MAX_LABELS: usize = 1 << 10;
        let mut labels = Vec::new();
        for label in bits(at_leasts).map(|atom| self.label(atom)) {
            labels = labels
                .iter()
                .flat_map(|other| [*other, other | label])
                .chain([label])
                .sorted()
                .dedup()
                .collect();
            if labels.len() > MAX_LABELS {
                return Err(Unknown::Limit(format!(
                    "the explicit engine takes at most {MAX_LABELS} edge labels"
                )));
            }
        }
        Ok(labels)
    }
}

fn role_set(roles: &[BasicRole]) -> Roles {
    roles.iter().fold(0, |set, role| set | 1 << role.property().index())
}

struct ClosureBuilder<'a> {
    terms: &'a Terms,
    rbox: &'a RBox,
    closure: Closure,
    known: FxHashMap<Concept, SignedColumn>,
}

impl ClosureBuilder<'_> {
    fn concept(&mut self, concept: Concept) -> Result<SignedColumn, Unknown> {
        if let Some(&signed) = self.known.get(&concept) {
            return Ok(signed);
        }
        let signed = match self.terms[concept] {
            ConceptNode::Top => SignedColumn::TOP,
            ConceptNode::Bottom => !SignedColumn::TOP,
            ConceptNode::Class(class) => self.member(ClosureConcept::Class(class))?,
            ConceptNode::OneOf(ref individuals) => {
                let others = individuals
                    .iter()
                    .map(|&one| self.member(ClosureConcept::Nominal(one)).map(Not::not))
                    .try_collect()?;
                !self.and(others)?
            }
            ConceptNode::Not(inner) => !self.concept(inner)?,
            ConceptNode::And(ref parts) => {
                let parts = parts.iter().map(|&part| self.concept(part)).try_collect()?;
                self.and(parts)?
            }
            ConceptNode::Or(ref parts) => {
                let negated = parts.iter().map(|&part| self.concept(part).map(Not::not)).try_collect()?;
                !self.and(negated)?
            }
            ConceptNode::Exists(role, filler) => self.at_least(1, role, filler, true)?,
            ConceptNode::ForAll(role, filler) => !self.at_least(1, role, filler, false)?,
            ConceptNode::Count(bound, number, role, filler) => {
                let mut parts = Vec::new();
                if bound != Bound::AtMost {
                    parts.push(self.at_least(number, role, filler, true)?);
                }
                if bound != Bound::AtLeast {
                    let too_large =
                        || Unknown::Limit(format!("the explicit engine cannot count past {number}"));
                    parts.push(!self.at_least(
                        number.checked_add(1).ok_or_else(too_large)?,
                        role,
                        filler,
                        true,
                    )?);
                }
                self.and(parts)?
            }
            _ => unreachable!("the knowledge base lies in ALCHOQ⊓"),
        };
        self.known.insert(concept, signed);
        Ok(signed)
    }

    /// `≥number role.filler`, or `≥number role.¬filler` if not `positive`.
    fn at_least(
        &mut self,
        number: u64,
        role: Role,
        filler: Concept,
        positive: bool,
    ) -> Result<SignedColumn, Unknown> {
        if number == 0 {
            return Ok(SignedColumn::TOP);
        }
        let filler = if positive { self.concept(filler)? } else { !self.concept(filler)? };
        if filler == !SignedColumn::TOP {
            return Ok(filler);
        }
        let roles = role_set(&least_conjuncts(self.terms, self.rbox, role));
        self.member(ClosureConcept::AtLeast(Restriction { number, roles, filler }))
    }

    fn and(&mut self, parts: Vec<SignedColumn>) -> Result<SignedColumn, Unknown> {
        let parts =
            parts.into_iter().filter(|&part| part != SignedColumn::TOP).sorted().dedup().collect_vec();
        match *parts {
            [only] => Ok(only),
            _ if parts.contains(&!SignedColumn::TOP) => Ok(!SignedColumn::TOP),
            _ => self.member(ClosureConcept::And(parts)),
        }
    }

    fn member(&mut self, member: ClosureConcept) -> Result<SignedColumn, Unknown> {
        let is_atom = !matches!(member, ClosureConcept::And(_));
        let (index, is_new) = self.closure.concepts.insert_full(member);
        if is_atom && is_new {
            if self.closure.atoms.len() == Atoms::BITS as usize {
                return Err(Unknown::Limit(format!(
                    "the explicit engine takes at most {} classes, individuals and restrictions",
                    Atoms::BITS
                )));
            }
            self.closure.atoms.push(Column(index));
        }
        Ok(SignedColumn { column: Column(index), positive: true })
    }
}
