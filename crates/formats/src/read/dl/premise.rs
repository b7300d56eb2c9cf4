//! Parses a `.dl` file of the knowledge base, in parts if it is large.

use std::ops::Range;

use base::index::IdVec;
use rayon::prelude::*;

use super::lexer::Lexer;
use super::parser::Parser;
use super::scope::Pending;
use super::tree::{Name, Sentence};
use crate::read::document::Document;
use crate::read::sink::Sink;
use crate::read::{ReadError, parts};

/// The prefixes are expected within this many bytes. After a later one, the rest is parsed in order.
const HEADER_BYTES: usize = if cfg!(test) { 1 } else { 1 << 14 };

/// The sentences of `document` with their lines. Prefixes, imports and labels go to `sink`.
pub(super) fn parse(
    document: &Document,
    names: &mut Pending,
    sink: &mut Sink,
) -> Result<Vec<(Sentence, u32)>, ReadError> {
    let parse = |range: Range<usize>,
                 prefixes: &[_],
                 names: &mut Pending,
                 sentences: &mut Vec<_>,
                 sink: &mut Sink| {
        let lexer = Lexer::new(document, range.start, prefixes.iter().cloned().collect());
        Parser { document, lexer, position: 0, depth: 0, names, scope: None }
            .parse_before(range.end, sentences, sink)
    };
    let mut sentences = Vec::new();
    let body = parse(0..HEADER_BYTES, &[], names, &mut sentences, sink)?;
    let (prefixes, blank) = (sink.prefixes.clone(), sink.for_part());
    let ranges = parts::split(&document.text, body, |line| {
        line.starts_with(|first: char| first.is_alphabetic() || first == '(')
    });
    let later = |range| {
        let (mut names, mut sentences, mut sink) = (Pending::default(), Vec::new(), blank.for_part());
        let end = parse(range, &prefixes, &mut names, &mut sentences, &mut sink).ok()?;
        sink.is_mergeable().then_some((end, (names, sentences, sink.labels)))
    };
    let (mut reached, parts) =
        parts::read_apart(&ranges, |range| parse(range, &prefixes, names, &mut sentences, sink), later)?;
    for (end, (own_names, own, labels)) in parts.into_iter().filter(|_| sink.prefixes.len() == prefixes.len())
    {
        let ids: IdVec<Name, Name> = own_names.into_items().map(|name| names.intern(name)).collect();
        sentences.par_extend(
            own.into_par_iter()
                .update(|(sentence, _)| sentence.visit_names(&mut |name, _| *name = ids[*name])),
        );
        sink.labels.extend(labels);
        reached = end;
    }
    parse(reached..usize::MAX, &sink.prefixes.clone(), names, &mut sentences, sink).map(|_| sentences)
}
