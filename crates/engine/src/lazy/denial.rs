//! Conjunctions of facts that are ruled out for some questions only.

use super::{Fact, Game, GroundLit};
use base::index::ids;

ids! {
    /// A number that the asker gives to a set of denied conjunctions.
    Denial;
}

impl Denial {
    /// The literal that none of the conjunctions holds. Nothing else constrains it, so no model is lost.
    pub fn positive(self) -> GroundLit {
        Fact::Denied(self).positive()
    }
}

impl Game {
    /// Adds the conjunction of `facts` to `denial`.
    pub fn deny(&mut self, denial: Denial, facts: impl IntoIterator<Item = Fact>) {
        let nogood: Vec<GroundLit> =
            facts.into_iter().map(Fact::positive).chain([denial.positive()]).collect();
        self.root.grounder.add_nogood(&nogood);
        self.denied.push(nogood);
    }
}
