//! Files as they are saved.

use std::io::Write;

use super::rdf::rdf_xml;
use super::*;

/// The axiom `Café <= B` in each syntax. Spaces stand only where the syntax ignores them.
fn samples() -> [String; 7] {
    [
        "prefix : <http://e.org/o#>\n# note\nCafé <= B\n".into(),
        "Prefix(:=<http://e.org/o#>)\n# note\nOntology(\n SubClassOf(:Café :B)\n)\n".into(),
        "@prefix : <http://e.org/o#> .\n# note\n:Café <http://www.w3.org/2000/01/rdf-schema#subClassOf> :B .\n".into(),
        rdf_xml("", " <owl:Class rdf:about=\"#Café\">\n <rdfs:subClassOf rdf:resource=\"#B\"/>\n </owl:Class>"),
        "<Ontology xmlns=\"http://www.w3.org/2002/07/owl#\">\n <Prefix name=\"\" IRI=\"http://e.org/o#\"/>\n \
         <SubClassOf> <Class abbreviatedIRI=\":Café\"/> <Class abbreviatedIRI=\":B\"/> </SubClassOf>\n</Ontology>\n"
            .into(),
        "Prefix: : <http://e.org/o#>\n# note\nClass: Café\n SubClassOf: B\n".into(),
        "idspace: E http://e.org/o#\n\n[Term]\nid: E:Café\nis_a: E:B ! note\n".into(),
    ]
}

fn read_bytes(bytes: &[u8]) -> Result<Kb, ReadError> {
    let mut files = MemoryFiles::default();
    files.insert("my zoo #1 ä.TXT", bytes);
    read(&[Input::Path("my zoo #1 ä.TXT".into())], &ReadOptions::with_files(files))
}

#[track_caller]
fn assert_is_sample(bytes: &[u8]) {
    let mut kb =
        read_bytes(bytes).unwrap_or_else(|fault| panic!("{fault}\n{}", String::from_utf8_lossy(bytes)));
    kb.prefixes = vec![("".into(), "http://e.org/o#".into())];
    assert_eq!(axioms(&kb), ["Café <= B"], "{}", String::from_utf8_lossy(bytes));
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn line_ends_and_blanks_do_not_matter() {
    for text in samples() {
        for (from, to) in [("\n", "\n"), ("\n", "\r\n"), ("\n", "\r"), (" ", "\t"), (" ", "\u{a0}")] {
            assert_is_sample(text.replace(from, to).as_bytes());
        }
        assert_is_sample(text.trim_end().as_bytes());
    }
}

#[test]
fn unicode_encodings_and_gzip_do_not_matter() {
    for text in samples() {
        let marked = format!("\u{feff}{text}");
        assert_is_sample(marked.as_bytes());
        assert_is_sample(&gzip(marked.as_bytes()));
        for text in [&text, &marked] {
            assert_is_sample(&text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
            assert_is_sample(&text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_legacy_encoding_must_be_declared() {
    let latin = |text: &str| text.chars().map(|character| character as u8).collect::<Vec<_>>();
    for text in &samples()[3..5] {
        assert_is_sample(&latin(&format!("<?xml version='1.0' encoding='ISO-8859-1'?>\n{text}")));
    }
    let fault = read_bytes(&latin(&samples()[0])).unwrap_err();
    assert_eq!((fault.line(), fault.column()), (Some(3), Some(4)));
    assert_contains(&fault.to_string(), "not valid UTF-8");
}

#[test]
fn accents_in_dl_names_are_composed() {
    assert_is_sample(samples()[0].replace('é', "e\u{301}").as_bytes());
    assert_is_sample(samples()[0].replace("Café", "`Cafe\u{301}`").as_bytes());
}

#[test]
fn a_non_breaking_space_in_a_literal_stays() {
    for text in ["<u:a> <u:p> \"\u{a0}\" .".into(), rdf_xml("", "<C rdf:about='#a'><p>\u{a0}</p></C>")] {
        assert_contains(&axioms(&parse(&text)).concat(), "\"\u{a0}\"");
    }
}

#[test]
fn a_file_that_is_cut_short_is_an_error() {
    let samples = samples();
    for text in [&samples[1], &samples[3], &samples[4]].map(|text| text.trim_end()) {
        for (cut, _) in text.char_indices().skip(1) {
            fault(&text[..cut]);
        }
    }
    let turtle = samples[2].trim_end();
    for (cut, _) in turtle.char_indices().filter(|&(cut, _)| cut > turtle.find(":Café").unwrap()) {
        fault(&turtle[..cut]);
    }
    let triples = "<u:a> <u:p> <u:b> .\n<u:a> <u:q> \"x\"@en .";
    for cut in triples.find('\n').unwrap() + 2..triples.len() {
        fault(&triples[..cut]);
    }
    let packed = gzip(samples[0].as_bytes());
    assert_contains(&read_bytes(&packed[..packed.len() - 4]).unwrap_err().to_string(), "cut short");
}

#[test]
fn an_html_page_is_an_error() {
    for page in [
        "<!DOCTYPE html>\n<title>404</title><p>Not found",
        "<html><body>Not found</body></html>",
        "\n<HTML lang=en><HEAD></HEAD></HTML>",
        "<?xml version=\"1.0\"?><html xmlns=\"http://www.w3.org/1999/xhtml\"/>",
        "<?xml version=\"1.0\"?><Error><Code>AccessDenied</Code></Error>",
    ] {
        assert_contains(&fault(page), "not an ontology");
    }
}

#[test]
fn an_empty_knowledge_base_warns() {
    for text in ["", "# nothing\n", "Ontology()"] {
        assert_contains(&parse(text).warnings.concat(), "empty");
    }
    assert_eq!(parse("A <= B").warnings, [""; 0]);
}

#[test]
fn a_missing_file_is_named() {
    let fault = read(&[Input::Path("gone.dl".into())], &ReadOptions::default()).unwrap_err();
    assert_contains(&fault.to_string(), "gone.dl: cannot be read");
}

#[test]
fn a_gzip_file_may_not_unpack_out_of_all_proportion() {
    let member = gzip(&[b' '; 1 << 20]);
    assert_is_sample(&[member.repeat(3), gzip(samples()[0].as_bytes())].concat());
    assert_contains(
        &read_bytes(&member.repeat(5_000)).unwrap_err().to_string(),
        "64 MiB plus 200 times its size",
    );
}

#[test]
fn obo_may_have_stray_bytes_of_latin_1() {
    let kb = read_bytes(b"format-version: 1.2\n[Term]\nid: X:1\nname: caf\xe9 cr\xc3\xa8me").unwrap();
    assert_eq!(kb.labels.values().collect::<Vec<_>>(), [&"café crème".into()]);
}
