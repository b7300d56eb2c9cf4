//! Merging witnesses under `≤1`, where there is no choice. It keeps the lemmas of a Horn input Horn.

use smallvec::SmallVec;

use super::successor::{Kind, Nogood};
use super::{Member, Site, here};
use crate::compile::{Atom, Demand, Element, Label, Limit};
use crate::lazy::fact::{Claim, Fact};
use base::literal::Signed;

impl Site<'_> {
    /// Whether each restriction that `member` serves asks for one witness.
    pub(super) fn has_single_witness(&self, member: &Member) -> bool {
        member.kind.serves.iter().all(|&demand| self.program.form.demands[demand].count == 1)
    }

    /// Merges what must be merged before any position is made for it.
    pub(super) fn merge_where_forced(&mut self, members: &mut Vec<Member>) {
        if self.program.form.limits.len() == 0 || members.len() + self.neighbours.len() < 2 {
            return;
        }
        for member in members.iter().filter(|member| member.child.is_none()) {
            self.note_limits(&self.program.label(member.label).limits);
        }
        // Most restrictions count one successor at most, which their roles tell quickly.
        let labels: SmallVec<[&Label; 16]> =
            members.iter().map(|member| self.program.label(member.label)).collect();
        for at in 0..self.limits.len() {
            let role = self.program.form.limits[self.limits[at]].role;
            if labels.iter().filter(|label| label.contains(role)).count() + self.neighbours.len() > 1 {
                self.merge_under(self.limits[at], members);
            }
        }
    }

    /// If `limit` is `≤1`, makes one element of all that it is sure to count. Returns whether anything changed.
    pub(super) fn merge_under(&mut self, limit: Limit, members: &mut Vec<Member>) -> bool {
        if self.program.form.limits[limit].count != 1 {
            return false;
        }
        let sure: SmallVec<[(usize, Vec<Claim>); 2]> = members
            .iter()
            .enumerate()
            .filter_map(|(at, member)| Some((at, self.why_sure_to_count(limit, member)?)))
            .collect();
        if sure.is_empty() {
            return false;
        }
        let fixed = self.counted_neighbours(limit);
        if let Some(&neighbour) = fixed.first() {
            for (at, reasons) in sure {
                let member = &members[at];
                let unserved = !Fact::Serves(Element::HERE, member.kind.serves[0], neighbour).claim();
                let claims = [
                    self.why_counted(limit, &[neighbour]),
                    self.guards(&member.kind.serves),
                    member.because.clone(),
                    reasons,
                ];
                self.refute(claims.into_iter().flatten().chain([unserved]));
            }
            return true;
        }
        if sure.len() == 1 {
            return false;
        }
        let (mut kind, mut because) = (Kind::default(), vec![here(self.program.form.limits[limit].guard)]);
        for (at, reasons) in sure.into_iter().rev() {
            let member = members.swap_remove(at);
            kind.serves.extend(member.kind.serves);
            because.extend(member.because.into_iter().chain(reasons));
        }
        kind.serves.sort_unstable();
        members.push(Member { because, ..self.member(kind, 1) });
        true
    }

    /// The conditions under which `limit` counts the single witness of `member`, if that is forced.
    fn why_sure_to_count(&self, limit: Limit, member: &Member) -> Option<Vec<Claim>> {
        let limit = self.program.form.limits[limit];
        let mut reasons = Vec::new();
        let mut is_forced =
            |fact| member.child.as_ref().is_some_and(|child| child.forces(fact, &mut reasons));
        let is_filler =
            |&demand: &Demand| self.program.form.demands[demand].filler == Signed::positive(limit.qualifier);
        let is_sure = (self.program.label(member.label).contains(limit.role)
            || is_forced(Fact::edge(Element::PARENT, limit.role, Element::HERE)))
            && self.has_single_witness(member)
            && (limit.qualifier == Atom::TOP
                || member.kind.serves.iter().any(is_filler)
                || is_forced(Fact::Is(Element::HERE, limit.qualifier)));
        is_sure.then_some(reasons)
    }

    /// The claims that the element has these restrictions.
    pub(super) fn guards(&self, demands: &[Demand]) -> Vec<Claim> {
        demands.iter().map(|&demand| here(self.program.form.demands[demand].guard)).collect()
    }

    /// Learns that `member` has no witness but the escapes of `nogood`.
    pub(super) fn refute_member(&mut self, member: &Member, nogood: &Nogood) {
        let needed =
            if nogood.kind.serves.is_empty() { &member.kind.serves[..1] } else { &nogood.kind.serves[..] };
        let is_counted = |limit: Limit, demand: Demand| {
            let (limit, demand) = (self.program.form.limits[limit], self.program.form.demands[demand]);
            limit.count == 1
                && self.program.label(self.program.label_for(&[demand.role])).contains(limit.role)
                && (limit.qualifier == Atom::TOP || demand.filler == Signed::positive(limit.qualifier))
        };
        // The lemma is more general if one restriction alone merges the witnesses that the nogood is about.
        let one_witness = match needed {
            [_] => self.guards(needed),
            _ => match self
                .limits
                .iter()
                .find(|&&limit| needed.iter().all(|&demand| is_counted(limit, demand)))
            {
                Some(&limit) => {
                    [self.guards(needed), vec![here(self.program.form.limits[limit].guard)]].concat()
                }
                None => [self.guards(&member.kind.serves), member.because.clone()].concat(),
            },
        };
        let unserved =
            nogood.escapes.iter().map(|&escape| !Fact::Serves(Element::HERE, needed[0], escape).claim());
        self.refute(one_witness.into_iter().chain(unserved).chain(nogood.conditions.iter().copied()));
    }
}
