//! A subsumption order, reduced to groups of equivalent names and their direct parents.

use std::cmp::Reverse;

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use super::primitive::Primitive;
use crate::lazy::PARALLEL_FROM;
use base::index::{IdVec, ids};
use syntax::Entity;

ids! {
    /// Equivalent names in a [`Hierarchy`].
    Group;
}

/// Places in a list of names, sorted.
pub(super) type Places = Box<[u32]>;

impl Group {
    /// The names that are equivalent to the top element; there may be none.
    pub const TOP: Self = Self(0);
}

/// What a hierarchy orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ordered {
    /// Classes, below `owl:Thing`.
    Classes,
    /// Object properties, below `owl:topObjectProperty`.
    ObjectProperties,
    /// Data properties, below `owl:topDataProperty`.
    DataProperties,
}

/// The hierarchy of some classes, or of some properties.
pub struct Hierarchy {
    /// Whether the names are classes or properties.
    pub kind: Ordered,
    /// The equivalent names in each group.
    pub members: IdVec<Group, SmallVec<[Entity; 2]>>,
    /// The groups directly above each group. Only `TOP` has none.
    pub parents: IdVec<Group, SmallVec<[Group; 4]>>,
    /// The names that are empty in every model. They are in no group.
    pub unsatisfiable: Vec<Entity>,
    /// The names, sorted, and the group of each.
    names: Vec<Entity>,
    groups: Vec<Group>,
}

impl Hierarchy {
    /// `subsumers` has, for each of `names` and last for the top element, the places of the names above or
    /// equal to it, or `None` if it is unsatisfiable or one of `primitives`.
    pub(super) fn new(
        kind: Ordered,
        names: Vec<Entity>,
        subsumers: Vec<Option<Places>>,
        primitives: &[Primitive],
    ) -> Self {
        let all = || subsumers.par_iter().with_min_len(PARALLEL_FROM);
        let sizes: Vec<u32> = all().map(|own| own.as_ref().map_or(0, |own| own.len() as u32)).collect();
        let top = names.len();
        // A subsumer with as many subsumers is equivalent. The first such name leads the group.
        let leader = |(own, &size): (&Option<Places>, &u32)| {
            let mut own = own.as_ref()?.iter().map(|&sup| sup as usize);
            if size == sizes[top] { Some(top) } else { own.find(|&sup| sizes[sup] == size) }
        };
        let mut leader_of: Vec<Option<usize>> = all().zip(&sizes).map(leader).collect();
        for &Primitive { place, parent } in primitives {
            leader_of[place] = leader_of[parent].map(|_| place);
        }

        let mut leaders: IdVec<Group, usize> = vec![top].into();
        let mut members: IdVec<Group, SmallVec<_>> = vec![SmallVec::new()].into();
        let mut groups = vec![Group::TOP; top + 1];
        let mut unsatisfiable = Vec::new();
        for (place, &name) in names.iter().enumerate() {
            match leader_of[place] {
                None => unsatisfiable.push(name),
                Some(leader) if leader == place => {
                    leaders.push(place);
                    groups[place] = members.push(smallvec![name]);
                }
                Some(leader) => {
                    groups[place] = groups[leader];
                    members[groups[leader]].push(name);
                }
            }
        }

        let parents = |&leader: &usize| {
            let places = lowest_above(leader, &subsumers, &sizes).into_iter();
            let parents: SmallVec<_> = places.map(|place| groups[place]).collect();
            if parents.is_empty() && leader != top { smallvec![Group::TOP] } else { parents }
        };
        let parents: Vec<_> = leaders.values().par_iter().with_min_len(PARALLEL_FROM).map(parents).collect();
        let mut parents = IdVec::from(parents);
        for primitive in primitives.iter().filter(|primitive| leader_of[primitive.place].is_some()) {
            parents[groups[primitive.place]] = smallvec![groups[primitive.parent]];
        }
        subsumers.into_par_iter().with_min_len(PARALLEL_FROM).for_each(drop);
        Self { kind, members, parents, unsatisfiable, names, groups }
    }

    /// The groups strictly above `group`.
    pub fn ancestors(&self, group: Group) -> impl Iterator<Item = Group> {
        let mut found: IndexSet<Group, FxBuildHasher> = self.parents[group].iter().copied().collect();
        let mut next = 0;
        while let Some(&ancestor) = found.get_index(next) {
            found.extend(&self.parents[ancestor]);
            next += 1;
        }
        found.into_iter()
    }

    /// Whether there are no names.
    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// Those of `names`, which are satisfiable and closed upwards, that have no other strictly below them.
    pub fn most_specific(&self, names: impl Iterator<Item = Entity> + Clone) -> impl Iterator<Item = Entity> {
        let group = |name: Entity| self.groups[self.names.partition_point(|&other| other < name)];
        let mut covered: SmallVec<[Group; 32]> =
            names.clone().flat_map(|name| &self.parents[group(name)]).copied().collect();
        covered.sort_unstable();
        names.filter(move |&name| covered.binary_search(&group(name)).is_err())
    }
}

/// One name from each group directly above the name at `place`.
fn lowest_above(place: usize, subsumers: &[Option<Places>], sizes: &[u32]) -> SmallVec<[usize; 4]> {
    let mut above: SmallVec<[u32; 128]> = SmallVec::new();
    let is_above = |&sup: &u32| sizes[sup as usize] < sizes[place];
    subsumers[place]
        .iter()
        .for_each(|own| own.iter().copied().filter(is_above).for_each(|sup| above.push(sup)));
    // A name has more subsumers than any above it, so it comes before them.
    let mut upwards: SmallVec<[u32; 128]> = (0..above.len() as u32).collect();
    upwards.sort_unstable_by_key(|&at| (Reverse(sizes[above[at as usize] as usize]), at));
    let mut is_covered: SmallVec<[bool; 128]> = smallvec![false; above.len()];
    let mut lowest = SmallVec::new();
    for at in upwards {
        if !is_covered[at as usize] {
            let parent = above[at as usize] as usize;
            lowest.push(parent);
            let cover = |sup: u32| above.binary_search(&sup).into_iter().for_each(|at| is_covered[at] = true);
            subsumers[parent].iter().flatten().copied().for_each(cover);
        }
    }
    lowest
}
