//! Asks the game whether some element has a cube.

use automata::arena::NodeId;
use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::kinds::{Cube, KindId, Kinds, Origin, cube};
use super::markers::{self, Goal, Marker};
use super::reach::Reach;
use super::signature::Signature;
use super::stop::Stop;
use crate::compile::{Atom, AtomLit, Element, Meaning};
use crate::lazy::grounder::{Grounder, Scope};
use crate::lazy::labels::Labels;
use crate::lazy::position::{Core, satisfies};
use crate::lazy::strategy::Vertex;
use crate::lazy::{Fact, Game, GroundLit};
use base::budget::Budget;
use base::index::Id;
use solvers::sat::Step;
use syntax::BasicRole;

/// In a model that has the `conditions`, no element has the `literals`.
#[derive(Clone, Default)]
pub(super) struct EmptyCube {
    pub literals: Cube,
    pub conditions: Vec<GroundLit>,
}

/// Why an element must have a literal.
#[derive(Clone, Copy)]
enum Source {
    Asked,
    Marker(Atom),
    /// It is not this nominal.
    Unlike(Element),
}

type Obligations = IndexMap<AtomLit, Source>;

/// The game as one search sees it, and the kinds that it has yielded.
pub(super) struct Oracle<'a> {
    pub game: &'a mut Game,
    pub budget: &'a Budget,
    pub goal: Goal,
    pub signature: Signature,
    pub markers: IndexMap<Atom, Marker>,
    pub kinds: Kinds,
    pub labels: Labels,
    reach: &'a mut Reach,
    representatives: FxHashMap<Cube, Atom>,
    /// A position is never a nominal, so the letters that a nominal might have come from the node clauses alone.
    nominal_letters: Option<Grounder>,
    work_left: u64,
}

impl<'a> Oracle<'a> {
    /// An oracle for a search of at most this much `work`. `individuals` are those of the root's move.
    pub fn new(
        game: &'a mut Game,
        reach: &'a mut Reach,
        individuals: &[Vertex],
        (goal, work): (Goal, u64),
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let mut signature = Signature::new(game, &reach.roles);
        let mut oracle = Self {
            markers: markers::groups(game, reach, individuals, &mut signature, goal),
            kinds: Kinds::new(&game.program),
            labels: Labels::new(game.form()),
            representatives: FxHashMap::default(),
            nominal_letters: None,
            work_left: work,
            game,
            budget,
            goal,
            signature,
            reach,
        };
        individuals.iter().try_for_each(|vertex| oracle.check_roles(vertex))?;
        Ok(oracle)
    }

    /// Notes that `work` more numbers or literals have been looked at.
    pub fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.work_left = self.work_left.checked_sub(work as u64).ok_or(Stop::OutOfWork)?;
        Ok(self.budget.check()?)
    }

    /// The marker of one element that has `literals`, if any has.
    pub fn representative(&mut self, literals: &Cube) -> Atom {
        let number =
            self.game.root.individuals().last().map_or(0, Id::index) + 1 + self.representatives.len();
        *self.representatives.entry(literals.clone()).or_insert_with(|| {
            let marker = self.signature.marker_of(Element::new(number));
            self.markers.insert(marker, Marker { literals: literals.clone(), ..Marker::default() });
            marker
        })
    }

    /// The atom for a loop of one of `roles` that `kind` lacks, if there is one.
    pub fn missing_loop(&self, kind: KindId, roles: &[BasicRole]) -> Option<Atom> {
        let mut loops =
            roles.iter().filter_map(|role| self.game.program.loops.get(&BasicRole::forward(role.property())));
        loops.find(|&&atom| self.kinds.has(kind, &[AtomLit::negative(atom)])).copied()
    }

    /// Those of `conditions` that some model may lack.
    pub fn open(&self, conditions: impl IntoIterator<Item = GroundLit>) -> Vec<GroundLit> {
        conditions
            .into_iter()
            .filter(|literal| self.game.root.grounder.level_of(literal.fact) != Some(0))
            .collect()
    }

    /// A kind that has `literals`, or a reason why there is none. The reason may rest on a marker being absent that
    /// `literals` do not mention.
    pub fn kind_with(&mut self, literals: &[AtomLit]) -> Result<Result<KindId, EmptyCube>, Stop> {
        let (marked, own): (Cube, Cube) =
            literals.iter().partition(|literal| self.signature.is_marker(literal.id()));
        let markers =
            marked.into_iter().filter(|literal| literal.is_positive()).map(AtomLit::id).collect_vec();
        let groups =
            markers.iter().copied().filter(|marker| !self.markers[marker].members.is_empty()).collect_vec();
        for pair in groups.iter().copied().array_combinations() {
            if let Some(conditions) = self.why_disjoint(pair)? {
                return Ok(Err(EmptyCube { literals: cube(pair.map(AtomLit::positive)), conditions }));
            }
        }
        let mut obligations: Obligations = own.iter().map(|&literal| (literal, Source::Asked)).collect();
        for &marker in &markers {
            for &literal in &self.markers[&marker].literals {
                obligations.entry(literal).or_insert(Source::Marker(marker));
            }
        }
        let nominal = groups.iter().copied().find(|group| self.markers[group].is_nominal);
        let found = match (self.goal, groups.first(), nominal) {
            (Goal::Model, Some(&group), _) => self.member_with(group, &obligations),
            (_, _, Some(nominal)) => {
                self.nominal_with(&markers, own, obligations)?.map(|atoms| (atoms, Origin::Group(nominal)))
            }
            _ => match self.play(obligations.keys().copied())? {
                Ok(node) => Ok((self.game.letter(node).atoms.to_vec(), Origin::Position(node))),
                Err(core) => Err(self.explain(&core, &obligations)?),
            },
        };
        Ok(found.map(|(atoms, origin)| {
            let given = match origin {
                _ if self.goal != Goal::Model => Vec::new(),
                Origin::Group(group) => self.markers[&group].given.clone(),
                Origin::Position(node) => {
                    self.signature.given(self.game, self.reach, &self.game.vertex(node))
                }
            };
            self.kinds.intern([self.signature.project(&atoms), markers].concat(), origin, given)
        }))
    }

    /// The conditions under which two groups share no element, if the goal allows them.
    fn why_disjoint(&self, groups: [Atom; 2]) -> Result<Option<Vec<GroundLit>>, Stop> {
        let members =
            || groups.iter().flat_map(|group| self.markers[group].members.iter().copied()).collect_vec();
        Ok(match self.goal {
            Goal::Model => Some(Vec::new()),
            Goal::Refutation => markers::inequalities(self.game, &members()).ok().filter(Vec::is_empty),
            Goal::Advice | Goal::RefutationOfMove => {
                Some(self.open(markers::inequalities(self.game, &members())?))
            }
        })
    }

    /// The letter that the root gives the members of `group`, if it meets `obligations`.
    fn member_with(&self, group: Atom, obligations: &Obligations) -> Result<(Vec<Atom>, Origin), EmptyCube> {
        let atoms = self.markers[&group].literals.iter().map(|literal| literal.id()).collect_vec();
        let unmet = match obligations.iter().find(|entry| !satisfies(&atoms, *entry.0)) {
            Some((_, &Source::Marker(marker))) => AtomLit::positive(marker),
            Some((&literal, _)) => literal,
            None => return Ok((atoms, Origin::Group(group))),
        };
        Err(EmptyCube { literals: cube([AtomLit::positive(group), unmet]), conditions: Vec::new() })
    }

    /// A letter for a nominal with these `markers`. It may be one that no element has, which only weakens a refutation.
    fn nominal_with(
        &mut self,
        markers: &[Atom],
        own: Cube,
        mut obligations: Obligations,
    ) -> Result<Result<Vec<Atom>, EmptyCube>, Stop> {
        let nominal_of = |game: &Game, atom: Atom| match game.form().atoms[atom] {
            Meaning::Nominal(nominal) => Some(nominal),
            _ => None,
        };
        // A position that is lost without an exception for this nominal is lost for it too.
        for mut literals in [own, obligations.keys().copied().collect()] {
            literals.retain(|literal| nominal_of(self.game, literal.id()).is_none());
            if let Err(core) = self.play(literals)? {
                let empty = self.explain(&core, &obligations)?;
                if !markers.iter().any(|&marker| empty.literals.contains(&AtomLit::negative(marker))) {
                    return Ok(Err(empty));
                }
            }
        }
        loop {
            let atoms = match self.letter_by_clauses(&obligations)? {
                Ok(atoms) => atoms,
                Err(core) => return Ok(Err(self.explain(&core, &obligations)?)),
            };
            let is_other = |entry: &(Atom, Element)| {
                !markers.contains(&self.signature.marker_of_equals(self.game, entry.1).0)
            };
            let mut nominals = atoms.iter().filter_map(|&atom| Some((atom, nominal_of(self.game, atom)?)));
            let Some((atom, other)) = nominals.find(is_other) else { return Ok(Ok(atoms)) };
            obligations.insert(AtomLit::negative(atom), Source::Unlike(other));
        }
    }

    /// A letter that meets `obligations` and the node clauses under the true flags, or a core.
    fn letter_by_clauses(&mut self, obligations: &Obligations) -> Result<Result<Vec<Atom>, Core>, Stop> {
        let grounder = self.nominal_letters.get_or_insert_with(|| {
            let mut grounder = Grounder::new(self.game.program.clone(), Scope::Position);
            grounder.activate(Element::HERE);
            grounder
        });
        grounder.solver.begin();
        let flags = self.game.atoms_of(Element::WORLD).map(|flag| Fact::Is(Element::WORLD, flag).positive());
        let own = obligations.keys().map(|&literal| GroundLit::is(Element::HERE, literal));
        let assumptions = own.chain(flags).map(|literal| grounder.lit(literal)).collect_vec();
        loop {
            match grounder.solver.run(&assumptions, self.budget)? {
                Step::Unseen => grounder.ground(self.budget)?,
                Step::Satisfied => return Ok(Ok(grounder.atoms_of(Element::HERE).sorted().collect())),
                Step::Refuted(core) => {
                    return Ok(Err(core.into_iter().map(|lit| grounder.ground_lit(lit)).collect()));
                }
            }
        }
    }

    /// Plays the position of `literals`.
    fn play(&mut self, literals: impl IntoIterator<Item = AtomLit>) -> Result<Result<NodeId, Core>, Stop> {
        let played = self.game.play_position(&cube(literals), self.budget)?;
        if self.game.root.has_inactive() {
            return Err(Stop::MoreIndividuals);
        } else if let Ok(node) = played {
            self.reach.visit(self.game, [node].into_iter());
            self.check_roles(&self.game.vertex(node))?;
        }
        Ok(played)
    }

    /// Fails unless the strategy at `vertex` can be trusted with all roles that are not counted.
    fn check_roles(&mut self, vertex: &Vertex) -> Result<(), Stop> {
        let lost = self.signature.lost_roles(self.game, self.reach, vertex);
        self.reach.roles.extend(lost.into_iter().map(Id::index));
        let is_whole = self.reach.roles.ones().all(|role| self.signature.counts(Id::new(role)));
        if is_whole { Ok(()) } else { Err(Stop::MoreRoles) }
    }

    /// A core of `obligations`, in terms of what was asked.
    fn explain(&self, core: &[GroundLit], obligations: &Obligations) -> Result<EmptyCube, Stop> {
        let (mut literals, mut conditions) = (Vec::new(), Vec::new());
        for &literal in core {
            let (own, source) = match literal.fact {
                Fact::Is(Element::HERE, atom) => {
                    let own = AtomLit::with_sign(atom, literal.holds);
                    (own, *obligations.get(&own).ok_or(Stop::Inconclusive)?)
                }
                Fact::Same(Element::HERE, other) if other.is_individual() && !literal.holds => {
                    (AtomLit::FIRST, Source::Unlike(other))
                }
                fact if fact.is_global() => {
                    conditions.push(literal);
                    continue;
                }
                _ => return Err(Stop::Inconclusive),
            };
            literals.push(match source {
                Source::Asked => own,
                Source::Marker(marker) => {
                    conditions.extend(
                        self.markers[&marker].members.iter().map(|&member| GroundLit::is(member, own)),
                    );
                    AtomLit::positive(marker)
                }
                Source::Unlike(nominal) => {
                    let (marker, same) = self.signature.marker_of_equals(self.game, nominal);
                    self.markers.get(&marker).filter(|group| group.is_nominal).ok_or(Stop::Inconclusive)?;
                    conditions.push(same);
                    AtomLit::negative(marker)
                }
            });
        }
        Ok(EmptyCube { literals: cube(literals), conditions: self.open(conditions) })
    }
}
