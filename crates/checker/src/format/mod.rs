//! Certificates as text: one statement a line, as words with a space between them. `docs/certificates.md` has the
//! grammar. Only the reader is trusted.

mod read;
mod words;
mod write;

pub use self::read::{Reader, Rejection};
pub use self::write::Writer;
