//! The mapping from RDF.

use super::*;

fn turtle(body: &str) -> String {
    let standard =
        syntax::vocabulary::STANDARD_PREFIXES.map(|(prefix, iri)| format!("@prefix {prefix}: <{iri}> . "));
    format!("@prefix : <http://e.org/> . {}\n{body}", standard.concat())
}

#[track_caller]
fn maps_to(body: &str, expected: &[&str]) -> Kb {
    let kb = parse(&turtle(body));
    assert_eq!(axioms(&kb), expected);
    kb
}

#[test]
fn forms_of_owl_1() {
    let body = ":A a rdfs:Class ; owl:intersectionOf (:B :C) ; owl:complementOf :D .
        :R a owl:Restriction ; owl:onProperty :r ; owl:minCardinality 1 .
        [] a owl:AllDifferent ; owl:distinctMembers (:a :b :c) .
        :p rdfs:range [ a owl:DataRange ; owl:oneOf (1) ] .
        [] a owl:Restriction ; owl:onProperty :r ; owl:hasValue :unused .";
    let kb = maps_to(
        body,
        &["A == B and C", "A == not D", "R == atleast 1 r", "different a, b, c", "range p : {1}"],
    );
    assert_eq!(kb.warnings, [""; 0]);
}

#[test]
fn undeclared_properties_get_their_sort_from_their_use() {
    let body = ":p rdfs:subPropertyOf :q . :q rdfs:range xsd:int . :f a owl:FunctionalProperty . :a :f 1 .
        :n rdfs:subPropertyOf rdfs:label . :a :n 2 . :A a owl:Class ; :author 3 . :a :knows :b .";
    let expected = ["data p <= q", "range q : xsd:int", "functional data f", "(a, 1) : f", "(a, b) : knows"];
    assert_contains(
        &maps_to(body, &expected).warnings[0],
        "undeclared properties are read as object or data properties: <http://e.org/knows>",
    );
}

#[test]
fn a_type_that_owl_lacks_is_an_ordinary_class() {
    let kb = maps_to(":t a owl:Datatype .", &["t : owl:Datatype"]);
    assert!(kb.warnings.iter().any(|warning| warning.contains("owl:Datatype")), "{:?}", kb.warnings);
}

#[test]
fn declarations_count_from_every_input() {
    let data = turtle(":A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 1 ] . :a :n 1 .");
    for schema in [
        "Ontology(Declaration(DataProperty(<http://e.org/p>)) Declaration(AnnotationProperty(<http://e.org/n>)))",
        "DataProperty: <http://e.org/p> AnnotationProperty: <http://e.org/n>",
        &turtle(":p a owl:DatatypeProperty . :n a owl:AnnotationProperty ."),
    ] {
        let kb = read(&[input(&data), input(schema)], &ReadOptions::default()).unwrap();
        assert_eq!(axioms(&kb), ["A <= atmost 1 p.rdfs:Literal"]);
    }
}

#[test]
fn an_annotated_or_repeated_axiom_counts_once() {
    let body = ":r owl:propertyChainAxiom (:s :t) . :A rdfs:subClassOf :B, :B .
        [] a owl:Axiom ; owl:annotatedSource :r ; owl:annotatedProperty owl:propertyChainAxiom ; owl:annotatedTarget (:s :t) ; :by 1 .
        [] a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :B .
        [] a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :C .";
    assert_eq!(maps_to(body, &["role s / t <= r", "A <= C", "A <= B"]).warnings, [""; 0]);
}

#[test]
fn a_broken_construct_is_one_unsupported_axiom() {
    for (body, expected) in [
        (":A rdfs:subClassOf [ a owl:Restriction ; owl:someValuesFrom :B ] .", "owl:onProperty is missing"),
        (":A rdfs:subClassOf [ owl:onProperty :r, :s ; owl:someValuesFrom :B ] .", "several values"),
        (
            ":A rdfs:subClassOf [ owl:onProperty :r ; owl:minCardinality 1 ; owl:maxCardinality 2 ] .",
            "one expression has",
        ),
        (":A rdfs:subClassOf [ owl:onProperty :r ; owl:minCardinality -1 ] .", "a number"),
        (":A rdfs:subClassOf _:x . _:x owl:complementOf _:x .", "contains itself"),
        (
            ":A owl:unionOf _:x . _:x rdf:first :B ; rdf:rest _:y . _:y rdf:first :C ; rdf:rest _:y .",
            "no end",
        ),
        (":A owl:unionOf [ rdf:first :B ] .", "rdf:rest is missing"),
        (":A owl:subClassOf :B .", "owl:subClassOf has no meaning"),
        (":r a owl:TransitivProperty .", "has no meaning"),
        ("[] owl:members (:A :B) .", "no part of a complete construct"),
        (":p a owl:DatatypeProperty, owl:InverseFunctionalProperty .", "used as an object property"),
    ] {
        let kb = parse(&turtle(body));
        assert_eq!(axioms(&kb).len(), 1, "{body}");
        let Some(Axiom::Unsupported { cause, .. }) = kb.axioms().last() else { panic!("{body}") };
        assert_contains(cause, expected);
    }
}

#[test]
fn triples_outside_owl_are_counted_and_shown() {
    let kb = maps_to(":r a owl:ObjectProperty .\n:a :r 5 ; rdf:value 6 .", &[]);
    assert_contains(&kb.warnings[0], "test: 2 triples are no part of any OWL axiom");
    assert_contains(&kb.warnings[0], "rdf:value \"6\"");
}

#[test]
fn liberties_of_protege_come_with_a_warning() {
    for (body, axiom, warning) in [
        (":r rdfs:range rdf:List .", "range r : rdf:List", "ordinary classes: rdf:List"),
        (":A owl:unionOf [ rdf:first :B ; rdf:rest rdf:Nil ] .", "A == B", "read as rdf:nil"),
        (
            ":p a owl:DatatypeProperty ; rdfs:range :A . :A a owl:Class .",
            "range <http://e.org/p> : A",
            "separate object",
        ),
    ] {
        assert_contains(&maps_to(body, &[axiom]).warnings[0], warning);
    }
}

#[test]
fn axioms_and_faults_have_lines() {
    let kb = parse(&turtle(
        ":A rdfs:comment \"\"\"one\ntwo\"\"\" .\n:A rdfs:subClassOf :B .\n:A rdfs:subClassOf :C .",
    ));
    assert_eq!(
        kb.statements.iter().map(|statement| kb.place(statement.origin)).collect::<Vec<_>>(),
        ["test:4", "test:5"]
    );
    assert_contains(&fault(&turtle(":A a :B .\n:A x:y :B .")), "test:3:4");
}

#[test]
fn n_triples_are_read_as_turtle_reads_them() {
    let is_a = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
    for second in [
        format!("<u:b> {is_a} <u:B> ."),
        format!("<b> {is_a} <B> ."),
        format!("<u:b> {is_a} <http://e.org/x/../B> ."),
        format!("<u:b> {is_a} <u:B>, <u:C> ."),
        format!("<u:b> {is_a} <u:B> . <u:c> {is_a} <u:C> ."),
        format!("<u:b>\n{is_a} <u:B> ."),
        "_:b <u:p> \"\\u00e9\"^^<type> .".into(),
        "_:b <u:p> \"x\"@EN-gb .".into(),
    ] {
        let text = format!("# note\n<u:a> {is_a} <u:A> . # note\n\n \t\n{second}\n");
        let placed = |kb: Kb| (axioms(&kb), kb.place(kb.statements[1].origin));
        assert_eq!(placed(parse(&text)), placed(parse(&format!("@base <file:///input> . {text}"))));
    }
}

pub(super) fn rdf_xml(prolog: &str, body: &str) -> String {
    format!(
        r#"{prolog}<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://e.org/o#" xml:base="http://e.org/o"
  xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#" xmlns:owl="http://www.w3.org/2002/07/owl#">
{body}
</rdf:RDF>"#
    )
}

#[test]
fn rdf_xml_as_old_tools_wrote_it() {
    let prolog =
        "<!DOCTYPE rdf:RDF [ <!-- it's <old> --> <!ENTITY e 'http://e.org/'> <!ENTITY o \"&e;o#\"> ]>\n";
    let body = r##"<owl:Class rdf:ID="1.0"><rdfs:subClassOf rdf:resource="&o;B"/></owl:Class>
        <owl:Class rdf:ID="B"/> <owl:Class rdf:ID="B"><rdfs:subClassOf rdf:nodeID="7"/></owl:Class>
        <owl:Class rdf:nodeID="7"><owl:complementOf rdf:resource="#C"/></owl:Class>
        <C rdf:about="#c"><p>one <!-- two --><![CDATA[& three]]> rdf:ID="4"</p></C>"##;
    let kb = parse(&rdf_xml(prolog, body));
    assert_eq!(axioms(&kb), ["`1.0` <= B", "B <= not C", "c : C", r#"(c, "one & three rdf:ID=\"4\"") : p"#]);
    assert_contains(&fault(&rdf_xml("", "<C>\n<x:p/></C>")), "test:4:1");
}

#[test]
fn the_vocabulary_of_the_drafts_is_read_under_its_final_names() {
    for (triples, read) in [
        (":a owl:sameIndividualAs :b", "a = b"),
        (":r a old:AntisymmetricProperty", "asymmetric r"),
        (":a a [owl:onProperty :r; owl:maxCardinality 1; old:onClass :A]", "a : atmost 1 r.A"),
        (":a a [a old:SelfRestriction; owl:onProperty :r]", "a : exists r.self"),
        ("[owl:propertyChain (:r :s)] rdfs:subPropertyOf :t", "role r / s <= t"),
        (
            ":p rdfs:range [a owl:DataRange; old:onDataRange xsd:int; old:minInclusive 5]",
            "range data p : xsd:int[>= 5]",
        ),
        (
            "[a old:NegativeObjectPropertyAssertion; rdf:subject :a; rdf:predicate :r; rdf:object :b]",
            "(a, b) : not r",
        ),
    ] {
        let kb = parse(&super::order::turtle(&["@prefix old: <http://www.w3.org/2006/12/owl11#>", triples]));
        assert_eq!(axioms(&kb), axioms(&parse(read)));
        assert_contains(&kb.warnings[0], "drafts");
    }
}

#[test]
fn datasets_and_json_ld_are_read_as_one_graph() {
    let below = "http://www.w3.org/2000/01/rdf-schema#subClassOf";
    for text in [
        format!("<u:A> <{below}> <u:B> <u:graph> ."),
        format!("<u:graph> {{ <u:A> <{below}> <u:B> }}"),
        format!("PREFIX u: <u:>\nGRAPH u:graph {{\n u:A <{below}> u:B .\n}}"),
        format!("{{ <u:A> <{below}> <u:B> }}"),
        format!(
            r#"{{"@context": {{"below": {{"@id": "{below}", "@type": "@id"}}}}, "@id": "u:A", "below": "u:B"}}"#
        ),
        rdf_xml(
            "",
            "<rdf:Description xml:base='u:x/' rdf:about='u:A'><rdfs:subClassOf xml:base='y/' rdf:resource='../../B'/></rdf:Description>",
        ),
    ] {
        let mut kb = parse(&text);
        kb.prefixes.clear();
        assert_eq!(axioms(&kb).concat().replace("u:/", "u:"), "<u:A> <= <u:B>", "{text}");
    }
    assert_contains(
        &fault(r#"{"@context": "https://e.org/context.jsonld", "@id": "u:A"}"#),
        "nothing is ever downloaded",
    );
}
