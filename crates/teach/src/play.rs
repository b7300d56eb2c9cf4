//! A student plays one side of a game against the solver's strategy.
//!
//! A play ends when a player cannot move, or when a position comes round again: Builder can then go on for ever.

use std::io::{self, BufRead, Write};

use automata::{Player, Position};
use itertools::Itertools;

use super::arena::Arena;
use crate::drawing::wrap;

const HELP: &str = "Type the number of a move, or hint, undo or quit.";

/// Plays on `arena` until the student quits or `input` ends. Returns the winner, if the play was over by then.
pub fn play(
    arena: &Arena,
    student: Player,
    input: impl BufRead,
    output: &mut impl Write,
) -> io::Result<Option<Player>> {
    writeln!(output, "{}\n", wrap(arena.rules, 100).join("\n"))?;
    writeln!(output, "A player who cannot move loses. Builder wins if a position comes round again.")?;
    writeln!(output, "You are {student:?}. {HELP}")?;
    let (mut play, mut lines) = (Play { arena, student, path: vec![Arena::START] }, input.lines());
    loop {
        play.show_turn(output)?;
        loop {
            write!(output, "> ")?;
            output.flush()?;
            let line = lines.next().transpose()?.unwrap_or_else(|| "quit".into());
            let refusal = match line.trim().to_lowercase().as_str() {
                "quit" | "q" => return writeln!(output).map(|()| play.winner()),
                "hint" | "h" => Err(play.hint()),
                "undo" | "u" => play.undo(),
                choice => play.choose(choice),
            };
            match refusal {
                Ok(()) => break,
                Err(message) => writeln!(output, "{message}")?,
            }
        }
    }
}

struct Play<'a> {
    arena: &'a Arena,
    student: Player,
    /// The positions so far, from the start.
    path: Vec<Position>,
}

impl Play<'_> {
    fn here(&self) -> Position {
        self.path[self.path.len() - 1]
    }

    fn moves(&self) -> &[Position] {
        self.arena.game.moves(self.here())
    }

    fn winner(&self) -> Option<Player> {
        match self.arena.game.owner(self.here()) {
            _ if !self.path.iter().all_unique() => Some(Player::Builder),
            _ if !self.moves().is_empty() => None,
            Player::Builder => Some(Player::Spoiler),
            Player::Spoiler => Some(Player::Builder),
        }
    }

    /// Makes the solver's moves, then shows the student's or the end of the play.
    fn show_turn(&mut self, output: &mut impl Write) -> io::Result<()> {
        let arena = self.arena;
        writeln!(output, "\nAt {}.", arena.title(self.here()))?;
        while self.winner().is_none() && arena.game.owner(self.here()) != self.student {
            let from = self.here();
            // A side that loses holds out as long as it can, and goes where the student has not yet been.
            let promise = |step: &(Position, &str)| (arena.round(step.0), !self.path.contains(&step.0));
            let winning = arena.moves(from).find(|step| Some(step.0) == arena.winning_move(from));
            let Some(step) = winning.or_else(|| arena.moves(from).max_by_key(promise)) else { break };
            writeln!(output, "{:?} picks {}.", arena.game.owner(from), arena.show_move(step))?;
            self.path.push(step.0);
        }
        let Some(winner) = self.winner() else {
            let mut moves = (1..).zip(arena.moves(self.here()));
            return moves
                .try_for_each(|(number, step)| writeln!(output, "  {number}. {}", arena.show_move(step)));
        };
        if self.moves().is_empty() {
            writeln!(output, "{}", arena.reason(self.here()))?;
        } else {
            writeln!(
                output,
                "{} has come round again, so this play can go on for ever.",
                arena.name(self.here())
            )?;
        }
        let comment = match (winner == self.student, arena.winner() == self.student) {
            (true, _) => "You win.",
            (false, true) => "You lose, but you could have won.",
            (false, false) => "You lose, and no other moves would have helped.",
        };
        writeln!(output, "{winner:?} wins. {comment} Type undo or quit.")
    }

    fn choose(&mut self, choice: &str) -> Result<(), String> {
        if self.winner().is_some() {
            return Err("The play is over. Type undo or quit.".into());
        }
        let number =
            if choice.is_empty() && self.moves().len() == 1 { Some(1) } else { choice.parse::<usize>().ok() };
        let &to = number.and_then(|number| self.moves().get(number.checked_sub(1)?)).ok_or(HELP)?;
        self.path.push(to);
        Ok(())
    }

    /// The places in the path at which the student has moved.
    fn turns(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.path.len() - 1).filter(|&at| self.arena.game.owner(self.path[at]) == self.student)
    }

    fn undo(&mut self) -> Result<(), String> {
        let last = self.turns().next_back().ok_or("You have made no move yet.")?;
        self.path.truncate(last + 1);
        Ok(())
    }

    fn hint(&self) -> String {
        let (arena, here) = (self.arena, self.here());
        let best = arena.winning_move(here).and_then(|best| self.moves().iter().position(|&to| to == best));
        let last_chance = self.turns().rfind(|&at| arena.solution.winner(self.path[at]) == self.student);
        match (best, last_chance) {
            _ if self.winner() == Some(self.student) => "You have won.".into(),
            (Some(index), _) if self.winner().is_none() => {
                format!("Move {} wins. {}", index + 1, arena.reason(here))
            }
            (_, Some(at)) => {
                format!("You could still win at {}: undo until you are there.", arena.name(self.path[at]))
            }
            (_, None) => format!("No move wins. {}", arena.reason(here)),
        }
    }
}
