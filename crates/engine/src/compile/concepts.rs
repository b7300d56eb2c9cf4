//! From concepts to clauses, by naming subconcepts.
//!
//! A name is a literal that implies its concept. A concept that holds until something is derived, such as
//! `∀r.¬A`, can be named by a *negative* literal `¬Y`; its definition is then the Horn rule `∃r.A ⊑ Y`, and
//! the clause that uses it waits for `Y`. This is absorption, and it keeps Horn input Horn.

use smallvec::{SmallVec, smallvec};

use super::definitions::Definition;
use super::form::{AtLeast, AtMost, Atom, AtomLit, Meaning};
use super::{Normaliser, Refusal};
use base::literal::Signed;
use syntax::{Bound, Concept, ConceptNode, DataProperty, DataRange, Role, RoleNode};

/// A concept or its negation.
pub(super) type Part = Signed<Concept>;

/// The outermost constructor of a [`Part`] in negation normal form.
enum Shape {
    Literal(AtomLit),
    And(SmallVec<[Part; 4]>),
    Or(SmallVec<[Part; 4]>),
    All(Role, Part),
    AtLeast(u64, Role, Part),
    /// With a number of at least 1.
    AtMost(u64, Role, Part),
    DataAll(DataProperty, Signed<DataRange>),
    DataAtLeast(u64, DataProperty, Signed<DataRange>),
    DataAtMost(u64, DataProperty, Signed<DataRange>),
}

/// How well a concept takes a negative name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Lean {
    /// Some clause of the definition would bind every element.
    Positive,
    /// Each clause of the definition would wait for a trigger.
    Guarded,
    /// The definition would be Horn.
    Negative,
}

/// Past this many literals, a clause is not copied for each part of a conjunction in it.
const DISTRIBUTE_UP_TO: usize = 4;

fn constant(value: bool) -> AtomLit {
    Signed::with_sign(Atom::TOP, value)
}

impl Normaliser<'_> {
    fn shape(&mut self, part: Part) -> Result<Shape, Refusal> {
        let positive = part.is_positive();
        let signed = |concept| Signed::with_sign(concept, positive);
        let junction =
            |is_and: bool, parts| if is_and == positive { Shape::And(parts) } else { Shape::Or(parts) };
        Ok(match self.terms[part.id()] {
            ConceptNode::Top => Shape::Literal(constant(positive)),
            ConceptNode::Bottom => Shape::Literal(constant(!positive)),
            ConceptNode::Class(class) => Shape::Literal(Signed::with_sign(Atom::of(class), positive)),
            ConceptNode::Not(inner) => self.shape(!signed(inner))?,
            ConceptNode::And(ref parts) => junction(true, parts.iter().copied().map(signed).collect()),
            ConceptNode::Or(ref parts) => junction(false, parts.iter().copied().map(signed).collect()),
            ConceptNode::OneOf(ref members) if members.len() == 1 => {
                self.has_nominals |= positive;
                Shape::Literal(Signed::with_sign(self.nominal(self.form.element_of[members[0]]), positive))
            }
            ConceptNode::OneOf(ref members) => {
                let members = members.clone();
                junction(false, members.iter().map(|&member| signed(self.terms.nominal(member))).collect())
            }
            ConceptNode::HasSelf(role) => Shape::Literal(self.self_loop(role, positive)?),
            ConceptNode::Exists(role, filler) => counted(positive, 1, role, Signed::positive(filler)),
            ConceptNode::ForAll(role, filler) => counted(!positive, 1, role, Signed::negative(filler)),
            ConceptNode::DataExists(property, range) => {
                data_counted(positive, 1, property, Signed::positive(range))
            }
            ConceptNode::DataForAll(property, range) => {
                data_counted(!positive, 1, property, Signed::negative(range))
            }
            ConceptNode::Count(bound, count, role, filler) => match threshold(bound, count, positive)? {
                Some((reached, count)) => counted(reached, count, role, Signed::positive(filler)),
                None => junction(
                    true,
                    self.both_bounds(positive, |bound| ConceptNode::Count(bound, count, role, filler)),
                ),
            },
            ConceptNode::DataCount(bound, count, property, range) => match threshold(bound, count, positive)?
            {
                Some((reached, count)) => data_counted(reached, count, property, Signed::positive(range)),
                None => {
                    let node = |bound| ConceptNode::DataCount(bound, count, property, range);
                    junction(true, self.both_bounds(positive, node))
                }
            },
        })
    }

    fn both_bounds(&mut self, positive: bool, node: impl Fn(Bound) -> ConceptNode) -> SmallVec<[Part; 4]> {
        [Bound::AtLeast, Bound::AtMost]
            .map(|bound| Signed::with_sign(self.terms.concept(node(bound)), positive))[..]
            .into()
    }

    fn lean(&mut self, part: Part) -> Result<Lean, Refusal> {
        if let Some(&Some(known)) = self.leans.get(part) {
            return Ok(known);
        }
        let lean = match self.shape(part)? {
            Shape::Literal(lit) if !lit.is_positive() || lit.id() == Atom::TOP => Lean::Negative,
            Shape::DataAll(..) => Lean::Negative,
            Shape::All(_, filler) => self.lean(filler)?,
            Shape::And(parts) => parts
                .iter()
                .try_fold(Lean::Negative, |least, &part| self.lean(part).map(|lean| lean.min(least)))?,
            Shape::Or(parts) => {
                let leans =
                    parts.iter().map(|&part| self.lean(part)).collect::<Result<SmallVec<[_; 8]>, _>>()?;
                if leans.iter().all(|&lean| lean == Lean::Negative) {
                    Lean::Negative
                } else {
                    leans.into_iter().fold(Lean::Positive, Lean::max).min(Lean::Guarded)
                }
            }
            _ => Lean::Positive,
        };
        self.leans.grow(2 * self.terms.concepts.len(), || None);
        self.leans[part] = Some(lean);
        Ok(lean)
    }

    /// Adds `⊤ ⊑ literals ⊔ parts`.
    pub(super) fn require(&mut self, literals: &[AtomLit], parts: &[Part]) -> Result<(), Refusal> {
        let mut clause: SmallVec<[AtomLit; 8]> = literals.into();
        let mut complex: SmallVec<[(Part, Shape); 2]> = smallvec![];
        let mut todo: SmallVec<[Part; 8]> = parts.iter().rev().copied().collect();
        while let Some(part) = todo.pop() {
            match self.shape(part)? {
                Shape::Literal(lit) if lit == constant(true) => return Ok(()),
                Shape::Literal(lit) if lit == constant(false) => {}
                Shape::Literal(lit) => clause.push(lit),
                Shape::Or(parts) => todo.extend(parts.into_iter().rev()),
                shape => complex.push((part, shape)),
            }
        }
        match complex[..] {
            [(_, Shape::And(ref parts))] if clause.len() <= DISTRIBUTE_UP_TO => {
                return parts.iter().try_for_each(|&part| self.require(&clause, &[part]));
            }
            [(part, Shape::All(..) | Shape::AtMost(..) | Shape::DataAll(..) | Shape::DataAtMost(..))]
                if clause.is_empty() =>
            {
                return self.define(Atom::TOP, part);
            }
            _ => {}
        }

        let mut leans =
            complex.iter().map(|&(part, _)| self.lean(part)).collect::<Result<SmallVec<[_; 4]>, _>>()?;
        if clause.iter().all(|&lit| lit.is_positive() || Some(lit) == self.unless)
            && !leans.contains(&Lean::Negative)
        {
            if let Some(lean) = leans.iter_mut().find(|lean| **lean == Lean::Guarded) {
                *lean = Lean::Negative;
            } else if let Some(vacuous) = complex.iter().find_map(|(_, shape)| self.vacuous_case(shape)) {
                clause.push(self.negative_name(vacuous)?);
            }
        }
        for (&(part, _), lean) in complex.iter().zip(leans) {
            clause.push(if lean == Lean::Negative { self.negative_name(part)? } else { self.name(part)? });
        }
        // Decisions try options in order, and one that needs no successor ends play sooner. Equality is dearest:
        // many equal individuals share all their facts, pair by pair.
        clause.sort_by_key(|lit| match self.form.atoms[lit.id()] {
            Meaning::AtLeast(_) => 1,
            Meaning::Nominal(_) if lit.is_positive() => 2,
            _ => 0,
        });
        self.form.clause(&clause);
        Ok(())
    }

    /// `∀r.⊥`, for a restriction that it implies. A clause with that restriction can wait for an `r`-edge.
    fn vacuous_case(&mut self, shape: &Shape) -> Option<Part> {
        let some = match *shape {
            Shape::All(role, _) | Shape::AtMost(_, role, _) => ConceptNode::Exists(role, Concept::TOP),
            Shape::DataAtMost(_, property, _) => ConceptNode::DataExists(property, DataRange::ANY),
            _ => return None,
        };
        Some(Signed::negative(self.terms.concept(some)))
    }

    /// A literal that implies `part`: the part itself if it is a literal, and else an atom.
    pub(super) fn name(&mut self, part: Part) -> Result<AtomLit, Refusal> {
        let part = self.without_negations(part);
        if let Some(&known) = self.names.get(&(part, true)) {
            return Ok(known);
        }
        if let Shape::Literal(lit) = self.shape(part)? {
            return Ok(lit);
        }
        let atom = self.form.atom(Meaning::Plain);
        self.define(atom, part)?;
        Ok(self.record(part, Signed::positive(atom)))
    }

    fn without_negations(&self, mut part: Part) -> Part {
        while let ConceptNode::Not(inner) = self.terms[part.id()] {
            part = !part.map(|_| inner);
        }
        part
    }

    /// Notes the name of `part`. It excludes a name of the complement; saying so spares the game finding out.
    fn record(&mut self, part: Part, name: AtomLit) -> AtomLit {
        self.names.insert((part, name.is_positive()), name);
        self.form.define(name, || Definition::Concept(part));
        for is_positive in [true, false] {
            if let Some(&opposite) =
                self.names.get(&(!part, is_positive)).filter(|_| is_positive || name.is_positive())
            {
                self.form.clause(&[!name, !opposite]);
            }
        }
        name
    }

    /// A negative literal that implies `part`.
    pub(super) fn negative_name(&mut self, part: Part) -> Result<AtomLit, Refusal> {
        let part = self.without_negations(part);
        if let Some(&known) = self.names.get(&(part, false)) {
            return Ok(known);
        }
        let shape = self.shape(part)?;
        if let Shape::Literal(lit) = shape
            && !lit.is_positive()
        {
            return Ok(lit);
        }
        let violated = Signed::positive(self.form.atom(Meaning::Plain));
        match shape {
            // ¬Y ⊑ ∀r.¬Z is Z ⊑ ∀r⁻.Y.
            Shape::All(role, filler) => {
                let (trigger, inverse) = (self.negative_name(filler)?.id(), self.terms.inverse(role));
                self.universal(trigger, inverse, violated)?;
            }
            Shape::DataAll(property, range) => self.data_universal(!violated, property, range)?,
            _ => self.require(&[violated], &[part])?,
        }
        Ok(self.record(part, !violated))
    }

    /// Adds `atom ⊑ part` for a new atom, or for `TOP` if `part` restricts from above.
    fn define(&mut self, atom: Atom, part: Part) -> Result<(), Refusal> {
        match self.shape(part)? {
            Shape::All(role, filler) => {
                let target = self.name(filler)?;
                self.universal(atom, role, target)
            }
            Shape::AtLeast(count, role, filler) => self.at_least(atom, count, role, filler),
            Shape::AtMost(count, role, qualifier) => self.at_most(atom, count, role, qualifier),
            Shape::DataAll(property, range) => self.data_universal(Signed::positive(atom), property, range),
            Shape::DataAtLeast(count, property, range) => {
                self.data_restriction(atom, Bound::AtLeast, count, property, range)
            }
            Shape::DataAtMost(count, property, range) => {
                self.data_restriction(atom, Bound::AtMost, count, property, range)
            }
            Shape::Literal(_) | Shape::And(_) | Shape::Or(_) => {
                self.require(&[Signed::negative(atom)], &[part])
            }
        }
    }

    fn at_least(&mut self, guard: Atom, count: u64, role: Role, filler: Part) -> Result<(), Refusal> {
        let filler = self.name(filler)?;
        if filler == constant(false) {
            self.form.imply(guard, filler);
        } else if count == 1 && self.terms[role] == RoleNode::Universal {
            // If any element has the guard, a new individual has the filler.
            let (flag, witness) = (self.form.atom(Meaning::Flag), self.form.element());
            self.form.define(Signed::positive(flag), || Definition::Exists(role, filler));
            self.form.define_witness(witness, filler);
            let is_witness = self.nominal(witness);
            self.form.imply(guard, Signed::positive(flag));
            self.form.clause(&[Signed::negative(flag), Signed::negative(is_witness), filler]);
        } else {
            let role = self.role_below(role)?;
            self.form.atoms[guard] = match self.form.atoms[filler.id()] {
                Meaning::Nominal(target) if count == 1 && filler.is_positive() => Meaning::Link(role, target),
                _ => Meaning::AtLeast(self.form.at_leasts.push(AtLeast { guard, count, role, filler })),
            };
        }
        Ok(())
    }

    fn at_most(&mut self, guard: Atom, count: u64, role: Role, counted: Part) -> Result<(), Refusal> {
        let qualifier = if self.lean(!counted)? >= Lean::Guarded {
            self.negative_name(!counted)?.id()
        } else {
            // Only the neighbours are asked whether they count.
            let [asked, qualifier] = [(); 2].map(|()| self.form.atom(Meaning::Plain));
            self.form.define(Signed::positive(asked), || Definition::Any(vec![constant(true)]));
            self.form.define(Signed::positive(qualifier), || Definition::Concept(counted));
            let uncounted = self.name(!counted)?;
            self.form.clause(&[Signed::negative(asked), Signed::positive(qualifier), uncounted]);
            self.universal(guard, role, Signed::positive(asked))?;
            qualifier
        };
        let role = self.role_above(role)?;
        let at_most = self.form.at_mosts.push(AtMost { guard, count, role, qualifier });
        if guard != Atom::TOP {
            self.form.atoms[guard] = Meaning::AtMost(at_most);
        }
        Ok(())
    }
}

/// A one-sided restriction as "at least this many" or its negation; `None` for an exact one.
fn threshold(bound: Bound, count: u64, positive: bool) -> Result<Option<(bool, u64)>, Refusal> {
    if count > super::LARGEST_NUMBER {
        return Err(format!("the number {count} is above the limit of {}", super::LARGEST_NUMBER).into());
    }
    Ok(match bound {
        Bound::AtLeast => Some((positive, count)),
        Bound::AtMost => Some((!positive, count + 1)),
        Bound::Exactly => None,
    })
}

/// `≥count role.filler` if `reached`, and else its negation.
fn counted(reached: bool, count: u64, role: Role, filler: Part) -> Shape {
    match (reached, count) {
        (_, 0) => Shape::Literal(constant(reached)),
        (true, _) => Shape::AtLeast(count, role, filler),
        (false, 1) => Shape::All(role, !filler),
        (false, _) => Shape::AtMost(count - 1, role, filler),
    }
}

/// The same as [`counted`] for a data property.
fn data_counted(reached: bool, count: u64, property: DataProperty, range: Signed<DataRange>) -> Shape {
    match (reached, count) {
        (_, 0) => Shape::Literal(constant(reached)),
        (true, _) => Shape::DataAtLeast(count, property, range),
        (false, 1) => Shape::DataAll(property, !range),
        (false, _) => Shape::DataAtMost(count - 1, property, range),
    }
}
