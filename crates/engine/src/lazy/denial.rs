//! Conjunctions of facts that are ruled out for some questions only.

use super::{Denial, Fact, Game, GroundLit};

impl Game {
    /// Adds the conjunction of `facts` to `denial`.
    pub fn deny(&mut self, denial: Denial, facts: impl IntoIterator<Item = Fact>) {
        let nogood: Vec<GroundLit> =
            facts.into_iter().map(Fact::positive).chain([denial.positive()]).collect();
        self.root.grounder.add_nogood(&nogood);
        self.denied.push(nogood);
    }
}
