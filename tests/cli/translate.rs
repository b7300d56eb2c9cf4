//! `autodl translate`

use super::Folder;

const ZOO: &str = "prefix : <http://example.org/zoo#>
Elephant * Mouse <= biggerThan
dumbo : Elephant
jerry : Mouse and forall inv(biggerThan).Large
";

#[test]
fn a_product_becomes_owl_with_the_same_consequence() {
    let folder = Folder::with(&[("zoo.dl", ZOO)]);
    assert_eq!(folder.run(&["translate", "--step", "products-to-sroiq", "zoo.dl", "-o", "zoo.ofn"]).code, 0);
    let owl = folder.read("zoo.ofn");
    assert!(owl.contains("ObjectPropertyChain") && !owl.contains("_:"), "{owl}");
    assert_eq!(folder.run(&["entails", "zoo.ofn", "--axiom", "dumbo : Large"]).verdict(), ("entailed", 0));
}

#[test]
fn an_entailment_becomes_an_inconsistency() {
    let folder = Folder::with(&[("zoo.dl", ZOO)]);
    for (axiom, verdict) in [("dumbo : Large", "inconsistent"), ("jerry : Large", "consistent")] {
        let result = folder.run(&["translate", "--step", "entailment", "zoo.dl", "--axiom", axiom]);
        assert_eq!(folder.feed(&["check", "-"], &result.out).verdict().0, verdict);
    }
}

#[test]
fn the_query_goes_to_its_own_file_and_replaces_no_input() {
    let folder = Folder::with(&[("kb.dl", "A <= forall (r and inv(s)).B")]);
    let to = |path| folder.run(&["translate", "--step", "conjunctions-to-query", "kb.dl", "--query", path]);
    assert_eq!(to("q.cq").code, 0);
    assert_eq!(folder.read("q.cq"), "q() :- Source2(?x), r(?x, ?y), s(?y, ?x), Outside3(?y)\n");
    assert_eq!(to("kb.dl").code, 2);
}

#[test]
fn input_outside_the_logic_is_refused_with_its_place() {
    let run = Folder::with(&[("zoo.dl", ZOO)]).run(&["translate", "--step", "datalog", "zoo.dl"]);
    assert_eq!(run.verdict(), ("unknown", 3));
    assert!(format!("{}{}", run.out, run.err).contains("zoo.dl:2"), "{run:?}");
}

#[test]
fn help_lists_the_steps() {
    let help = Folder::with(&[]).run(&["translate", "--help"]).out;
    assert!(["omega", "shq-transitivity", "el-conjunctions", "tptp"].iter().all(|step| help.contains(step)));
}
