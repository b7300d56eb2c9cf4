//! The roles that are counted by arithmetic, and the restrictions and atoms that bear on them.
//!
//! Roles that share a role clause are one *family*. Edges of different families do not constrain each other, so a
//! pair of elements has a label in each, and the strategy can go on serving the families that are not counted.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::reach::Reach;
use crate::compile::{Atom, AtomLit, Element, Meaning};
use crate::lazy::position::satisfies;
use crate::lazy::strategy::{Child, Vertex};
use crate::lazy::{Fact, Game, GroundLit};
use base::index::{Id, IdVec, ids};
use solvers::partition::Partition;
use syntax::{BasicRole, Bound};

ids! {
    /// A [`Restriction`] of a [`Signature`].
    RestrictionId;
}

/// A family of roles, by its least member. Their inverses are a family too, which may be the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Family(pub BasicRole);

/// `guard ⊑ ≥count role.filler` or `guard ⊑ ≤count role.filler`, in each model that has the `conditions`.
#[derive(Clone, Debug)]
pub(super) struct Restriction {
    pub guard: Atom,
    pub is_at_most: bool,
    pub count: u64,
    pub role: BasicRole,
    pub filler: AtomLit,
    pub conditions: Vec<GroundLit>,
}

/// How many neighbours an element has for each restriction before any edge is counted out.
pub(super) type Given = Vec<(RestrictionId, u64)>;

/// What a search for populations speaks of.
///
/// A *marker* is an atom past those of the normal form that holds of a few chosen elements. Each individual has one,
/// for a group in which it comes first.
#[derive(Clone)]
pub(super) struct Signature {
    families: IdVec<BasicRole, Family>,
    roles: FixedBitSet,
    /// The atoms that a restriction or a universal on a counted role mentions.
    pub atoms: FixedBitSet,
    pub restrictions: IdVec<RestrictionId, Restriction>,
    by_guard: FxHashMap<Atom, Vec<RestrictionId>>,
    first_marker: usize,
    /// Whether some role joins all pairs. Copies of a free node would then have pairs that nobody has checked.
    joins_all_pairs: bool,
}

impl Signature {
    /// The signature that counts the families of `roles`, or all if some role joins all pairs.
    pub fn new(game: &Game, roles: &FixedBitSet) -> Self {
        let form = game.form();
        let mut joined = Partition::new();
        for (first, second) in form.role_clauses.iter().flat_map(|entry| entry.1.iter().tuple_windows()) {
            joined.join(first.id(), second.id());
            joined.join(first.id().inverse(), second.id().inverse());
        }
        let families: IdVec<BasicRole, _> =
            (0..form.roles).map(|role| Family(joined.leader(BasicRole::new(role)))).collect();
        let given = roles.ones().map(BasicRole::new).chain(form.pair_role);
        let counted =
            given.flat_map(|role| [families[role], families[role.inverse()]]).unique().collect_vec();
        let mut signature = Self {
            roles: families.values().iter().positions(|family| counted.contains(family)).collect(),
            families,
            atoms: FixedBitSet::new(),
            restrictions: IdVec::default(),
            by_guard: FxHashMap::default(),
            first_marker: form.atoms.len(),
            joins_all_pairs: form.pair_role.is_some(),
        };
        signature.add_restrictions(game);
        signature
    }

    fn add_restrictions(&mut self, game: &Game) {
        let form = game.form();
        let restriction = |guard, bound, count, role, filler| Restriction {
            guard,
            is_at_most: bound == Bound::AtMost,
            count,
            role,
            filler,
            conditions: Vec::new(),
        };
        for (guard, &meaning) in form.atoms.iter() {
            self.add(match meaning {
                Meaning::AtLeast(id) => {
                    let at_least = form.at_leasts[id];
                    restriction(guard, Bound::AtLeast, at_least.count, at_least.role, at_least.filler)
                }
                Meaning::Loop(role) => restriction(guard, Bound::AtLeast, 1, role, AtomLit::positive(guard)),
                Meaning::Link(role, target) => {
                    let (marker, same) = self.marker_of_equals(game, target);
                    let link = restriction(guard, Bound::AtLeast, 1, role, AtomLit::positive(marker));
                    Restriction { conditions: vec![same], ..link }
                }
                _ => continue,
            });
        }
        for at_most in form.at_mosts.values() {
            let filler = AtomLit::positive(at_most.qualifier);
            self.add(restriction(at_most.guard, Bound::AtMost, at_most.count, at_most.role, filler));
        }
        for rule in &form.universals {
            if self.counts(rule.role) {
                self.atoms.extend([rule.trigger.index(), rule.target.id().index()]);
            }
        }
    }

    /// Adds `restriction` if its role is counted.
    pub fn add(&mut self, restriction: Restriction) {
        if self.counts(restriction.role) {
            let atoms = [restriction.guard, restriction.filler.id()].map(Id::index);
            self.atoms.extend(atoms.into_iter().filter(|&atom| atom < self.first_marker));
            self.by_guard.entry(restriction.guard).or_default().push(self.restrictions.push(restriction));
        }
    }

    /// Whether `role` is counted.
    pub fn counts(&self, role: BasicRole) -> bool {
        self.roles.contains(role.index())
    }

    /// The family of `role`.
    pub fn family(&self, role: BasicRole) -> Family {
        self.families[role]
    }

    /// The family of the inverses of the roles in `family`.
    pub fn inverse(&self, family: Family) -> Family {
        self.families[family.0.inverse()]
    }

    /// The restrictions of an element with `atoms`.
    pub fn restrictions_of(&self, atoms: &[Atom]) -> impl Iterator<Item = (RestrictionId, &Restriction)> {
        let ids = atoms.iter().chain([&Atom::TOP]).filter_map(|atom| self.by_guard.get(atom)).flatten();
        ids.map(|&id| (id, &self.restrictions[id]))
    }

    /// Those of `atoms` that bear on the counted roles.
    pub fn project(&self, atoms: &[Atom]) -> Vec<Atom> {
        atoms.iter().copied().filter(|atom| self.atoms.contains(atom.index())).collect()
    }

    /// The marker of the group in which `individual` comes first.
    pub fn marker_of(&self, individual: Element) -> Atom {
        Atom::new(self.first_marker + individual.index())
    }

    /// The marker of the individual that speaks for `nominal`, and the literal that the two are equal.
    pub fn marker_of_equals(&self, game: &Game, nominal: Element) -> (Atom, GroundLit) {
        let representative = game.root.grounder.representative(nominal);
        (self.marker_of(representative), Fact::same(nominal, representative).positive())
    }

    /// Whether `atom` is a marker.
    pub fn is_marker(&self, atom: Atom) -> bool {
        atom.index() >= self.first_marker
    }

    /// Whether `child` stays below `parent` in the model. On a counted role, only a free child stays, and only if
    /// it takes no room under an at-most restriction.
    pub fn keeps(&self, game: &Game, reach: &Reach, parent: &Vertex, child: &Child) -> bool {
        let takes_room =
            |(_, restriction): (_, &Restriction)| restriction.is_at_most && restriction.sees(game, child);
        !child.roles.iter().any(|&role| self.counts(role))
            || reach.is_free(child.node)
                && !self.joins_all_pairs
                && !self.restrictions_of(&parent.atoms).any(takes_room)
    }

    /// The roles that are not counted yet, and go with a child of `parent` that does not stay.
    pub fn lost_roles(&self, game: &Game, reach: &Reach, parent: &Vertex) -> Vec<BasicRole> {
        let dropped = parent.children.iter().filter(|child| !self.keeps(game, reach, parent, child));
        dropped.flat_map(|child| child.roles.iter().copied()).filter(|&role| !self.counts(role)).collect()
    }

    /// How many neighbours `vertex` has for each of its restrictions before any edge is counted out: itself, the
    /// children that stay, and for an individual the other individuals. Zeros are left out.
    pub fn given(&self, game: &Game, reach: &Reach, vertex: &Vertex) -> Given {
        let kept =
            vertex.children.iter().filter(|child| self.keeps(game, reach, vertex, child)).collect_vec();
        let has = |individual: Element, literal: AtomLit| match self.is_marker(literal.id()) {
            true => self.marker_of(individual) == literal.id(),
            false => game.holds(Fact::Is(individual, literal.id())) == literal.is_positive(),
        };
        let given = |(id, restriction): (RestrictionId, &Restriction)| {
            let Restriction { role, filler, .. } = *restriction;
            let has_filler = vertex.element.map_or(satisfies(&vertex.atoms, filler), |own| has(own, filler));
            let links = vertex.links.iter().filter(|link| link.1 == role && has(link.0, filler));
            let named = usize::from(has_filler && vertex.loops.contains(&role))
                + if vertex.element.is_some() { links.count() } else { 0 };
            let children = kept.iter().filter(|child| restriction.sees(game, child));
            (id, children.fold(named as u64, |sum, child| sum.saturating_add(child.count)))
        };
        self.restrictions_of(&vertex.atoms).map(given).filter(|entry| entry.1 > 0).collect()
    }
}

impl Restriction {
    fn sees(&self, game: &Game, child: &Child) -> bool {
        child.roles.contains(&self.role) && game.letter(child.node).satisfies(self.filler)
    }
}
