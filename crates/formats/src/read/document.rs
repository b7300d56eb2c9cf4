//! An input as text.

use std::borrow::Cow;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC};

use super::error::{Excerpt, ReadError};
use super::{Input, MAX_NESTING, decode};

const ESCAPED_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b':');

/// The text of an input, in which every line ends with a line feed alone.
pub(super) struct Document<'a> {
    /// The name that the user gave.
    pub name: String,
    pub path: Option<PathBuf>,
    pub text: Cow<'a, str>,
}

impl<'a> Document<'a> {
    /// Loads and decodes an input.
    pub fn open(input: &'a Input) -> Result<Self, ReadError> {
        match input {
            Input::Text { name, text } => {
                Ok(Self { name: name.clone(), path: None, text: decode::tidy(text.as_str().into()) })
            }
            Input::Path(path) if path.as_os_str() == "-" => {
                let mut bytes = Vec::new();
                let outcome = std::io::stdin().lock().read_to_end(&mut bytes);
                Self::decode("<stdin>".into(), None, outcome.map(|_| bytes))
            }
            Input::Path(path) => Self::from_file(path),
        }
    }

    /// Loads and decodes a file.
    pub fn from_file(path: &Path) -> Result<Self, ReadError> {
        Self::decode(path.display().to_string(), Some(path.into()), std::fs::read(path))
    }

    fn decode(
        name: String,
        path: Option<PathBuf>,
        bytes: std::io::Result<Vec<u8>>,
    ) -> Result<Self, ReadError> {
        let bytes = bytes.map_err(|cause| ReadError::in_file(&name, format!("cannot be read: {cause}")))?;
        let text = decode::tidy(decode::text(&name, bytes)?.into());
        Ok(Self { name, path, text })
    }

    /// The line on which the bytes `span` start.
    pub fn excerpt(&self, span: Range<usize>) -> Excerpt {
        Excerpt::new(&self.name, &self.text, span)
    }

    /// The whole of a line, counted from 1.
    pub fn line_excerpt(&self, line: u32) -> Excerpt {
        let mut lines = self.text.split_inclusive('\n');
        let start: usize = lines.by_ref().take((line as usize).saturating_sub(1)).map(str::len).sum();
        let line = lines.next().unwrap_or_default().trim_end();
        self.excerpt(start + line.len() - line.trim_start().len()..start + line.len())
    }

    /// The IRI that relative ones are resolved against, unless the document gives another.
    pub fn base_iri(&self) -> String {
        let path = self.path.as_deref().and_then(|path| std::path::absolute(path).ok());
        let path = path.map_or_else(|| "input".into(), |path| path.to_string_lossy().replace('\\', "/"));
        let path = percent_encoding::utf8_percent_encode(path.trim_start_matches('/'), ESCAPED_IN_PATHS);
        format!("file:///{path}")
    }

    /// A fault at the bytes `span`.
    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> ReadError {
        ReadError::at(self.excerpt(span), message)
    }

    /// The fault that `expected` does not stand at the bytes `span`.
    pub fn expected(&self, span: Range<usize>, expected: &str) -> ReadError {
        let end = self.text.trim_end().len();
        if span.start >= end {
            return self.error(end..end, format!("expected {expected}, found the end of the input"));
        }
        let found = match self.text.get(span.clone()).and_then(|found| found.lines().next()) {
            None | Some("") => "the end of the line".into(),
            Some(found) => format!("`{}`", &found[..found.floor_char_boundary(60)]),
        };
        self.error(span, format!("expected {expected}, found {found}"))
    }

    /// The fault of nesting past the limit.
    pub fn too_deep(&self, span: Range<usize>) -> ReadError {
        self.error(span, format!("expressions are nested more than {MAX_NESTING} deep"))
    }
}

/// Finds the lines of offsets that never decrease, in time linear in the text.
#[derive(Default)]
pub(super) struct LineCounter {
    offset: usize,
    line_ends: usize,
}

impl LineCounter {
    /// The line of `offset`, counted from 1.
    pub fn line(&mut self, text: &str, offset: usize) -> u32 {
        if let Some(passed) = text.as_bytes().get(self.offset..offset) {
            self.line_ends += memchr::memchr_iter(b'\n', passed).count();
            self.offset = offset;
        }
        u32::try_from(self.line_ends + 1).unwrap_or(0)
    }
}
