//! Markers: atoms that hold of a known number of elements.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::reach::Reach;
use super::signature::{Given, Restriction, RestrictionId, Signature};
use super::stop::Stop;
use crate::compile::{Atom, AtomLit, Element};
use crate::lazy::strategy::Vertex;
use crate::lazy::{Fact, Game, GroundLit};
use base::index::Id;
use solvers::sat::ASSUMED;

/// The most individuals whose inequalities are listed pair by pair.
const MOST_COMPARED: usize = 300;

/// What a search looks for, and so how it reads the root's move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    /// Finite populations that complete the move as it is.
    Model,
    /// A proof that no model has what the question forces. Individuals may have more atoms, and may be equal.
    Refutation,
    /// The same with all individuals different that the root keeps apart, or else advice for the root.
    Advice,
    /// A proof that no model has the move as it is, with all that the root leaves false.
    RefutationOfMove,
}

/// A group of individuals that are alike, or one unnamed element that is chosen to represent a cube.
#[derive(Clone, Default)]
pub(super) struct Marker {
    /// The individuals, no two of which are equal in the root's move. A representative has none.
    pub members: Vec<Element>,
    /// What all its elements have.
    pub literals: Vec<AtomLit>,
    /// Whether it is one individual that positions can name.
    pub is_nominal: bool,
    /// Whether all members must be counted. The others need nothing, and may be left out.
    pub is_required: bool,
    /// For [`Goal::Model`], the neighbours that each member has already.
    pub given: Given,
}

impl Marker {
    /// The most elements that have it.
    pub fn size(&self) -> usize {
        self.members.len().max(1)
    }
}

/// The groups of the individuals at `vertices`. For a refutation, their edges to nominals join `signature`.
pub(super) fn groups(
    game: &Game,
    reach: &Reach,
    vertices: &[Vertex],
    signature: &mut Signature,
    goal: Goal,
) -> IndexMap<Atom, Marker> {
    let is_nominal =
        |individual| game.equals_of(individual).chain([individual]).any(|one| game.root.is_visible(one));
    let only_forced = matches!(goal, Goal::Refutation | Goal::Advice);
    let is_given = |fact| !only_forced || game.is_forced(fact);
    let mut denied = if goal == Goal::Model { FxHashMap::default() } else { denied_atoms(game) };
    let mut alike: IndexMap<_, Vec<Element>> = IndexMap::new();
    for (individual, vertex) in vertices.iter().filter_map(|vertex| Some((vertex.element?, vertex))) {
        let (mut literals, mut given, mut links) =
            (denied.remove(&individual).unwrap_or_default(), vec![], vec![]);
        if goal == Goal::Model {
            literals.extend(signature.project(&vertex.atoms).into_iter().map(AtomLit::positive));
            given = signature.given(game, reach, vertex);
        } else {
            literals.extend(
                vertex
                    .atoms
                    .iter()
                    .filter(|&&atom| is_given(Fact::Is(individual, atom)))
                    .map(|&atom| AtomLit::positive(atom)),
            );
            links.extend(vertex.links.iter().filter(|&&(other, role)| {
                signature.counts(role) && is_nominal(other) && is_given(Fact::edge(individual, role, other))
            }));
        }
        let needs = |(id, restriction): (RestrictionId, &Restriction)| {
            !restriction.is_at_most
                && !given.iter().any(|&(other, count)| other == id && count >= restriction.count)
        };
        let is_required = !links.is_empty()
            || game.form().pair_role.is_some()
            || signature.restrictions_of(&vertex.atoms).any(needs);
        literals.sort_unstable();
        let nominal = is_nominal(individual).then_some(individual);
        alike.entry((nominal, is_required, literals, given, links)).or_default().push(individual);
    }

    let mut groups = IndexMap::new();
    for ((nominal, is_required, mut literals, given, links), mut members) in alike {
        if goal == Goal::Refutation {
            members = most_different(game, &members);
        } else if goal == Goal::RefutationOfMove {
            let absent =
                signature.atoms.ones().map(Atom::new).filter(|&atom| !game.holds(Fact::Is(members[0], atom)));
            literals.extend(absent.map(AtomLit::negative));
        }
        let guard = signature.marker_of(members[0]);
        for (nominal, role) in links {
            let conditions =
                members.iter().map(|&member| Fact::edge(member, role, nominal).positive()).collect();
            let filler = AtomLit::positive(signature.marker_of(nominal));
            signature.add(Restriction { guard, is_at_most: false, count: 1, role, filler, conditions });
        }
        groups.insert(guard, Marker { members, literals, is_nominal: nominal.is_some(), is_required, given });
    }
    groups
}

/// The atoms that the question forces to be false.
fn denied_atoms(game: &Game) -> FxHashMap<Element, Vec<AtomLit>> {
    let (grounder, mut denied) = (&game.root.grounder, FxHashMap::<_, Vec<_>>::default());
    for lit in grounder
        .solver
        .trail()
        .iter()
        .take_while(|lit| grounder.solver.level_of(lit.id()) <= Some(ASSUMED))
        .filter(|lit| !lit.is_positive())
    {
        if let Fact::Is(element, atom) = grounder.fact(lit.id()) {
            denied.entry(element).or_default().push(AtomLit::negative(atom));
        }
    }
    denied
}

/// The most of `individuals` that differ by their unique names or by one assertion, or else the first.
fn most_different(game: &Game, individuals: &[Element]) -> Vec<Element> {
    let mut lists = BTreeMap::<usize, Vec<Element>>::new();
    for &individual in individuals {
        game.program
            .different_lists(individual)
            .dedup()
            .for_each(|list| lists.entry(list).or_default().push(individual));
    }
    lists.into_values().max_by_key(Vec::len).unwrap_or_else(|| individuals[..1].to_vec())
}

/// The inequalities under which `individuals` are all different, but for those that are asserted.
pub(super) fn inequalities(game: &Game, individuals: &[Element]) -> Result<Vec<GroundLit>, Stop> {
    if most_different(game, individuals).len() == individuals.len() {
        return Ok(Vec::new());
    } else if individuals.len() > MOST_COMPARED {
        return Err(Stop::Inconclusive);
    }
    let pairs = individuals.iter().copied().array_combinations();
    let open = pairs.filter(|&[first, second]| !game.program.are_different(first, second));
    Ok(open.map(|[first, second]| !Fact::same(first, second).positive()).collect())
}
