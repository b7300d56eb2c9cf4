//! A solved game, with words for every position and move. Play starts at the first position.

use automata::{Game, Player, Position, Solution, solve};
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::drawing::{Drawing, Flow, Shape, Stroke, Vertex};
use base::index::Id;

/// A game that is being written out.
#[derive(Default)]
pub(super) struct Sketch {
    pub game: Game,
    notes: Vec<Notes>,
}

/// The words for one position.
struct Notes {
    caption: Vec<String>,
    /// Why the owner cannot move, if he cannot.
    dead_end: String,
    /// What each move means.
    labels: Vec<String>,
}

impl Sketch {
    /// Adds a position. `dead_end` is what to say if it gets no moves.
    pub fn add(&mut self, owner: Player, caption: Vec<String>, dead_end: &str) -> Position {
        self.notes.push(Notes { caption, dead_end: dead_end.into(), labels: Vec::new() });
        self.game.add_position(owner)
    }

    /// Adds a move, whose label may be empty.
    pub fn connect(&mut self, from: Position, to: Position, label: String) {
        self.game.add_move(from, to);
        self.notes[from.0].labels.push(label);
    }

    /// Appends all of `other`, and returns where it starts.
    pub fn append(&mut self, other: Self) -> Position {
        let offset = self.notes.len();
        for from in other.game.positions() {
            let copy = self.game.add_position(other.game.owner(from));
            other.game.moves(from).iter().for_each(|to| self.game.add_move(copy, Position(offset + to.0)));
        }
        self.notes.extend(other.notes);
        Position(offset)
    }

    /// Solves the game. `rules` tell a student what the positions and moves mean.
    pub fn solve(self, rules: &'static str) -> Arena {
        Arena { solution: solve(&self.game), game: self.game, notes: self.notes, rules }
    }
}

/// The positions that play from the first can reach while the owner of each follows `solution`, if he wins there.
pub(super) fn reached(game: &Game, solution: &Solution) -> IndexSet<Position> {
    let (mut reached, mut done) = (IndexSet::from([Arena::START]), 0);
    while let Some(&position) = reached.get_index(done) {
        let chosen =
            solution.strategy[position.0].filter(|_| solution.winner(position) == game.owner(position));
        reached.extend(game.moves(position).iter().filter(|&&to| chosen.is_none_or(|chosen| chosen == to)));
        done += 1;
    }
    reached
}

/// A solved game.
pub struct Arena {
    pub(super) game: Game,
    pub(super) solution: Solution,
    pub(super) rules: &'static str,
    notes: Vec<Notes>,
}

impl Arena {
    pub(super) const START: Position = Position(0);

    /// Who wins from the start.
    pub fn winner(&self) -> Player {
        self.solution.winner(Self::START)
    }

    /// `B3` for a position of Builder, `S4` for one of Spoiler.
    pub(super) fn name(&self, position: Position) -> String {
        format!("{}{}", if self.game.owner(position) == Player::Builder { 'B' } else { 'S' }, position.0)
    }

    /// What the position stands for, in lines.
    pub(super) fn caption(&self, position: Position) -> &[String] {
        &self.notes[position.0].caption
    }

    /// The name and the caption as one line.
    pub(super) fn title(&self, position: Position) -> String {
        format!("{} [{}]", self.name(position), self.caption(position).join("; "))
    }

    /// The moves, each with its label.
    pub(super) fn moves(&self, position: Position) -> impl Iterator<Item = (Position, &str)> {
        self.game
            .moves(position)
            .iter()
            .copied()
            .zip(self.notes[position.0].labels.iter().map(String::as_str))
    }

    /// A move as one line.
    pub(super) fn show_move(&self, (to, label): (Position, &str)) -> String {
        if label.is_empty() { self.title(to) } else { format!("{label} → {}", self.title(to)) }
    }

    /// The round in which the position falls, if it does.
    pub(super) fn round(&self, position: Position) -> Option<usize> {
        self.solution.rounds[position.0]
    }

    /// The positions that fall in each round.
    pub(super) fn rounds(&self) -> Vec<Vec<Position>> {
        let falling = self.game.positions().filter_map(|position| Some((self.round(position)?, position)));
        falling.into_group_map().into_iter().sorted().map(|(_, positions)| positions).collect()
    }

    /// The owner's winning move, if he has one.
    pub(super) fn winning_move(&self, position: Position) -> Option<Position> {
        self.solution.strategy[position.0]
            .filter(|_| self.solution.winner(position) == self.game.owner(position))
    }

    /// Why the position is won or lost, as a sentence.
    pub(super) fn reason(&self, position: Position) -> String {
        let (owner, moves) = (self.game.owner(position), self.game.moves(position));
        let all = moves.iter().unique().map(|&to| self.name(to)).join(", ");
        match (self.winning_move(position).map(|to| (self.name(to), self.round(to))), owner) {
            _ if moves.is_empty() => format!("{owner:?} has no move: {}.", self.notes[position.0].dead_end),
            (Some((to, Some(round))), _) => format!("Spoiler moves to {to}, which fell in round {round}."),
            (Some((to, None)), _) => format!("Builder moves to {to}, which never falls."),
            (None, Player::Builder) => format!("Builder can move only to what has fallen: {all}."),
            (None, Player::Spoiler) => format!("Spoiler can move only to what never falls: {all}."),
        }
    }

    /// Spoiler's strategy as an indented tree: his one move, and all of Builder's.
    pub(super) fn refutation(&self) -> Vec<String> {
        const DEEPEST_INDENT: usize = 30;
        let (mut lines, mut shown) = (Vec::new(), FxHashSet::default());
        let mut todo = vec![(0, String::new(), (Self::START, ""))];
        while let Some((depth, mover, step @ (position, _))) = todo.pop() {
            let indent = "  ".repeat(DEEPEST_INDENT.min(depth));
            let is_new = shown.insert(position);
            lines.push(format!(
                "{indent}{mover}{}{}",
                self.show_move(step),
                if is_new { "" } else { ", as above" }
            ));
            let chosen = self.winning_move(position);
            let next = self.moves(position).filter(|step| chosen.is_none_or(|chosen| chosen == step.0));
            let next = next.unique_by(|step| step.0).collect_vec();
            if is_new && next.is_empty() {
                lines.push(format!("{indent}  {}", self.reason(position)));
            } else if is_new {
                let mover = if chosen.is_some() { "Spoiler picks " } else { "If Builder picks " };
                todo.extend(next.into_iter().rev().map(|step| (depth + 1, mover.into(), step)));
            }
        }
        lines
    }

    /// The game, with a node for each position in order. The first line of a node is its name and its fate.
    pub fn drawing(&self) -> Drawing {
        let mut drawing = Drawing::new("The emptiness game", Flow::Down);
        let played = reached(&self.game, &self.solution);
        for position in self.game.positions() {
            let fate = self.round(position).map_or(" ✓".into(), |round| format!(" ✗ round {round}"));
            let lines = [&[self.name(position) + &fate], self.caption(position)].concat();
            let shape =
                if self.game.owner(position) == Player::Builder { Shape::Round } else { Shape::Square };
            let from =
                drawing.node(&lines, shape, self.round(position).map_or(Stroke::Plain, |_| Stroke::Dashed));
            for (to, label) in self.moves(position) {
                let is_chosen = played.contains(&position) && self.winning_move(position) == Some(to);
                drawing.edge(
                    from,
                    Vertex::new(to.0),
                    label,
                    if is_chosen { Stroke::Bold } else { Stroke::Plain },
                );
            }
        }
        drawing
    }
}
