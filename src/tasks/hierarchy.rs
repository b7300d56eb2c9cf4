//! A subsumption order, reduced to groups of equivalent names and their direct parents.

use std::cmp::Reverse;

use rayon::prelude::*;
use roaring::RoaringBitmap;

use super::inferred::Kind;
use crate::index::{Id, IdVec, ids};
use crate::lazy::PARALLEL_FROM;
use crate::syntax::Entity;

ids! {
    /// Equivalent names in a [`Hierarchy`].
    Group;
}

impl Group {
    /// The names that are equivalent to the top element; there may be none.
    pub const TOP: Self = Self(0);
}

/// The hierarchy of some classes, or of some properties.
pub(crate) struct Hierarchy {
    pub kind: Kind,
    pub members: IdVec<Group, Vec<Entity>>,
    /// The groups directly above each group. Only `TOP` has none.
    pub parents: IdVec<Group, Vec<Group>>,
    /// The names that are empty in every model. They are in no group.
    pub unsatisfiable: Vec<Entity>,
    /// The groups strictly above each group, by their numbers.
    ancestors: IdVec<Group, RoaringBitmap>,
    /// The names, sorted, each with its group.
    groups: Vec<(Entity, Group)>,
}

impl Hierarchy {
    /// `subsumers` has, for each of `names` and last for the top element, the places of the names above or
    /// equal to it, or `None` if it is unsatisfiable.
    pub(super) fn new(kind: Kind, names: Vec<Entity>, subsumers: Vec<Option<RoaringBitmap>>) -> Self {
        let sizes: Vec<Option<u64>> =
            subsumers.iter().map(|own| own.as_ref().map(RoaringBitmap::len)).collect();
        let size = |place: usize| sizes[place];
        let top = names.len();
        // A subsumer with as many subsumers is equivalent. The first such name leads the group.
        let leader = |place: usize| {
            let own = subsumers[place].as_ref()?;
            if size(place) == size(top) {
                Some(top)
            } else {
                own.iter().map(|sup| sup as usize).find(|&sup| size(sup) == size(place))
            }
        };
        let leaders: Vec<Option<usize>> =
            (0..top).into_par_iter().with_min_len(PARALLEL_FROM).map(leader).collect();
        let mut places: IdVec<Group, usize> = vec![top].into();
        let mut members: IdVec<Group, Vec<Entity>> = vec![Vec::new()].into();
        let mut group_of = vec![Group::TOP; top + 1];
        let mut unsatisfiable = Vec::new();
        for (place, &name) in names.iter().enumerate() {
            match leaders[place] {
                None => unsatisfiable.push(name),
                Some(leader) if leader == place => {
                    places.push(place);
                    group_of[place] = members.push(vec![name]);
                }
                Some(leader) => {
                    group_of[place] = group_of[leader];
                    members[group_of[leader]].push(name);
                }
            }
        }
        let above = |&place: &usize| {
            let mut groups: RoaringBitmap = subsumers[place]
                .iter()
                .flatten()
                .map(|sup| group_of[sup as usize].0)
                .chain([Group::TOP.0])
                .collect();
            groups.remove(group_of[place].0);
            groups
        };
        let ancestors: Vec<RoaringBitmap> =
            places.values().par_iter().with_min_len(PARALLEL_FROM).map(above).collect();
        let mut hierarchy = Self {
            kind,
            groups: names.into_iter().zip(group_of).collect(),
            members,
            parents: IdVec::default(),
            unsatisfiable,
            ancestors: ancestors.into(),
        };
        let parents = hierarchy
            .ancestors
            .values()
            .par_iter()
            .with_min_len(PARALLEL_FROM)
            .map(|ancestors| hierarchy.lowest(ancestors.iter().map(Group).collect()));
        hierarchy.parents = parents.collect::<Vec<_>>().into();
        hierarchy
    }

    /// The groups strictly above `group`.
    pub fn ancestors(&self, group: Group) -> impl Iterator<Item = Group> {
        self.ancestors[group].iter().map(Group)
    }

    /// Whether there are no names.
    pub fn is_empty(&self) -> bool {
        self.groups.is_empty()
    }

    /// Those of `names`, which are satisfiable and closed upwards, that have no other strictly below them.
    pub fn most_specific(&self, names: impl Iterator<Item = Entity>) -> Vec<Entity> {
        let groups = names.map(|name| self.groups[self.groups.partition_point(|entry| entry.0 < name)].1);
        self.lowest(groups.collect()).into_iter().flat_map(|group| &self.members[group]).copied().collect()
    }

    /// Those of `groups` that have no other below them.
    fn lowest(&self, mut groups: Vec<Group>) -> Vec<Group> {
        groups.sort_by_cached_key(|&group| (Reverse(self.ancestors[group].len()), group));
        groups.dedup();
        let mut lowest: Vec<Group> = Vec::new();
        for group in groups {
            if !lowest.iter().any(|&below| self.ancestors[below].contains(group.index() as u32)) {
                lowest.push(group);
            }
        }
        lowest
    }
}
