//! A [`Game`] that is written out, as an [`Arena`].

use std::convert::Infallible;
use std::sync::Arc;

use super::{Arena, Graph, GraphOf, NodeId, Outcome, Reply, Successor};
use crate::{Game, Player, Position};

impl Game {
    /// A graph with an open node for each position, in order.
    pub fn graph(&self) -> GraphOf<Self> {
        let graph = Graph::new(false);
        for position in self.positions() {
            graph.add(position);
        }
        graph
    }
}

/// At a position of Spoiler, Builder's one move has all of Spoiler's choices as its successors.
impl Arena for Game {
    type Position = Position;
    type Move = ();
    type Reason = ();
    type Worker = ();
    type Error = Infallible;

    fn play(
        &self,
        (): &mut (),
        graph: &GraphOf<Self>,
        node: NodeId,
        _: Option<&()>,
    ) -> Result<Reply<(), ()>, Infallible> {
        let position = *graph.position(node);
        let mut unless_lost =
            self.moves(position).iter().map(|to| match graph.read(NodeId::new(to.0), |()| true) {
                (Outcome::Lost(()), _) => None,
                (_, revision) => Some(Successor { node: NodeId::new(to.0), revision, edge: () }),
            });
        let successors = match self.owner(position) {
            Player::Builder => unless_lost.find_map(|successor| Some(vec![successor?])),
            Player::Spoiler => unless_lost.collect(),
        };
        Ok(successors.map_or(Reply::Lost(()), |successors| Reply::Move(Arc::new(()), successors)))
    }
}
