//! From concepts to clauses, by naming subconcepts.
//!
//! A name is a literal that implies its concept. A concept that holds until something is derived, such as
//! `∀r.¬A`, can be named by a *negative* literal `¬Y`; its definition is then the Horn rule `∃r.A ⊑ Y`, and
//! the clause that uses it waits for `Y`. This is absorption, and it keeps Horn input Horn.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::bounds::NamedBound;
use super::data::DataNormaliser;
use super::output::{Output, Refusal};
use super::roles::RoleNormaliser;
use super::universals::UniversalNormaliser;
use crate::compile::form::{AtLeast, AtMost, Atom, AtomLit, Definition, Meaning};
use base::index::IdVec;
use base::literal::Signed;
use syntax::{Bound, Concept, ConceptNode, DataProperty, DataRange, Individual, Part, Role, RoleNode};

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

/// How well a concept can be absorbed, that is, given a negative name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Absorption {
    /// Some clause of the definition would bind every element.
    None,
    /// Each clause of the definition would wait for a trigger.
    Guarded,
    /// The definition would be Horn.
    Horn,
}

/// The largest number in a number restriction.
const LARGEST_NUMBER: u64 = 1_000_000_000_000_000_000;

/// Where a clause comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// An axiom, or the definition of a negative name. It may bind every element, so it should be Horn.
    Axiom,
    /// The definition of a positive name, which binds only the elements that are given that name. Its `∀` stay
    /// downward. Absorbed, they would reach a successor only after that has chosen a letter against them.
    Name,
}

/// Past this many literals, a clause is not copied for each part of a conjunction in it.
const DISTRIBUTE_UP_TO: usize = 4;

fn constant(value: bool) -> AtomLit {
    Signed::with_sign(Atom::TOP, value)
}

/// Names subconcepts, and writes the clauses that define the names.
pub(super) struct ConceptNormaliser<'a> {
    pub roles: RoleNormaliser<'a>,
    pub universals: UniversalNormaliser,
    pub data: DataNormaliser<'a>,
    /// The literal that excuses an element from the axiom at hand.
    pub unless: Option<AtomLit>,
    /// The number restrictions that have names.
    pub bounds: Vec<NamedBound>,
    /// For each part that neighbours are asked about, the atom that asks and the atom that answers yes.
    questions: FxHashMap<Part, [Atom; 2]>,
    /// The name of each part, positive (`true`) or negative.
    names: FxHashMap<(Part, bool), AtomLit>,
    absorptions: [IdVec<Part, Option<Absorption>>; 2],
}

impl<'a> ConceptNormaliser<'a> {
    pub fn new(roles: RoleNormaliser<'a>, universals: UniversalNormaliser, data: DataNormaliser<'a>) -> Self {
        Self {
            roles,
            universals,
            data,
            unless: None,
            bounds: Vec::new(),
            questions: FxHashMap::default(),
            names: FxHashMap::default(),
            absorptions: Default::default(),
        }
    }

    /// Adds `trigger ⊑ ∀role.target`.
    pub fn universal(
        &mut self,
        out: &mut Output,
        trigger: Atom,
        role: Role,
        target: AtomLit,
    ) -> Result<(), Refusal> {
        self.universals.add(out, &mut self.roles, trigger, role, target)
    }

    /// The outermost constructor of `part`.
    fn shape(&mut self, out: &mut Output, part: Part) -> Result<Shape, Refusal> {
        let positive = part.is_positive();
        let signed = |concept| Signed::with_sign(concept, positive);
        let junction =
            |is_and: bool, parts| if is_and == positive { Shape::And(parts) } else { Shape::Or(parts) };
        Ok(match out.terms[part.id()] {
            ConceptNode::Top => Shape::Literal(constant(positive)),
            ConceptNode::Bottom => Shape::Literal(constant(!positive)),
            ConceptNode::Class(class) => Shape::Literal(Signed::with_sign(Atom::of(class), positive)),
            ConceptNode::Not(inner) => self.shape(out, !signed(inner))?,
            ConceptNode::And(ref parts) => junction(true, parts.iter().copied().map(signed).collect()),
            ConceptNode::Or(ref parts) => junction(false, parts.iter().copied().map(signed).collect()),
            ConceptNode::OneOf(ref members) if members.len() == 1 => {
                out.has_nominals |= positive;
                Shape::Literal(Signed::with_sign(out.nominal(out.form.element_of[members[0]]), positive))
            }
            ConceptNode::OneOf(ref members) => {
                let members = members.clone();
                junction(false, members.iter().map(|&member| signed(out.terms.nominal(member))).collect())
            }
            ConceptNode::HasSelf(role) => Shape::Literal(self.roles.self_loop(out, role, positive)?),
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
                    self.both_bounds(out, positive, |bound| ConceptNode::Count(bound, count, role, filler)),
                ),
            },
            ConceptNode::DataCount(bound, count, property, range) => match threshold(bound, count, positive)?
            {
                Some((reached, count)) => data_counted(reached, count, property, Signed::positive(range)),
                None => {
                    let node = |bound| ConceptNode::DataCount(bound, count, property, range);
                    junction(true, self.both_bounds(out, positive, node))
                }
            },
        })
    }

    fn both_bounds(
        &mut self,
        out: &mut Output,
        positive: bool,
        node: impl Fn(Bound) -> ConceptNode,
    ) -> SmallVec<[Part; 4]> {
        [Bound::AtLeast, Bound::AtMost]
            .map(|bound| Signed::with_sign(out.terms.concept(node(bound)), positive))[..]
            .into()
    }

    fn absorption(&mut self, out: &mut Output, place: Place, part: Part) -> Result<Absorption, Refusal> {
        if let Some(&Some(known)) = self.absorptions[place as usize].get(part) {
            return Ok(known);
        }
        let absorption = match self.shape(out, part)? {
            Shape::Literal(lit) if !lit.is_positive() || lit.id() == Atom::TOP => Absorption::Horn,
            Shape::DataAll(..) => Absorption::Horn,
            Shape::All(_, filler) if place == Place::Axiom => self.absorption(out, place, filler)?,
            Shape::And(parts) => parts.iter().try_fold(Absorption::Horn, |least, &part| {
                self.absorption(out, place, part).map(|absorption| absorption.min(least))
            })?,
            Shape::Or(parts) => {
                let absorptions = parts
                    .iter()
                    .map(|&part| self.absorption(out, place, part))
                    .collect::<Result<SmallVec<[_; 8]>, _>>()?;
                if absorptions.iter().all(|&absorption| absorption == Absorption::Horn) {
                    Absorption::Horn
                } else {
                    absorptions.into_iter().fold(Absorption::None, Absorption::max).min(Absorption::Guarded)
                }
            }
            _ => Absorption::None,
        };
        self.absorptions[place as usize].grow(2 * out.terms.concepts.len(), || None);
        self.absorptions[place as usize][part] = Some(absorption);
        Ok(absorption)
    }

    /// Adds `⊤ ⊑ literals ⊔ parts`.
    ///
    /// ```text
    /// ⊤ ⊑ L ⊔ (C ⊓ D)     becomes     ⊤ ⊑ L ⊔ C,  ⊤ ⊑ L ⊔ D       if L is short
    /// ⊤ ⊑ L ⊔ C           becomes     ⊤ ⊑ L ⊔ ¬Y  with  ¬Y ⊑ C    if that definition is Horn
    /// ⊤ ⊑ L ⊔ C           becomes     ⊤ ⊑ L ⊔ X   with  X ⊑ C     otherwise
    /// ```
    pub fn require(&mut self, out: &mut Output, literals: &[AtomLit], parts: &[Part]) -> Result<(), Refusal> {
        self.require_in(out, Place::Axiom, literals, parts)
    }

    fn require_in(
        &mut self,
        out: &mut Output,
        place: Place,
        literals: &[AtomLit],
        parts: &[Part],
    ) -> Result<(), Refusal> {
        let mut clause: SmallVec<[AtomLit; 8]> = literals.into();
        let mut complex: SmallVec<[(Part, Shape); 2]> = smallvec![];
        let mut todo: SmallVec<[Part; 8]> = parts.iter().rev().copied().collect();
        while let Some(part) = todo.pop() {
            match self.shape(out, part)? {
                Shape::Literal(lit) if lit == constant(true) => return Ok(()),
                Shape::Literal(lit) if lit == constant(false) => {}
                Shape::Literal(lit) => clause.push(lit),
                Shape::Or(parts) => todo.extend(parts.into_iter().rev()),
                shape => complex.push((part, shape)),
            }
        }
        match complex[..] {
            [(_, Shape::And(ref parts))] if clause.len() <= DISTRIBUTE_UP_TO => {
                return parts.iter().try_for_each(|&part| self.require_in(out, place, &clause, &[part]));
            }
            [(part, Shape::All(..) | Shape::AtMost(..) | Shape::DataAll(..) | Shape::DataAtMost(..))]
                if clause.is_empty() =>
            {
                return self.define(out, Atom::TOP, part);
            }
            _ => {}
        }

        let mut absorptions = complex
            .iter()
            .map(|&(part, _)| self.absorption(out, place, part))
            .collect::<Result<SmallVec<[_; 4]>, _>>()?;
        if clause.iter().all(|&lit| lit.is_positive() || Some(lit) == self.unless)
            && !absorptions.contains(&Absorption::Horn)
        {
            if let Some(absorption) =
                absorptions.iter_mut().find(|absorption| **absorption == Absorption::Guarded)
            {
                *absorption = Absorption::Horn;
            } else if let Some(vacuous) = complex.iter().find_map(|(_, shape)| self.vacuous_case(out, shape))
            {
                clause.push(self.negative_name(out, vacuous)?);
            }
        }
        for (&(part, _), absorption) in complex.iter().zip(absorptions) {
            clause.push(if absorption == Absorption::Horn {
                self.negative_name(out, part)?
            } else {
                self.name(out, part)?
            });
        }
        // Decisions try options in order, and one that needs no successor ends play sooner. Equality costs most:
        // the individuals must share their facts.
        clause.sort_by_key(|lit| match out.form.atoms[lit.id()] {
            Meaning::AtLeast(_) => 1,
            Meaning::Nominal(_) if lit.is_positive() => 2,
            _ => 0,
        });
        out.form.clause(&clause);
        Ok(())
    }

    /// `∀r.⊥`, for a restriction that it implies. A clause with that restriction can wait for an `r`-edge.
    fn vacuous_case(&mut self, out: &mut Output, shape: &Shape) -> Option<Part> {
        let some = match *shape {
            Shape::All(role, _) | Shape::AtMost(_, role, _) => ConceptNode::Exists(role, Concept::TOP),
            Shape::DataAtMost(_, property, _) => ConceptNode::DataExists(property, DataRange::ANY),
            _ => return None,
        };
        Some(Signed::negative(out.terms.concept(some)))
    }

    /// A literal that implies `part`: the part itself if it is a literal, and else an atom.
    pub fn name(&mut self, out: &mut Output, part: Part) -> Result<AtomLit, Refusal> {
        let part = self.without_negations(out, part);
        if let Some(&known) = self.names.get(&(part, true)) {
            return Ok(known);
        }
        if let Shape::Literal(lit) = self.shape(out, part)? {
            return Ok(lit);
        }
        let atom = out.form.atom(Meaning::Plain);
        self.define(out, atom, part)?;
        Ok(self.record(out, part, Signed::positive(atom)))
    }

    fn without_negations(&self, out: &Output, mut part: Part) -> Part {
        while let ConceptNode::Not(inner) = out.terms[part.id()] {
            part = !part.map(|_| inner);
        }
        part
    }

    /// Notes the name of `part`. It excludes a name of the complement; saying so spares the game finding out.
    fn record(&mut self, out: &mut Output, part: Part, name: AtomLit) -> AtomLit {
        self.names.insert((part, name.is_positive()), name);
        out.form.define(name, || Definition::Concept(part));
        for is_positive in [true, false] {
            if let Some(&opposite) =
                self.names.get(&(!part, is_positive)).filter(|_| is_positive || name.is_positive())
            {
                out.form.clause(&[!name, !opposite]);
            }
        }
        name
    }

    /// A negative literal that implies `part`.
    ///
    /// ```text
    /// ¬Y ⊑ ∀r.C     becomes     Z ⊑ ∀r⁻.Y  with  ¬Z ⊑ C
    /// ¬Y ⊑ C        becomes     ⊤ ⊑ Y ⊔ C                    for any other C
    /// ```
    pub fn negative_name(&mut self, out: &mut Output, part: Part) -> Result<AtomLit, Refusal> {
        let part = self.without_negations(out, part);
        if let Some(&known) = self.names.get(&(part, false)) {
            return Ok(known);
        }
        let shape = self.shape(out, part)?;
        if let Shape::Literal(lit) = shape
            && !lit.is_positive()
        {
            return Ok(lit);
        }
        let violated = Signed::positive(out.form.atom(Meaning::Plain));
        match shape {
            Shape::All(role, filler) => {
                let (trigger, inverse) = (self.negative_name(out, filler)?.id(), out.terms.inverse(role));
                self.universal(out, trigger, inverse, violated)?;
            }
            Shape::DataAll(property, range) => self.data.data_universal(out, !violated, property, range)?,
            _ => self.require(out, &[violated], &[part])?,
        }
        Ok(self.record(out, part, !violated))
    }

    /// Adds `atom ⊑ part` for a new atom, or for `TOP` if `part` restricts from above.
    fn define(&mut self, out: &mut Output, atom: Atom, part: Part) -> Result<(), Refusal> {
        match self.shape(out, part)? {
            Shape::All(role, filler) => {
                let target = self.name(out, filler)?;
                self.universal(out, atom, role, target)
            }
            Shape::AtLeast(count, role, filler) => self.at_least(out, atom, count, role, filler),
            Shape::AtMost(count, role, qualifier) => self.at_most(out, atom, count, role, qualifier),
            Shape::DataAll(property, range) => {
                self.data.data_universal(out, Signed::positive(atom), property, range)
            }
            Shape::DataAtLeast(count, property, range) => {
                self.data.data_restriction(out, atom, Bound::AtLeast, count, property, range)
            }
            Shape::DataAtMost(count, property, range) => {
                self.data.data_restriction(out, atom, Bound::AtMost, count, property, range)
            }
            Shape::Literal(_) | Shape::And(_) | Shape::Or(_) => {
                self.require_in(out, Place::Name, &[Signed::negative(atom)], &[part])
            }
        }
    }

    /// ```text
    /// A ⊑ ≥n R.C     becomes     A ⊑ ≥n r.X  with  r ⊑ R,  X ⊑ C
    /// A ⊑ ∃U.C       becomes     A ⊑ F,  F ⊓ {w} ⊑ X              for a flag F and a fresh individual w
    /// ```
    fn at_least(
        &mut self,
        out: &mut Output,
        guard: Atom,
        count: u64,
        role: Role,
        filler: Part,
    ) -> Result<(), Refusal> {
        self.bounds.push(NamedBound { role, filler, count, is_at_most: false, guard });
        let filler = self.name(out, filler)?;
        if filler == constant(false) {
            out.form.imply(guard, filler);
        } else if count == 1 && out.terms[role] == RoleNode::Universal {
            // If any element has the guard, a new individual has the filler.
            let (flag, witness) = (out.form.atom(Meaning::Flag), out.form.element());
            out.form.define(Signed::positive(flag), || Definition::Exists(role, filler));
            out.form.define_witness(witness, filler);
            let is_witness = out.nominal(witness);
            out.form.imply(guard, Signed::positive(flag));
            out.form.clause(&[Signed::negative(flag), Signed::negative(is_witness), filler]);
        } else {
            let role = self.roles.role_below(out, role)?;
            out.form.atoms[guard] = match out.form.atoms[filler.id()] {
                Meaning::Nominal(target) if count == 1 && filler.is_positive() => Meaning::Link(role, target),
                _ => Meaning::AtLeast(out.form.at_leasts.push(AtLeast { guard, count, role, filler })),
            };
        }
        Ok(())
    }

    /// ```text
    /// A ⊑ ≤n R.C     becomes     A ⊑ ≤n r.Q  with  R ⊑ r,  and  C ⊑ Q  if that can wait for a trigger,
    ///                                                      else A ⊑ ∀R.P,  P ⊑ Q ⊔ ¬C
    /// ```
    fn at_most(
        &mut self,
        out: &mut Output,
        guard: Atom,
        count: u64,
        role: Role,
        counted: Part,
    ) -> Result<(), Refusal> {
        self.bounds.push(NamedBound { role, filler: counted, count, is_at_most: true, guard });
        let qualifier = if self.absorption(out, Place::Axiom, !counted)? >= Absorption::Guarded {
            self.negative_name(out, !counted)?.id()
        } else {
            let [asked, qualifier] = self.question(out, counted)?;
            self.universal(out, guard, role, Signed::positive(asked))?;
            qualifier
        };
        let role = self.roles.role_above(out, role)?;
        let at_most = out.form.at_mosts.push(AtMost { guard, count, role, qualifier });
        if guard != Atom::TOP {
            out.form.atoms[guard] = Meaning::AtMost(at_most);
        }
        Ok(())
    }

    /// Atoms `P` and `Q` with `P ⊑ Q ⊔ ¬part`, so that only the neighbours are asked whether they count.
    fn question(&mut self, out: &mut Output, part: Part) -> Result<[Atom; 2], Refusal> {
        if let Some(&known) = self.questions.get(&part) {
            return Ok(known);
        }
        let [asked, qualifier] = [(); 2].map(|()| out.form.atom(Meaning::Plain));
        out.form.define(Signed::positive(asked), || Definition::Any(vec![constant(true)]));
        out.form.define(Signed::positive(qualifier), || Definition::Concept(part));
        let uncounted = self.name(out, !part)?;
        out.form.clause(&[Signed::negative(asked), Signed::positive(qualifier), uncounted]);
        self.questions.insert(part, [asked, qualifier]);
        Ok([asked, qualifier])
    }

    /// Adds `individual : part`.
    pub fn assert(&mut self, out: &mut Output, individual: Individual, part: Part) -> Result<(), Refusal> {
        let name = self.name(out, part)?;
        out.form.assertions.push((out.form.element_of[individual], name));
        Ok(())
    }
}

/// A one-sided restriction as "at least this many" or its negation; `None` for an exact one.
fn threshold(bound: Bound, count: u64, positive: bool) -> Result<Option<(bool, u64)>, Refusal> {
    if count > LARGEST_NUMBER {
        return Err(format!("the number {count} is above the limit of {}", LARGEST_NUMBER).into());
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
