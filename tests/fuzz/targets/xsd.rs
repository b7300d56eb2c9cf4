//! Fuzzes the reader of the literals, facets and patterns of XML Schema.
#![no_main]

use checks::data;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    let is_relevant = str::from_utf8(bytes).is_ok_and(|text| data(text));
    if is_relevant { Corpus::Keep } else { Corpus::Reject }
});
