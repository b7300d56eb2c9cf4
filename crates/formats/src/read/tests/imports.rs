//! Imports among files in memory.

use super::*;

/// Saves `files`, and reads the first with the given catalogs.
fn read_first(
    files: &[(&str, &str)],
    catalogs: &[&str],
    ignore_missing_imports: bool,
) -> Result<Kb, ReadError> {
    let mut folder = MemoryFiles::default();
    files.iter().for_each(|(name, text)| folder.insert(name, *text));
    let catalogs = catalogs.iter().map(Into::into).collect();
    read(
        &[Input::Path(files[0].0.into())],
        &ReadOptions { catalogs, ignore_missing_imports, ..ReadOptions::with_files(folder) },
    )
}

const MAIN: (&str, &str) = ("main.dl", "ontology <urn:e:main>\nimport <urn:e:lib/base>\nA <= B");

#[test]
fn a_sibling_is_found_by_its_ontology_iri_and_cycles_end() {
    let other = ("any name.ofn", "Ontology(<urn:e:lib/base#> Import(<urn:e:main>) SubClassOf(<B> <C>))");
    let impostor = ("base.ofn", "Ontology(<urn:e:other> SubClassOf(<B> <Z>))");
    let kb = read_first(&[MAIN, other, impostor, ("broken.owl", "<html>")], &[], false).unwrap();
    assert_eq!(axioms(&kb), ["A <= B", "B <= C"]);
    assert!(kb.place(kb.statements[1].origin).ends_with("any name.ofn:1"));
    assert!(read_first(&[MAIN, impostor], &[], false).is_err());
}

#[test]
fn a_sibling_without_an_iri_is_found_by_its_name() {
    assert_eq!(
        axioms(&read_first(&[MAIN, ("base.dl", "B <= C")], &[], false).unwrap()),
        ["A <= B", "B <= C"]
    );
}

#[test]
fn paths_start_from_the_importing_file() {
    let files = [
        ("a.dl", "import \"sub/b.dl\"\nA <= B"),
        ("sub/b.dl", "import \"../a.dl\"\nimport \"a.dl\""),
        ("sub/a.dl", "B <= C"),
    ];
    assert_eq!(axioms(&read_first(&files, &[], false).unwrap()), ["A <= B", "B <= C"]);
}

#[test]
fn a_given_catalog_comes_before_the_one_beside_the_file() {
    let beside = r#"<catalog><group xml:base="lib/"><uri name="urn:e:lib/base" uri="the%20base.dl"/></group></catalog>"#;
    let files = [
        MAIN,
        ("catalog-v001.xml", beside),
        ("lib/the base.dl", "B <= C"),
        (
            "first.xml",
            r#"<catalog><nextCatalog catalog="first.xml"/><nextCatalog catalog="new/next.xml"/></catalog>"#,
        ),
        (
            "new/next.xml",
            r#"<catalog><rewriteURI uriStartString="urn:e:lib/" rewritePrefix="v2/"/></catalog>"#,
        ),
        ("new/v2/base", "B <= D"),
    ];
    assert_eq!(axioms(&read_first(&files, &[], false).unwrap())[1], "B <= C");
    assert_eq!(axioms(&read_first(&files, &["first.xml"], false).unwrap())[1], "B <= D");
}

#[test]
fn every_syntax_imports() {
    let rdf_xml =
        super::rdf::rdf_xml("", r#"<owl:Ontology><owl:imports rdf:resource="urn:e:base"/></owl:Ontology>"#);
    for text in [
        &rdf_xml,
        "<> <http://www.w3.org/2002/07/owl#imports> <base.dl> .",
        "<Ontology xmlns='http://www.w3.org/2002/07/owl#'><Import> urn:e:base </Import></Ontology>",
        "Ontology: Import: <urn:e:base>",
        "format-version: 1.4\nimport: base.dl",
    ] {
        let kb = read_first(&[("main", text), ("base.dl", "<u:B> <= <u:C>")], &[], false).unwrap();
        assert_eq!(axioms(&kb), ["<u:B> <= <u:C>"]);
    }
}

#[test]
fn a_missing_import_is_an_error_or_else_a_warning() {
    let message = read_first(&[MAIN], &[], false).unwrap_err().to_string();
    for part in ["main.dl:2:8", "<urn:e:lib/base> is not found", "--ignore-missing-imports"] {
        assert_contains(&message, part);
    }
    assert_contains(&read_first(&[MAIN], &[], true).unwrap().warnings[0], "<urn:e:lib/base> is not found");
}

#[test]
fn an_external_entity_is_not_read() {
    let main = super::rdf::rdf_xml(
        "<!DOCTYPE rdf:RDF [<!ENTITY x SYSTEM 'part.txt'>]>",
        "<C rdf:about='#a'><p>&x;</p></C>",
    );
    let fault = read_first(&[("main.owl", &main), ("part.txt", "text")], &[], false).unwrap_err();
    assert_contains(&fault.to_string(), "external entity");
}

const OLD: &str = "ontology <urn:e:lib/base>\nB <= Old";
const NEW: &str = "ontology <urn:e:lib/base>\nB <= New";

#[test]
fn neighbours_that_claim_one_iri_are_named() {
    let message = read_first(&[MAIN, ("old.dl", OLD), ("new.dl", NEW)], &[], true).unwrap_err().to_string();
    assert_contains(&message, "ambiguous: new.dl and old.dl");
    let copies = read_first(&[MAIN, ("copy.dl", NEW), ("new.dl", NEW)], &[], false).unwrap();
    assert!(copies.warnings.is_empty());
    let namesake = read_first(&[MAIN, ("a backup.dl", OLD), ("base.dl", NEW)], &[], false).unwrap();
    assert_eq!(axioms(&namesake)[1], "B <= New");
    assert_contains(&namesake.warnings[0], "a backup.dl");
}

fn read_with_catalog(entries: &str, ignore_missing_imports: bool) -> Result<Kb, ReadError> {
    let catalog = format!("<catalog>{entries}</catalog>");
    let inner = "<catalog><uri name='urn:e:lib/base' uri='new.dl'/></catalog>";
    let files = [
        MAIN,
        ("catalog-v001.xml", &*catalog),
        ("stale.dl", OLD),
        ("v1/old.dl", OLD),
        ("v2/new.dl", NEW),
        ("v2/inner.xml", inner),
    ];
    read_first(&files, &[], ignore_missing_imports)
}

#[test]
fn each_kind_of_catalog_entry_is_followed() {
    for entries in [
        "<uriSuffix uriSuffix='base' uri='v1/old.dl'/><uriSuffix uriSuffix='/base' uri='v2/new.dl'/>",
        "<delegateURI uriStartString='urn:e:' catalog='v2/inner.xml'/>",
        "<uri name='duplicate:urn:e:lib/base' uri='v2/new.dl'/><uri name='duplicate:urn:e:lib/base' uri='gone.dl'/>",
        "<uri name='urn:e:lib/base' uri='gone.dl'/><nextCatalog catalog='v2/inner.xml'/>",
        "<group xml:base='v1/old.dl'><uri xml:base='../v2/' name='urn:e:lib/base' uri='new.dl'/></group>",
    ] {
        assert_eq!(axioms(&read_with_catalog(entries, false).unwrap())[1], "B <= New", "{entries}");
    }
    let duplicates = "<uri name='duplicate:urn:e:lib/base' uri='v1/old.dl'/><uri name='duplicate:urn:e:lib/base' uri='v2/new.dl'/>";
    assert_contains(
        &read_with_catalog(duplicates, false).unwrap_err().to_string(),
        "v1/old.dl and v2/new.dl",
    );
}

#[test]
fn no_neighbour_stands_in_for_the_file_that_a_catalog_names() {
    let entry = "<uri name='urn:e:lib/base' uri='gone.dl'/>";
    assert_contains(
        &read_with_catalog(entry, false).unwrap_err().to_string(),
        "names gone.dl, which does not exist",
    );
    assert_eq!(axioms(&read_with_catalog(entry, true).unwrap()), ["A <= B"]);
}

#[test]
fn obo_is_imported_by_any_of_its_addresses() {
    for address in [
        "y",
        "y.obo",
        "http://purl.obolibrary.org/obo/y.obo",
        "http://purl.obolibrary.org/obo/y.owl",
        "https://e.org/v1/y.obo",
    ] {
        let main = format!("format-version: 1.2\nimport: {address}");
        let files = [("x.obo", &*main), ("y.obo", "ontology: y\n[Term]\nid: Y:1\nis_a: Y:2")];
        assert_eq!(axioms(&read_first(&files, &[], false).unwrap()), ["obo:Y_1 <= obo:Y_2"], "{address}");
    }
}
