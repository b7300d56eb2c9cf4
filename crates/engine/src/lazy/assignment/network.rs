//! The flow from cardinality constraints to the at-most restrictions of their candidates, by shortest augmenting paths.
//! It starts from the root's move, and only the part that a path meets is built.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::room::Room;
use super::{Assignment, Changes, Constraint, ConstraintId, Obligations};
use crate::compile::{AtMostId, Element};
use crate::lazy::fact::{Fact, GroundLit, Nogood};
use crate::lazy::grounder::Grounder;
use crate::lazy::transition::Shortage;
use base::index::Id;

/// The most elements of which a nogood may say pair by pair that they differ.
const MOST_COMPARED: usize = 64;

/// A candidate and one of its at-most restrictions.
type SinkId = (Element, AtMostId);

/// The elements that an at-most restriction counts.
struct Sink {
    counted: FxHashSet<Element>,
    /// The constraints that could take another candidate instead. All other counted elements stay.
    movable: Vec<ConstraintId>,
    /// No augmenting path leads on from here.
    is_dead_end: bool,
}

/// A constraint in the flow.
struct Source {
    /// The representatives that are its witnesses.
    taken: FxHashSet<Element>,
    obligations: Obligations,
    /// The at-most restrictions that count its owner wherever they hold, the tightest first.
    at_mosts: Vec<AtMostId>,
}

/// What a candidate is to a constraint.
enum Offer {
    Taken,
    /// It cannot serve, because these literals are true.
    Excluded([GroundLit; 2]),
    /// The owner has no room for it.
    Barred,
    /// It can serve, and then takes room in this sink, if any.
    Open(Option<SinkId>),
    Full(SinkId),
}

/// Why a constraint cannot get enough witnesses.
pub(super) struct Cut {
    pub nogood: Nogood,
    /// Whether it rests on candidates that are full, so that other constraints will fail in the same way.
    pub is_shared: bool,
}

/// The constraints that a search has reached, each but the first with the one that wants its place, and where.
type Reached = IndexMap<ConstraintId, Option<(ConstraintId, SinkId)>, FxBuildHasher>;

/// The flow of one repair.
pub(super) struct Network<'a> {
    grounder: &'a Grounder,
    assignment: &'a Assignment,
    may_reroute: bool,
    sources: FxHashMap<ConstraintId, Source>,
    sinks: FxHashMap<SinkId, Sink>,
    /// The constraint that is being supplied, if its owner is bounded, and the neighbours that the flow gives it.
    room: Option<(ConstraintId, Room)>,
    new_neighbours: IndexSet<Element, FxBuildHasher>,
    /// How the flow differs from the root's move.
    pub changes: Changes,
}

impl<'a> Network<'a> {
    /// The flow of the current move. Unless `may_reroute`, no constraint gives up a witness.
    pub fn new(grounder: &'a Grounder, assignment: &'a Assignment, may_reroute: bool) -> Self {
        let (sources, sinks, room, new_neighbours, changes) = Default::default();
        Self { grounder, assignment, may_reroute, sources, sinks, room, new_neighbours, changes }
    }

    /// Takes open candidates for `id` while it lacks any, the likeliest first.
    fn take_greedily(&mut self, id: ConstraintId) {
        let (grounder, assignment) = (self.grounder, self.assignment);
        let constraint = &assignment.constraints[id];
        let Shortage { owner, at_least, candidates: list, .. } = &constraint.shortage;
        // Where room is scarce, one neighbour should serve all of the owner's constraints.
        let room = self.room.as_ref().map(|(_, room)| room);
        let neighbours = room
            .iter()
            .flat_map(|room| &room.counted)
            .chain(self.new_neighbours.iter().filter(|_| room.is_some()));
        let likely = neighbours.chain(assignment.successes.get(at_least)).copied();
        let likely = likely.filter(|likely| list.binary_search(likely).is_ok()).collect_vec();
        let is_sibling = |other: &&Constraint| {
            room.is_some() && other.shortage.at_least != *at_least && other.is_active(grounder)
        };
        let siblings = assignment.of_owner[owner]
            .iter()
            .map(|&other| &assignment.constraints[other])
            .filter(is_sibling)
            .map(|sibling| (sibling, sibling.obligations(grounder)))
            .collect_vec();
        // Constraints start at different places, so that they neither all compete nor all fail together.
        let (before, after) =
            list.split_at((id.index() + (constraint.repairs - 1) * (1 + id.index() * 7919)) % list.len());
        let suits_all = |&candidate: &Element| {
            siblings.iter().all(|(sibling, own)| sibling.exclusion(grounder, own, candidate).is_none())
        };
        for candidate in likely.into_iter().chain(after.iter().chain(before).copied()).filter(suits_all) {
            let candidate = grounder.representative(candidate);
            if self.surplus(id) >= 0 || self.must_wait() && !self.new_neighbours.contains(&candidate) {
                return;
            } else if let Offer::Open(sink) = self.offer(id, candidate) {
                self.take(id, candidate, sink);
                if self.room.as_ref().is_some_and(|(_, room)| !room.counted.contains(&candidate)) {
                    self.new_neighbours.insert(candidate);
                }
            }
        }
    }

    /// Whether suggestions fill the owner's room. The root's next move shows what they leave unmet.
    fn must_wait(&self) -> bool {
        let more = self.new_neighbours.len();
        more > 0 && self.room.as_ref().is_some_and(|(_, room)| !room.has_space_after(more))
    }

    /// Finds the witnesses that `id` lacks. The constraints of one owner must come one after another.
    pub fn supply(&mut self, id: ConstraintId) -> Result<(), Cut> {
        let constraints = &self.assignment.constraints;
        if self
            .room
            .as_ref()
            .is_none_or(|(last, _)| constraints[*last].shortage.owner != constraints[id].shortage.owner)
        {
            self.new_neighbours.clear();
        }
        self.room = Room::of(self.grounder, &constraints[id]).map(|room| (id, room));
        self.take_greedily(id);
        while self.surplus(id) < 0 && !self.must_wait() {
            let Err((reached, full)) = self.augment(id) else { continue };
            if let Some(nogood) = self.cut(&reached, &full) {
                return Err(Cut { nogood, is_shared: !full.is_empty() });
            }
            // The owners may be equal. The propagator finds that out from an at-most restriction that is exceeded.
            full.iter().for_each(|&sink| self.sink(sink).is_dead_end = true);
            self.take(id, full[0].0, None);
        }
        Ok(())
    }

    /// Gives `start` one more witness, or returns the constraints and the full sinks that stand in the way.
    fn augment(&mut self, start: ConstraintId) -> Result<(), (Reached, IndexSet<SinkId, FxBuildHasher>)> {
        let (mut reached, mut full) = (Reached::from_iter([(start, None)]), IndexSet::default());
        let mut next = 0;
        while let Some((&id, _)) = reached.get_index(next) {
            next += 1;
            let mut is_free = self.surplus(id) > 0;
            for candidate in self.candidates(id) {
                if is_free {
                    break;
                }
                match self.offer(id, candidate) {
                    Offer::Open(sink) => {
                        self.take(id, candidate, sink);
                        is_free = true;
                    }
                    Offer::Full(sink) if full.insert(sink) && !self.sink(sink).is_dead_end => {
                        for &holder in &self.sink(sink).movable {
                            reached.entry(holder).or_insert(Some((id, sink)));
                        }
                    }
                    _ => {}
                }
            }
            if is_free {
                let mut holder = id;
                while let Some((taker, sink)) = reached[&holder] {
                    self.release(holder, sink);
                    self.take(taker, sink.0, Some(sink));
                    holder = taker;
                }
                return Ok(());
            }
        }
        Err((reached, full))
    }

    /// The nogood of a Hall violator: the `reached` constraints need more witnesses than the `full` sinks have room
    /// for beside the elements that stay. It is `None` unless all of these elements are known to differ, or are few.
    fn cut(&mut self, reached: &Reached, full: &IndexSet<SinkId, FxBuildHasher>) -> Option<Nogood> {
        let (grounder, constraints) = (self.grounder, &self.assignment.constraints);
        let owner = |id: &ConstraintId| constraints[*id].shortage.owner;
        if !reached.keys().map(owner).all_unique() || full.iter().any(|sink| self.sinks[sink].is_dead_end) {
            return None;
        }
        let mut nogood = IndexSet::<GroundLit, FxBuildHasher>::default();
        let mut counted: IndexSet<Element, FxBuildHasher> = reached.keys().map(owner).collect();
        for sink @ &(candidate, at_most) in full {
            let (at_most, sink) = (grounder.program.form.at_mosts[at_most], &self.sinks[sink]);
            nogood.insert(Fact::Is(candidate, at_most.guard).positive());
            let moving: FxHashSet<Element> = sink.movable.iter().map(owner).collect();
            nogood.extend(moving.iter().map(|&element| Fact::Is(element, at_most.qualifier).positive()));
            for &staying in sink.counted.difference(&moving) {
                nogood.insert(Fact::edge(candidate, at_most.role, staying).positive());
                nogood.insert(Fact::Is(staying, at_most.qualifier).positive());
                counted.insert(staying);
            }
        }
        let program = &grounder.program;
        let has_all = |list| counted.iter().all(|&element| program.is_in_different_list(element, list));
        if !program.different_lists(counted[0]).any(has_all) {
            let pairs = counted
                .iter()
                .enumerate()
                .flat_map(|(at, &one)| counted[..at].iter().map(move |&other| (one, other)));
            let open = pairs.filter(|&(one, other)| !program.are_different(one, other));
            let open = open.take(MOST_COMPARED * MOST_COMPARED / 2).collect_vec();
            if open.len() == MOST_COMPARED * MOST_COMPARED / 2 {
                return None;
            }
            nogood.extend(open.into_iter().map(|(one, other)| !Fact::same(one, other).positive()));
        }
        for &id in reached.keys() {
            nogood.extend(&constraints[id].shortage.conditions);
            for &name in constraints[id].shortage.candidates.iter() {
                let candidate = grounder.representative(name);
                nogood.extend((name != candidate).then(|| Fact::same(name, candidate).positive()));
                match self.offer(id, candidate) {
                    Offer::Excluded(literals) => nogood.extend(literals),
                    Offer::Barred => {
                        nogood.extend(self.room.iter().flat_map(|(_, room)| room.reasons(candidate)))
                    }
                    Offer::Full((_, at_most)) => {
                        nogood.insert(
                            Fact::Is(owner(&id), program.form.at_mosts[at_most].qualifier).positive(),
                        );
                    }
                    Offer::Taken | Offer::Open(_) => {}
                }
            }
        }
        Some(nogood.into_iter().collect())
    }

    fn candidates(&self, id: ConstraintId) -> impl Iterator<Item = Element> + use<'a> {
        let (grounder, assignment) = (self.grounder, self.assignment);
        assignment.constraints[id].shortage.candidates.iter().map(|&name| grounder.representative(name))
    }

    /// How many more witnesses `id` has than it needs.
    fn surplus(&mut self, id: ConstraintId) -> i128 {
        let needed =
            self.grounder.program.form.at_leasts[self.assignment.constraints[id].shortage.at_least].count;
        self.source(id).taken.len() as i128 - i128::from(needed)
    }

    fn offer(&mut self, id: ConstraintId, candidate: Element) -> Offer {
        let (grounder, constraint) = (self.grounder, &self.assignment.constraints[id]);
        if self.source(id).taken.contains(&candidate) {
            return Offer::Taken;
        }
        if let Some(literals) = constraint.exclusion(grounder, &self.source(id).obligations, candidate) {
            return Offer::Excluded(literals);
        } else if self
            .room
            .as_ref()
            .is_some_and(|(start, room)| *start == id && room.bars(grounder, candidate))
        {
            return Offer::Barred;
        }
        let Some(sink) = self.sink_for(id, candidate) else { return Offer::Open(None) };
        let counted = &self.sink(sink).counted;
        if counted.contains(&constraint.shortage.owner) {
            Offer::Open(None)
        } else if (counted.len() as u64) < grounder.program.form.at_mosts[sink.1].count {
            Offer::Open(Some(sink))
        } else {
            Offer::Full(sink)
        }
    }

    fn take(&mut self, id: ConstraintId, candidate: Element, sink: Option<SinkId>) {
        self.source(id).taken.insert(candidate);
        self.changes.insert((id, candidate), true);
        let owner = self.assignment.constraints[id].shortage.owner;
        if let Some(sink) = sink.map(|sink| self.sink(sink)) {
            sink.counted.insert(owner);
            sink.movable.push(id);
        }
    }

    fn release(&mut self, id: ConstraintId, sink: SinkId) {
        self.source(id).taken.remove(&sink.0);
        self.changes.insert((id, sink.0), false);
        let (owner, sink) = (self.assignment.constraints[id].shortage.owner, self.sink(sink));
        sink.counted.remove(&owner);
        sink.movable.retain(|&other| other != id);
    }

    /// The tightest at-most restriction of `candidate` that would count the owner of `id`.
    fn sink_for(&mut self, id: ConstraintId, candidate: Element) -> Option<SinkId> {
        let grounder = self.grounder;
        let holds = |at_most: &&AtMostId| {
            grounder.holds(Fact::Is(candidate, grounder.program.form.at_mosts[**at_most].guard))
        };
        self.source(id).at_mosts.iter().find(holds).map(|&at_most| (candidate, at_most))
    }

    fn source(&mut self, id: ConstraintId) -> &mut Source {
        let (grounder, constraint @ Constraint { shortage, .. }) =
            (self.grounder, &self.assignment.constraints[id]);
        self.sources.entry(id).or_insert_with(|| {
            let form = &grounder.program.form;
            let at_least = form.at_leasts[shortage.at_least];
            let has_filler = |&other: &Element| {
                grounder.holds(Fact::Is(other, at_least.filler.id())) == at_least.filler.is_positive()
            };
            let along = grounder.edges_to_classes(shortage.owner).filter(|edge| edge.1 == at_least.role);
            let counts_owner = |&at_most: &AtMostId| {
                grounder.holds(Fact::Is(shortage.owner, form.at_mosts[at_most].qualifier))
            };
            let at_mosts = grounder.program.at_mosts_towards(shortage.at_least).filter(counts_owner);
            Source {
                obligations: constraint.obligations(grounder),
                taken: along.map(|edge| edge.0).filter(has_filler).collect(),
                at_mosts: at_mosts.sorted_by_key(|&at_most| form.at_mosts[at_most].count).collect(),
            }
        })
    }

    fn sink(&mut self, id: SinkId) -> &mut Sink {
        let unread = (!self.sinks.contains_key(&id)).then(|| self.read_sink(id));
        self.sinks.entry(id).or_insert_with(|| unread.expect("a sink that is missing has been read"))
    }

    /// What a sink counts in the root's move.
    fn read_sink(&mut self, sink @ (candidate, at_most): SinkId) -> Sink {
        let (grounder, assignment) = (self.grounder, self.assignment);
        let at_most = grounder.program.form.at_mosts[at_most];
        let along = grounder.edges_to_classes(candidate).filter(|edge| edge.1 == at_most.role);
        let counted: FxHashSet<_> = along
            .map(|edge| edge.0)
            .filter(|&other| grounder.holds(Fact::Is(other, at_most.qualifier)))
            .collect();
        let mut movable_of = |owner: &Element| {
            let mut own = assignment.of_owner.get(owner).filter(|_| self.may_reroute)?.iter().copied();
            own.find(|&id| {
                let constraint = &assignment.constraints[id];
                grounder
                    .find(constraint.serves(candidate))
                    .is_some_and(|var| grounder.solver.is_decision(var))
                    && constraint.is_active(grounder)
                    && self.sink_for(id, candidate) == Some(sink)
            })
        };
        Sink { movable: counted.iter().filter_map(&mut movable_of).collect(), counted, is_dead_end: false }
    }
}
