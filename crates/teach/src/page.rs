//! A lesson as one HTML page that needs no other file.
//!
//! All text is escaped here. The page's script only shows and hides elements, and holds no text of the input.

use automata::Position;
use itertools::Itertools;

use super::arena::Arena;
use super::lesson::{Block, FIXPOINT, Lesson, outcome};
use crate::drawing::{self, Drawing};
use formats::write::printable;

/// A game with more positions is listed, since its drawing would not fit on a screen.
const MOST_DRAWN: usize = 80;

const LEGEND: &str = "Round boxes are Builder's, square ones Spoiler's. A fallen position is dashed and has a ✗ with \
    its round. At the end, ✓ marks what Builder wins, and thick arrows are the winner's strategy. The keys ← and → \
    step through the rounds. Click on a position, or reach it with Tab and press Enter.";

const NARROW: &str = "`autodl draw` with --focus NAME or --depth N draws a part of it";

/// The page of `lesson`.
pub fn page(lesson: &Lesson) -> String {
    let numbered = || (1..).zip(&lesson.sections);
    let link = |(number, section): (usize, &super::lesson::Section)| {
        format!("<li><a href=\"#s{number}\">{}</a></li>", escape(&section.heading))
    };
    let sections = numbered().map(|(number, section)| {
        let (heading, blocks) = (escape(&section.heading), section.blocks.iter().map(block).join("\n"));
        format!("<section id=\"s{number}\">\n<h2>{number}. {heading}</h2>\n{blocks}\n</section>")
    });
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" \
         content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         {}\n<style>\n{}</style>\n</head>\n<body>\n{}\n{}\n<nav><ol>{}</ol></nav>\n{}\n\
         <script type=\"module\">\n{}</script>\n</body>\n</html>\n",
        element("title", &lesson.title),
        include_str!("page/page.css"),
        element("h1", &lesson.title),
        lesson.introduction.iter().map(|prose| element("p", prose)).join("\n"),
        numbered().map(link).join(""),
        sections.format("\n"),
        include_str!("page/page.js"),
    )
}

fn escape(text: &str) -> String {
    drawing::escape(&printable(text))
}

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>", escape(text))
}

fn block(block: &Block) -> String {
    match block {
        Block::Prose(prose) => element("p", prose),
        Block::Lines(lines) if lines.is_empty() => String::new(),
        Block::Lines(lines) => format!("<pre>{}</pre>", lines.iter().map(|line| escape(line)).join("\n")),
        Block::Table(rows) => {
            let row = |(index, row): (usize, &Vec<String>)| {
                format!(
                    "<tr>{}</tr>",
                    row.iter().map(|cell| element(if index == 0 { "th" } else { "td" }, cell)).join("")
                )
            };
            format!("<table>\n{}\n</table>", rows.iter().enumerate().map(row).join("\n"))
        }
        Block::Picture(drawing) => picture(drawing),
        Block::Game(arena) => game(arena),
    }
}

fn picture(drawing: &Drawing) -> String {
    match drawing.svg() {
        Ok(svg) => format!("<figure>{svg}</figure>"),
        Err(size) => element("p", &format!("Here {size}; {NARROW}.")),
    }
}

fn game(arena: &Arena) -> String {
    let positions = || arena.game.positions();
    let drawn = (positions().len() <= MOST_DRAWN).then(|| arena.drawing().svg().ok()).flatten();
    let board = drawn.unwrap_or_else(|| {
        let button = |position: Position| {
            let (name, caption) = (arena.name(position), escape(&arena.caption(position).join("; ")));
            format!("<button data-node=\"{}\"><b>{name}</b> {caption}</button>", position.0)
        };
        let note = format!("{} positions are too many for one picture; {NARROW}.", positions().len());
        element("p", &note) + &positions().map(button).join("\n")
    });
    let fall = |&position: &Position| {
        element("li", &format!("{} falls. {}", arena.name(position), arena.reason(position)))
    };
    let mut steps = vec![("Before round 1".into(), element("p", "No position has fallen yet."))];
    for (round, fallen) in (1..).zip(arena.rounds()) {
        steps.push((format!("Round {round}"), format!("<ul>{}</ul>", fallen.iter().map(fall).join(""))));
    }
    steps.push((
        format!("Round {}", steps.len()),
        element("p", &format!("Nothing falls. {}", outcome(arena))),
    ));
    let steps =
        steps.iter().map(|(heading, body)| format!("<div class=\"step\"><h3>{heading}</h3>{body}</div>"));
    format!(
        "{}\n{}\n<div id=\"game\">\n<figure>{board}</figure>\n<aside>\n\
         <button id=\"back\">← Back</button> <button id=\"next\">Next round →</button>\n\
         <div aria-live=\"polite\">\n{}\n{}\n</div>\n</aside>\n</div>",
        element("p", FIXPOINT),
        element("p", LEGEND),
        steps.format("\n"),
        positions().map(|position| details(arena, position)).format("\n"),
    )
}

/// What the page says of a selected position.
fn details(arena: &Arena, position: Position) -> String {
    let (name, round) = (arena.name(position), arena.round(position));
    let fate = round.map_or("✓ Builder wins here.".into(), |round| {
        format!("✗ Builder loses here: it falls in round {round}.")
    });
    format!(
        "<div class=\"details\" data-name=\"{name}\" data-round=\"{}\" hidden><h3>{name}: {:?} moves</h3>{}{}<ul>{}</ul></div>",
        round.unwrap_or(0),
        arena.game.owner(position),
        block(&Block::Lines(arena.caption(position).to_vec())),
        element("p", &format!("{fate} {}", arena.reason(position))),
        arena.moves(position).map(|step| element("li", &arena.show_move(step))).join(""),
    )
}
