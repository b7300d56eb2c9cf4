//! Equality between individuals, by a union-find that follows the trail (Nieuwenhuis and Oliveras, "Proof-Producing
//! Congruence Closure"). Its explanations are clauses: along each link `a = b` of the forest, a true fact about `a`
//! implies its copy about `b`, and so does a denied fact imply the denial of its copy.
//!
//! Invariant, after [`Congruence::propagate`]: the clauses exist for each current link and each occurrence of its
//! child. So what is true or denied of any individual is so of its representative. Equalities are copied like other
//! facts, which gives transitivity, and two trees are linked only when their roots are equal. The smaller goes below
//! the larger, so that each fact has `O(log n)` copies among `n` equal individuals.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::fact::{Fact, GroundLit};
use super::grounder::Grounder;
use crate::compile::Element;
use base::budget::{Budget, Unknown};
use base::index::{Id, IdVec};
use solvers::sat::{Lit, TrailReader};

/// A link of the forest.
struct Link {
    child: Element,
    parent: Element,
    /// The place of its equality on the trail.
    since: usize,
    /// How many entries the parent had in `Congruence::inherited` before.
    inherited: usize,
}

/// An element with the number of a list of pairwise different elements.
type Listed = (Element, usize);

/// The state of equality reasoning at the root.
#[derive(Default)]
pub(super) struct Congruence {
    /// The current links, oldest first.
    links: Vec<Link>,
    /// The [occurrences](Grounder::occurrences) that are about each element.
    occurrences: IdVec<Element, Vec<Lit>>,
    /// For each link that has ever been made, how many occurrences have been copied along it.
    copied: FxHashMap<(Element, Element), usize>,
    /// For a class, the members below its root that are in a list of different elements; and those members by
    /// root and list.
    inherited: FxHashMap<Element, Vec<Listed>>,
    member_in: FxHashMap<Listed, Element>,
    /// The elements whose links have changed since [`Self::take_changes`], with their earlier parents.
    changed: IndexMap<Element, Option<Element>, FxBuildHasher>,
}

impl Congruence {
    /// Brings the classes of `grounder` up to date with its trail. Returns whether it has added clauses.
    pub fn propagate(&mut self, grounder: &mut Grounder, budget: &Budget) -> Result<bool, Unknown> {
        if !grounder.has_equalities {
            return Ok(false);
        }
        let unchanged = grounder.solver.unchanged_prefix(TrailReader::Theory);
        while let Some(link) = self.links.pop_if(|link| link.since >= unchanged) {
            self.unlink(grounder, &link);
        }
        let (mut children, mut has_added) = (Vec::new(), false);
        for at in unchanged..grounder.solver.trail().len() {
            if let GroundLit { fact: Fact::Same(first, second), holds: true } =
                grounder.ground_lit(grounder.solver.trail()[at])
                && [first, second].iter().all(|&end| grounder.classes.parent(end).is_none())
            {
                let rank = |end: &Element| {
                    let is_nominal = grounder.program.nominals.contains(end.index());
                    (is_nominal, grounder.classes.size(*end), *end != Element::PROBE, Reverse(*end))
                };
                let (child, parent) =
                    if rank(&first) < rank(&second) { (first, second) } else { (second, first) };
                has_added |= self.link(grounder, child, parent, at);
                children.push(child);
            }
        }
        loop {
            for occurrence in std::mem::take(&mut grounder.occurrences) {
                for element in
                    grounder.fact(occurrence.id()).arguments().filter(|element| element.is_individual())
                {
                    self.occurrences.grow(element.index() + 1, Vec::new);
                    self.occurrences[element].push(occurrence);
                    children.extend(grounder.classes.parent(element).map(|_| element));
                }
            }
            if children.is_empty() {
                break;
            }
            children.drain(..).for_each(|child| has_added |= self.copy_facts(grounder, child));
        }
        if has_added {
            budget.check()?;
        }
        Ok(has_added)
    }

    /// The elements whose links differ from those at the last call, each with its earlier parent.
    pub fn take_changes(&mut self, grounder: &Grounder) -> FxHashMap<Element, Option<Element>> {
        self.changed.drain(..).filter(|&(child, earlier)| grounder.classes.parent(child) != earlier).collect()
    }

    /// Links two roots. Returns whether that makes different elements equal, which a new clause then says.
    fn link(&mut self, grounder: &mut Grounder, child: Element, parent: Element, since: usize) -> bool {
        self.changed.entry(child).or_insert(None);
        grounder.classes.link(child, parent);
        let mut listed: Vec<Listed> =
            grounder.program.different_lists(child).map(|list| (child, list)).collect();
        listed.extend(self.inherited.get(&child).into_iter().flatten());
        let mut inherited = self.inherited.remove(&parent).unwrap_or_default();
        self.links.push(Link { child, parent, since, inherited: inherited.len() });
        let mut clash = None;
        for (member, list) in listed {
            let own = grounder.program.is_in_different_list(parent, list).then_some(parent);
            if let Some(other) = own.or_else(|| self.member_in.get(&(parent, list)).copied()) {
                clash = Some([member, other]);
            } else {
                self.member_in.insert((parent, list), member);
                inherited.push((member, list));
            }
        }
        if !inherited.is_empty() {
            self.inherited.insert(parent, inherited);
        }
        let Some(different) = clash else { return false };
        let links = different.iter().flat_map(|&member| grounder.classes.path(member));
        let vars = links.filter_map(|(child, parent)| grounder.find(Fact::same(child, parent)));
        let clause: Vec<Lit> = vars.map(Lit::negative).collect();
        grounder.solver.add_clause(&clause);
        true
    }

    fn unlink(&mut self, grounder: &mut Grounder, &Link { child, parent, inherited, .. }: &Link) {
        self.changed.entry(child).or_insert(Some(parent));
        grounder.classes.unlink(child);
        for (_, list) in self.inherited.get_mut(&parent).into_iter().flat_map(|all| all.drain(inherited..)) {
            self.member_in.remove(&(parent, list));
        }
    }

    /// Adds the clauses that the link of `child` lacks. Returns whether there were any.
    fn copy_facts(&mut self, grounder: &mut Grounder, child: Element) -> bool {
        let Some(parent) = grounder.classes.parent(child) else { return false };
        let occurrences = self.occurrences.get(child).map_or(&[][..], Vec::as_slice);
        let copied = self.copied.insert((child, parent), occurrences.len());
        if copied == Some(occurrences.len()) {
            return false;
        }
        let link = Lit::negative(grounder.var(Fact::same(child, parent)));
        if copied.is_none() {
            for fact in grounder.forced_facts(child).collect::<Vec<_>>() {
                let copy = grounder.clause_lit(fact.substituted(child, parent).positive());
                grounder.solver.add_clause(&[link, copy]);
            }
        }
        for &occurrence in &occurrences[copied.unwrap_or(0)..] {
            let copy = grounder.clause_lit(grounder.ground_lit(occurrence).substituted(child, parent));
            grounder.solver.add_clause(&[link, !occurrence, copy]);
        }
        true
    }
}
