//! The root's move: which letter each individual has.
//!
//! The paper guesses these letters at the start. Here the fixpoint first runs with the guess left open, where
//! any living letter that has a nominal may represent it. A loss then holds for every guess. A win is a model
//! once all representatives that the strategy uses agree with their nominal; where one does not, both values
//! of a concept on which they differ are tried. Each try removes letters, so the search ends.

use automata::{Column, Elimination, Letter, Pattern};
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;

use super::closure::{ClosureConcept, Roles, bits};
use super::moves::Edge;
use super::{Construction, Outcome};
use base::budget::{Budget, Unknown};
use base::index::{Id, IdVec};
use checker::{Child, Link, Model, Node, NodeId};
use syntax::{BasicRole, Class, Individual, Property};

/// The most guesses that are tried.
const MAX_GUESSES: usize = 1 << 12;

/// The most letters that are played on, summed over the guesses.
const MAX_POSITIONS: usize = 1 << 30;

/// Why a winning region gives no model.
pub enum Obstacle {
    /// No letter is left for some individual, or none at all.
    Lost,
    /// Two living letters have the `nominal`, and the one that the strategy needs has `value` in `column`.
    Dispute {
        /// The number of the individual.
        nominal: usize,
        /// The concept on which the two letters differ.
        column: Column,
        /// Whether the letter that the strategy needs has it.
        value: bool,
    },
}

impl Construction {
    /// Solves the game under each guess that matters, until Builder wins one.
    pub fn play(&self, budget: &Budget) -> Result<Outcome, Unknown> {
        self.play_from(self.start(), budget)
    }

    /// Removes from `game` the letters of `individual` in which `class`, a member of the closure, is not `holds`.
    pub(crate) fn assume(
        &self,
        game: &mut Elimination<Edge>,
        individual: Individual,
        class: Class,
        holds: bool,
    ) {
        let column = self
            .closure
            .concepts
            .get_index_of(&ClosureConcept::Class(class))
            .expect("the class is in the closure");
        game.remove(&[(self.closure.atoms[individual.index()], true), (Column(column), !holds)]);
    }

    /// [`Self::play`] with only the letters that are left in `game`.
    pub(crate) fn play_from(&self, game: Elimination<Edge>, budget: &Budget) -> Result<Outcome, Unknown> {
        let mut outcome =
            Outcome { model: None, letters: self.alphabet.table.letters().len(), positions: 0, rounds: 0 };
        let mut open: Vec<(_, Option<Pattern>)> = vec![(game, None)];
        let mut guesses = 0;
        while let Some((mut game, ruled_out)) = open.pop() {
            if let Some(pattern) = ruled_out {
                game.remove(&pattern);
            }
            guesses += 1;
            outcome.positions += game.living().count_ones(..);
            if guesses > MAX_GUESSES || outcome.positions > MAX_POSITIONS {
                return Err(Unknown::Limit(
                    "the explicit engine needs too many guesses about the individuals".into(),
                ));
            }
            let before = game.rounds();
            self.eliminate(&mut game, budget)?;
            outcome.rounds += game.rounds() - before;
            match self.model(&game) {
                Ok(model) => return Ok(Outcome { model: Some(model), ..outcome }),
                Err(Obstacle::Lost) => {}
                Err(Obstacle::Dispute { nominal, column, value }) => {
                    let letters = |value| Some(vec![(self.closure.atoms[nominal], true), (column, value)]);
                    open.extend([(game.clone(), letters(value)), (game, letters(!value))]);
                }
            }
        }
        Ok(outcome)
    }

    /// Builder's strategy in a solved `game`, as a model.
    pub fn model(&self, game: &Elimination<Edge>) -> Result<Model, Obstacle> {
        let (roots, individuals) = self.roots(game)?;
        // A copy that links back to its parent shares one edge with it, so it cannot be a child of others too.
        let mut reached: IndexSet<ModelNode> =
            roots.iter().enumerate().map(|(root, &letter)| ModelNode::Root(root, letter)).collect();
        let mut nodes: IdVec<NodeId, Node> = IdVec::default();
        let mut links: Vec<IndexMap<usize, Roles>> = Vec::new();
        while let Some(&place) = reached.get_index(nodes.len()) {
            let (ModelNode::Root(_, letter) | ModelNode::Copy(letter) | ModelNode::Below { letter, .. }) =
                place;
            let mut node = Node { classes: self.classes(letter), ..Node::default() };
            for (successor, Edge { roles, count }) in self.successors(game, letter) {
                if self.alphabet.atoms(successor) & self.closure.nominals != 0 {
                    continue;
                }
                let back = match place {
                    ModelNode::Root(root, _) => self
                        .links(game, successor, &roots, &individuals)?
                        .get(&root)
                        .map(|&back| (root, back)),
                    _ => None,
                };
                let target = back.map_or(ModelNode::Copy(successor), |(root, _)| ModelNode::Below {
                    letter: successor,
                    root,
                    roles,
                });
                let target = NodeId::new(reached.insert_full(target).0);
                node.children.push(Child {
                    target,
                    count,
                    roles: both_ways(roles, back.map_or(0, |back| back.1)),
                });
            }
            links.push(self.links(game, letter, &roots, &individuals)?);
            nodes.push(node);
        }

        let label = |from: usize, to: usize| links[from].get(&to).copied().unwrap_or(0);
        for (index, place) in reached.iter().enumerate() {
            for target in 0..roots.len() {
                let back = match *place {
                    ModelNode::Root(..) => label(target, index),
                    ModelNode::Below { root, roles, .. } if root == target => roles,
                    _ => 0,
                };
                let (node, roles) = (&mut nodes[NodeId::new(index)], both_ways(label(index, target), back));
                if index == target {
                    node.loops = roles;
                } else if !roles.is_empty() {
                    node.links.push(Link { target: NodeId::new(target), roles });
                }
            }
        }
        let individuals = individuals.into_iter().map(NodeId::new).collect();
        Ok(Model {
            nodes,
            roots: (0..roots.len()).map(NodeId::new).collect(),
            individuals,
            ..Model::default()
        })
    }

    /// The letters of the roots, and the root of each individual.
    fn roots(&self, game: &Elimination<Edge>) -> Result<(Vec<Letter>, Vec<usize>), Obstacle> {
        let candidates = self.alphabet.representatives(game.living());
        let names = |letter| self.alphabet.atoms(letter) & self.closure.nominals;
        let pick = |nominal: usize| {
            let named = candidates.iter().copied().filter(|&letter| names(letter) >> nominal & 1 == 1);
            named.min_by_key(|&letter| names(letter).count_ones()).ok_or(Obstacle::Lost)
        };
        let picks: Vec<Letter> = bits(self.closure.nominals).map(pick).try_collect()?;
        let mut roots: Vec<Letter> = Vec::new();
        let mut individuals = Vec::new();
        for (nominal, letter) in picks.into_iter().enumerate() {
            let root = roots.iter().position(|&root| names(root) >> nominal & 1 == 1);
            individuals.push(root.unwrap_or(roots.len()));
            if root.is_none() {
                if let Some(shared) = roots.iter().find_map(|&root| bits(names(root) & names(letter)).next())
                {
                    return Err(Obstacle::Dispute {
                        nominal: shared,
                        column: self.closure.atoms[nominal],
                        value: true,
                    });
                }
                roots.push(letter);
            }
        }
        if roots.is_empty() {
            roots.push(*candidates.first().ok_or(Obstacle::Lost)?);
        }
        Ok((roots, individuals))
    }

    /// The one label of the edge from `letter` to each root that it needs.
    fn links(
        &self,
        game: &Elimination<Edge>,
        letter: Letter,
        roots: &[Letter],
        individuals: &[usize],
    ) -> Result<IndexMap<usize, Roles>, Obstacle> {
        let (closure, atoms) = (&self.closure, self.alphabet.atoms(letter));
        let mut links = IndexMap::new();
        for (successor, edge) in self.successors(game, letter) {
            let needed = self.alphabet.profile(successor);
            let Some(nominal) = bits(needed & closure.targets).next() else { continue };
            let actual = self.alphabet.profile(roots[individuals[nominal]]);
            let missing = needed & !actual & (closure.at_leasts & atoms | closure.targets);
            let excess = actual & !needed & (closure.at_mosts & !atoms | closure.targets);
            if let Some(filler) = bits((missing | excess) & closure.counted_by(edge.roles))
                .find_map(|atom| closure.filler(atom))
            {
                let value = self.alphabet.table.has(successor, filler.column);
                return Err(Obstacle::Dispute { nominal, column: filler.column, value });
            }
            *links.entry(individuals[nominal]).or_default() |= edge.roles;
        }
        Ok(links)
    }

    /// The successors that Builder gives a living `letter`, without those that only other letters need.
    pub fn successors(&self, game: &Elimination<Edge>, letter: Letter) -> Vec<(Letter, Edge)> {
        let mut successors = Vec::new();
        for (index, condition) in self.conditions.iter().enumerate() {
            let at_leasts = condition.at_leasts & self.alphabet.atoms(letter);
            let all = game.successors(letter, index).expect("a living letter meets every condition");
            successors.extend(all.iter().filter(|&&(successor, edge)| {
                self.alphabet.profile(successor) & self.closure.counted_by(edge.roles) & at_leasts != 0
            }));
        }
        successors
    }

    fn classes(&self, letter: Letter) -> Vec<Class> {
        let concepts =
            bits(self.alphabet.atoms(letter)).map(|atom| &self.closure.concepts[self.closure.atoms[atom].0]);
        concepts
            .filter_map(|member| if let ClosureConcept::Class(class) = *member { Some(class) } else { None })
            .sorted()
            .collect()
    }
}

/// A node of the model.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ModelNode {
    /// The root with this number.
    Root(usize, Letter),
    /// The anonymous elements with this letter.
    Copy(Letter),
    /// Those that are children of `root` by `roles`, and link back to it.
    Below { letter: Letter, root: usize, roles: Roles },
}

/// The roles on an edge that has the properties `forth` in one direction and `back` in the other.
fn both_ways(forth: Roles, back: Roles) -> Vec<BasicRole> {
    let roles = |set| bits(set).map(|property| BasicRole::forward(Property::new(property)));
    roles(forth).chain(roles(back).map(BasicRole::inverse)).sorted().collect()
}
