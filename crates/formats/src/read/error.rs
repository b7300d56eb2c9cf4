//! What is wrong with an input, and where.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::write::printable;

/// How many characters of a long line are shown on each side of a fault.
const CONTEXT: usize = 60;

/// An input that cannot be read. It is displayed with its file, line, column and text.
#[derive(Clone, Debug)]
pub struct ReadError(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    message: String,
    file: String,
    /// The fault itself, then the other places that bear on it.
    excerpts: Vec<Excerpt>,
    help: Option<String>,
}

/// A part of one line of an input, with some of it marked.
#[derive(Clone, Debug)]
pub struct Excerpt {
    file: String,
    line: usize,
    column: usize,
    text: String,
    marked: Range<usize>,
    label: String,
}

impl Excerpt {
    /// The line of `text` on which the bytes `span` start.
    pub fn new(file: &str, text: &str, span: Range<usize>) -> Self {
        let (before, after) = text.split_at(text.floor_char_boundary(span.start));
        let line = 1 + memchr::memchr_iter(b'\n', before.as_bytes()).count();
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.split('\n').next().unwrap_or_default();
        let column = 1 + before.chars().count();
        let shown_before = &before[before.ceil_char_boundary(before.len().saturating_sub(CONTEXT))..];
        let (marked, after) = after.split_at(after.floor_char_boundary(span.len().min(CONTEXT)));
        let shown_after = &after[..after.floor_char_boundary(CONTEXT)];

        let show = |part: &str| printable(&part.replace('\t', " ")).into_owned();
        let mut text = if shown_before.len() < before.len() { "...".to_owned() } else { String::new() };
        text += &show(shown_before);
        let start = text.len();
        text += &show(marked);
        let marked = start..text.len();
        text += &show(shown_after);
        text += if shown_after.len() < after.len() { "..." } else { "" };
        Self { file: file.into(), line, column, text, marked, label: String::new() }
    }

    /// Adds words to stand beside the mark.
    pub fn labelled(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }
}

impl ReadError {
    /// A fault of a whole file.
    pub fn in_file(file: &str, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            message: message.into(),
            file: file.into(),
            excerpts: Vec::new(),
            help: None,
        }))
    }

    /// A fault at one place.
    pub fn at(excerpt: Excerpt, message: impl Into<String>) -> Self {
        Self::in_file(&excerpt.file, message).and_at(excerpt)
    }

    /// Adds a place that bears on the fault.
    pub fn and_at(mut self, excerpt: Excerpt) -> Self {
        self.0.excerpts.push(excerpt);
        self
    }

    /// Adds advice on what to do.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// The name of the input.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line, counted from 1, unless the fault is one of the whole file.
    pub fn line(&self) -> Option<usize> {
        self.0.excerpts.first().map(|excerpt| excerpt.line)
    }

    /// The column in characters, counted from 1, unless the fault is one of the whole file.
    pub fn column(&self) -> Option<usize> {
        self.0.excerpts.first().map(|excerpt| excerpt.column)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, file, excerpts, help } = &*self.0;
        let mut groups = Vec::new();
        for Excerpt { file, line, column, text, marked, label } in excerpts {
            let words = if groups.is_empty() { message } else { "see also" };
            let mark =
                AnnotationKind::Primary.span(marked.clone()).label((!label.is_empty()).then_some(label));
            let snippet = Snippet::source(text).line_start(*line).annotation(mark);
            groups.push(titled(&format!("{file}:{line}:{column}: {words}")).element(snippet));
        }
        let last = groups.pop().unwrap_or_else(|| titled(&format!("{file}: {message}")));
        groups.push(last.elements(help.iter().map(|help| Level::HELP.message(printable(help)))));
        out.write_str(&Renderer::plain().render(&groups))
    }
}

fn titled<'a>(title: &str) -> Group<'a> {
    Group::with_title(Level::ERROR.no_name().primary_title(printable(title).into_owned()))
}

impl std::error::Error for ReadError {}
