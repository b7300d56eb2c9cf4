//! Conjunctions of facts that are ruled out for some questions only.

use super::{Claim, Fact, Game};
use base::index::ids;

ids! {
    /// A number that the asker gives to a set of denied conjunctions.
    Denial;
}

impl Denial {
    /// The claim that none of the conjunctions holds. Nothing else constrains it, so no model is lost.
    pub fn claim(self) -> Claim {
        Fact::Denied(self).claim()
    }
}

impl Game {
    /// Adds the conjunction of `facts` to `denial`.
    pub fn deny(&mut self, denial: Denial, facts: impl IntoIterator<Item = Fact>) {
        let lemma: Vec<Claim> = facts.into_iter().map(Fact::claim).chain([denial.claim()]).collect();
        self.root.board.forbid(&lemma);
        self.denied.push(lemma);
    }
}
