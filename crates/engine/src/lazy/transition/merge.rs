//! Merging witnesses under `≤1`, where there is no choice. It keeps the nogoods of a Horn input Horn.

use smallvec::SmallVec;

use super::Expansion;
use super::shortage::Shortages;
use super::successor::{FailedKind, SuccessorKind, Witnesses};
use crate::compile::{AtLeastId, AtMostId, Atom, Element, Label};
use crate::lazy::fact::{Fact, GroundLit};
use base::literal::Signed;

impl Expansion<'_> {
    /// Whether each restriction that `member` serves asks for one witness.
    pub(super) fn has_single_witness(&self, member: &Witnesses) -> bool {
        member.kind.serves.iter().all(|&at_least| self.here.program.form.at_leasts[at_least].count == 1)
    }

    /// Merges what must be merged before any position is made for it.
    pub(super) fn merge_where_forced(&mut self, members: &mut Vec<Witnesses>) {
        if self.here.program.form.at_mosts.is_empty() || members.len() + self.neighbours.len() < 2 {
            return;
        }
        for member in members.iter().filter(|member| member.child.is_none()) {
            self.note_at_mosts(&self.here.program.label(member.label).at_mosts);
        }
        // Most restrictions count one successor at most, which their roles tell quickly.
        let labels: SmallVec<[&Label; 16]> =
            members.iter().map(|member| self.here.program.label(member.label)).collect();
        for at in 0..self.at_mosts.len() {
            let role = self.here.program.form.at_mosts[self.at_mosts[at]].role;
            if labels.iter().filter(|label| label.contains(role)).count() + self.neighbours.len() > 1 {
                self.merge_under(self.at_mosts[at], members);
            }
        }
    }

    /// If `at_most` is `≤1`, makes one element of all that it is sure to count. Returns whether anything changed.
    pub(super) fn merge_under(&mut self, at_most: AtMostId, members: &mut Vec<Witnesses>) -> bool {
        if self.here.program.form.at_mosts[at_most].count != 1 {
            return false;
        }
        let sure: SmallVec<[(usize, Vec<GroundLit>); 2]> = members
            .iter()
            .enumerate()
            .filter_map(|(at, member)| Some((at, self.why_sure_to_count(at_most, member)?)))
            .collect();
        if sure.is_empty() {
            return false;
        }
        let fixed = self.neighbours.counted(at_most);
        if let Some(&neighbour) = fixed.first() {
            for (at, reasons) in sure {
                let member = &members[at];
                let unserved = !Fact::Serves(Element::HERE, member.kind.serves[0], neighbour).positive();
                let literals = [
                    self.neighbours.why_counted(at_most, &[neighbour]),
                    self.here.guards(&member.kind.serves),
                    member.because.clone(),
                    reasons,
                ];
                self.refute(literals.into_iter().flatten().chain([unserved]));
            }
            return true;
        }
        if sure.len() == 1 {
            return false;
        }
        let (mut kind, mut because) =
            (SuccessorKind::default(), vec![GroundLit::here(self.here.program.form.at_mosts[at_most].guard)]);
        for (at, reasons) in sure.into_iter().rev() {
            let member = members.swap_remove(at);
            kind.serves.extend(member.kind.serves);
            because.extend(member.because.into_iter().chain(reasons));
        }
        kind.serves.sort_unstable();
        members.push(Witnesses { because, ..Witnesses::new(self.here, kind, 1) });
        true
    }

    /// The conditions under which `at_most` counts the single witness of `member`, if that is forced.
    fn why_sure_to_count(&self, at_most: AtMostId, member: &Witnesses) -> Option<Vec<GroundLit>> {
        let at_most = self.here.program.form.at_mosts[at_most];
        let mut reasons = Vec::new();
        let mut is_forced =
            |fact| member.child.as_ref().is_some_and(|child| child.forces(fact, &mut reasons));
        let is_filler = |&at_least: &AtLeastId| {
            self.here.program.form.at_leasts[at_least].filler == Signed::positive(at_most.qualifier)
        };
        let is_sure = (self.here.program.label(member.label).contains(at_most.role)
            || is_forced(Fact::edge(Element::PARENT, at_most.role, Element::HERE)))
            && self.has_single_witness(member)
            && (at_most.qualifier == Atom::TOP
                || member.kind.serves.iter().any(is_filler)
                || is_forced(Fact::Is(Element::HERE, at_most.qualifier)));
        is_sure.then_some(reasons)
    }

    /// Learns that `member` has no witness but the exceptions of `failure`, if a nogood or a shortage can say that.
    pub(super) fn refute_member(
        &mut self,
        member: &Witnesses,
        failure: &FailedKind,
        shortages: &mut Shortages,
    ) {
        let needed =
            if failure.kind.serves.is_empty() { &member.kind.serves[..1] } else { &failure.kind.serves[..] };
        let is_counted = |at_most: AtMostId, at_least: AtLeastId| {
            let (at_most, at_least) =
                (self.here.program.form.at_mosts[at_most], self.here.program.form.at_leasts[at_least]);
            at_most.count == 1
                && self
                    .here
                    .program
                    .label(self.here.program.label_for(&[at_least.role]))
                    .contains(at_most.role)
                && (at_most.qualifier == Atom::TOP || at_least.filler == Signed::positive(at_most.qualifier))
        };
        // The nogood is more general if one restriction alone merges the witnesses that the failure is about.
        let one_witness = match needed {
            [_] => self.here.guards(needed),
            _ => match self
                .at_mosts
                .iter()
                .find(|&&at_most| needed.iter().all(|&at_least| is_counted(at_most, at_least)))
            {
                Some(&at_most) => [
                    self.here.guards(needed),
                    vec![GroundLit::here(self.here.program.form.at_mosts[at_most].guard)],
                ]
                .concat(),
                None => [self.here.guards(&member.kind.serves), member.because.clone()].concat(),
            },
        };
        let conditions = [one_witness, failure.conditions.clone()].concat();
        if shortages.note(self.here, needed[0], &conditions, &failure.exceptions) {
            self.has_shortage = true;
        } else if failure.exceptions.is_empty() || self.has_single_witness(member) {
            let unserved =
                |&exception: &Element| !Fact::Serves(Element::HERE, needed[0], exception).positive();
            self.refute(conditions.into_iter().chain(failure.exceptions.iter().map(unserved)));
        }
    }
}
