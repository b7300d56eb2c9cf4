//! Fuzzes the reader of OWL/XML.
#![no_main]

use checks::{Format, ontology};
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    let is_relevant = str::from_utf8(bytes).is_ok_and(|text| ontology(&[Format::OwlXml], text));
    if is_relevant { Corpus::Keep } else { Corpus::Reject }
});
