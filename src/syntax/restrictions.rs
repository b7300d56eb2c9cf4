//! The axioms that lie outside what can be decided, each with its cause.

use super::usage::{Place, Survey};
use super::vocabulary::local_name;
use super::{Axiom, Construct, Forward, Kb, Logic, RBox, RuleAtom, Trait};

/// An axiom that breaks a restriction. Numbers are indexes into [`Kb::statements`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Violation {
    pub statement: usize,
    pub cause: String,
    /// The other axioms that make the role non-simple or close the cycle.
    pub because: Vec<usize>,
}

/// One violation for each statement that breaks a restriction, in order. The other statements break none.
pub(crate) fn violations(kb: &Kb, rbox: &RBox) -> Vec<Violation> {
    let survey = Survey::new(&kb.terms, rbox);
    let logic = Logic::surveyed(kb, rbox, &survey);
    let check = |(statement, axiom)| {
        let usage = survey.axiom(axiom);
        // In DLP all edges join individuals and can be listed, so every role is as good as simple.
        let (cause, because) = match usage.misuse.filter(|_| !logic.is_dlp()) {
            Some((place, property)) => {
                let name = Some(local_name(&kb.terms[property])).filter(|name| !name.is_empty());
                let name = name.unwrap_or(&kb.terms[property]);
                (format!("the non-simple role {name} {}", describe(place)), rbox.why_non_simple(property))
            }
            None if usage.has(Construct::ChainBelowChoice) => {
                ("a role chain is included in a union or a negation".into(), Vec::new())
            }
            None => (meaningless(axiom)?, Vec::new()),
        };
        Some(Violation { statement, cause, because })
    };
    let mut found: Vec<_> = kb.axioms().enumerate().filter_map(check).collect();
    let mut forward = Forward::new(&kb.terms, rbox);
    if logic.uses(Construct::IrregularChain) && !kb.axioms().all(|axiom| forward.admits(axiom)) {
        found.extend(rbox.irregular_chains().map(|chain| Violation {
            statement: chain.statement,
            cause: "the role chain is not regular".into(),
            because: rbox.cycle(chain),
        }));
    }
    found.sort_by_key(|violation| violation.statement);
    found.dedup_by_key(|violation| violation.statement);
    for Violation { statement, because, .. } in &mut found {
        because.retain(|other| other != statement);
    }
    found
}

fn describe(place: Place) -> &'static str {
    match place {
        Place::Count => "stands in a number restriction",
        Place::SelfTest => "stands in a Self restriction that is negated or on the left of an inclusion",
        Place::Trait(Trait::Asymmetric) => "is said to be asymmetric",
        Place::Trait(Trait::Irreflexive) => "is said to be irreflexive",
        Place::Trait(Trait::InverseFunctional) => "is said to be inverse-functional",
        Place::Trait(_) => "is said to be functional",
        Place::Disjointness => "is said to be disjoint from another",
        Place::Negation => "stands under a role negation",
        Place::BesideNegation => "stands in a conjunction with a negated or unsafe role",
        Place::Conjunction => "stands in a conjunction on the left of a role inclusion",
        Place::BelowChoice => "is included in a union or a negation",
        Place::ChainMember => "stands in a Boolean member of a role chain",
    }
}

/// Why `axiom` has no meaning here, whatever the other axioms are.
fn meaningless(axiom: &Axiom) -> Option<String> {
    match axiom {
        Axiom::Unsupported { cause, .. } => Some(cause.to_string()),
        Axiom::Rule { body, head } => body.iter().chain(head).find_map(|atom| match atom {
            RuleAtom::BuiltIn(iri, _) => Some(format!("the rule uses the SWRL built-in {}", local_name(iri))),
            _ => None,
        }),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::{Input, ReadOptions, read};

    /// The violations of `.dl` statements separated by `;`.
    fn found(text: &str) -> Vec<Violation> {
        let input = Input::Text { name: "test".into(), text: text.replace(';', "\n") };
        let kb = read(&[input], &ReadOptions::default()).unwrap();
        violations(&kb, &RBox::new(&kb))
    }

    /// `p` is non-simple, and the knowledge base is in neither polynomial fragment.
    const START: &str = "transitive t; role t <= p; A <= B or C";

    #[test]
    fn a_misplaced_role_is_reported_with_its_reasons() {
        for axiom in [
            "A <= exists r.(B and atmost 1 inv(p).B)",
            "a : atleast 2 (s and p).top",
            "exists p.self <= A",
            "A <= not exists p.self",
            "A == exists p.self",
            "A <= atmost 1 s.exists p.self",
            "functional p",
            "irreflexive p",
            "asymmetric p",
            "A <= exists (not p).B",
            "A <= forall (p and not s).B",
            "exists (p and (s or universal)).B <= A",
            "role p and s <= q",
            "role q == p and s",
            "role p <= q or s",
            "role p <= not s",
            "role (p and s) / s <= q",
        ] {
            let found = found(&format!("{START}; {axiom}; {axiom}"));
            let [first, _] = &found[..] else { panic!("{axiom}: {found:?}") };
            assert_eq!((first.statement, &first.because[..]), (3, &[0, 1][..]), "{axiom}");
            assert!(first.cause.starts_with("the non-simple role p "), "{axiom}");
        }
    }

    #[test]
    fn what_can_be_decided_is_let_through() {
        for axiom in [
            "A == atleast 1 p.B and atmost 0 p.C and exactly 0 p and atleast 0 p",
            "A <= exists p.self",
            "reflexive p",
            "(a, b) : not p",
            "A == forall (p and t).exists (p or s).B",
            "A <= exists (p and not s).B",
            "A <= atmost 3 universal.B",
            "role s <= p or t",
            "role p or s <= q and u",
            "A * B <= s; functional s",
        ] {
            assert_eq!(found(&format!("{START}; {axiom}")), [], "{axiom}");
        }
    }

    #[test]
    fn the_polynomial_fragments_have_their_exemptions() {
        for (text, statement, because) in [
            ("role r / t / s <= u; role u <= t; a : exists r.A", 0, 1),
            ("role r / t / s <= u; role u <= t; a : exists r.A and not exists t.B", 0, 1),
            ("transitive t; functional t; a : forall t.A", 1, 0),
            ("transitive t; role t and s <= p; a : forall p.A", 1, 0),
        ] {
            assert_eq!(found(text), []);
            let outside = found(&format!("{text}; A <= B or C"));
            assert_eq!(
                outside.iter().map(|v| (v.statement, &v.because[..])).collect::<Vec<_>>(),
                [(statement, &[because][..])]
            );
        }
    }

    #[test]
    fn axioms_without_a_meaning_are_reported() {
        let mut kb = Kb::default();
        kb.add(Axiom::Unsupported { text: "text".into(), cause: "cause".into() }, None);
        kb.add(
            Axiom::Rule { body: [RuleAtom::BuiltIn("urn:x#add".into(), [].into())].into(), head: [].into() },
            None,
        );
        let causes: Vec<_> = violations(&kb, &RBox::new(&kb)).into_iter().map(|found| found.cause).collect();
        assert_eq!(causes, ["cause", "the rule uses the SWRL built-in add"]);
        assert_eq!(
            found("role r / s <= p or q")[0].cause,
            "a role chain is included in a union or a negation"
        );
    }
}
