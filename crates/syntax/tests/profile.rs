//! The profiles of OWL 2.

use formats::read::{Input, ReadOptions, read};
use syntax::profile::Profile;

/// The causes for which `text` is outside `profile`.
fn causes(text: &str, profile: Profile) -> Vec<String> {
    let kb =
        read(&[Input::Text { name: "test".into(), text: text.into() }], &ReadOptions::default()).unwrap();
    profile.violations(&kb).into_iter().map(|violation| violation.cause).collect()
}

#[test]
fn each_profile_has_its_own_axioms() {
    for (text, profiles) in [
        ("A <= B\na : A\ndomain r : A\ndisjoint A, C", "EQR"),
        ("A <= exists r.B", "EQ"),
        ("A <= exists r.(B and C)", "E"),
        ("exists r.B <= A", "ER"),
        ("exists inv(r).top <= not A", "QR"),
        ("A == B and exists r.{a}", "ER"),
        ("A or B <= forall r.atmost 1 s.C", "R"),
        ("A <= B or C", ""),
        ("A <= atmost 2 r.top", ""),
        ("top <= A", "EQ"),
        ("transitive r\nkey A : r", "ER"),
        ("reflexive r", "EQ"),
        ("symmetric r", "QR"),
        ("functional r", "R"),
        ("range p : xsd:int", "R"),
        ("range p : owl:real", "EQ"),
        ("A <= exists p.xsd:integer[> 1]", ""),
        ("_:x : A", "R"),
        ("role r / s <= t\nrange t : A", "R"),
        ("role r / s <= t\nrange t : A\nrange s : A", "ER"),
    ] {
        let letters = [("E", Profile::El), ("Q", Profile::Ql), ("R", Profile::Rl)];
        let found: String = letters
            .into_iter()
            .filter(|&(_, profile)| causes(text, profile).is_empty())
            .map(|(letter, _)| letter)
            .collect();
        assert_eq!((&*found, causes(text, Profile::Dl)), (profiles, Vec::new()), "{text}");
    }
}

#[test]
fn owl_2_dl_has_global_restrictions() {
    for (text, cause) in [
        ("transitive r\nA <= atmost 1 r.top", "non-simple property r"),
        ("transitive r\nA <= exists r.self", "Self"),
        ("role r / s / r <= s\nrole s / r / s <= r", "not regular"),
        ("A <= exists (r and s).B", "Boolean"),
        ("range p : xsd:date", "date is no datatype"),
        ("(_:x, _:y) : r\n(_:y, _:x) : s", "forest"),
        ("<http://www.w3.org/2002/07/owl#Class> <= A", "reserved"),
        ("Ontology(Declaration(Class(<u:A>)) SubClassOf(<u:A> <u:B>))", "no declaration is given for B"),
        ("Ontology(Declaration(ObjectProperty(<u:p>)) Declaration(DataProperty(<u:p>)))", "both"),
    ] {
        assert!(
            causes(text, Profile::Dl).concat().contains(cause),
            "{text}: {:?}",
            causes(text, Profile::Dl)
        );
    }
}
