//! The polynomial fragments, against the search for finite models and against role automata.
//!
//! A consistent knowledge base of these fragments has a model with one element for each individual and each
//! existential restriction, so the search confirms both verdicts.

use std::collections::BTreeSet;

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;

use super::finite::find_model;
use super::generate::{Case, Text, fill, one_of, weighted, when};
use super::{kb, patient, seeded};
use crate::compile::{Extras, Reduced, normalise};
use crate::lazy::Game;
use crate::reduce::links::{Targets, compose};
use crate::tasks::check::is_consistent;
use crate::tasks::entails::entails;
use crate::tasks::explain::explain;
use crate::tasks::inferred::{Selection, Term};
use crate::tasks::{Log, Session, Undecided, classify};
use base::budget::Budget;
use formats::read::{Input, ReadOptions, read_with_conclusion};
use syntax::{Edited, Survey};
use syntax::{Kb, Statement};

const CLASSES: [&str; 4] = ["A", "B", "C", "D"];
const ROLES: [&str; 4] = ["r", "s", "t", "u"];

/// A fragment to draw cases from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fragment {
    ElProduct,
    /// Only `r` and `s` are conjoined, and no chain feeds them.
    ElConjunction,
    ElBoth,
    Dlp,
}

use Fragment::{Dlp, ElBoth, ElConjunction, ElProduct};

impl Fragment {
    fn role(self) -> Text {
        let name = &one_of(&ROLES);
        let basic = &weighted([(3, name.clone()), (when(self == Dlp, 1), fill("inv(_)", [name]))]);
        let conjunction =
            if self == Dlp { fill("(_ and _)", [basic, basic]) } else { one_of(&["(r and s)"]) };
        weighted([(4, basic.clone()), (when(self != ElProduct, 1), conjunction)])
    }

    /// A concept of EL++, which is also a body of DLP.
    fn body(self, depth: u32) -> Text {
        let atom =
            weighted([(12, one_of(&CLASSES)), (1, one_of(&["top"])), (2, one_of(&["{a}", "{b}", "{c}"]))]);
        if depth == 0 {
            return atom;
        }
        let part = &self.body(depth - 1);
        weighted([
            (2, atom),
            (6, fill("exists _._", [&self.role(), part])),
            (1, fill("(_ and _)", [part, part])),
        ])
    }

    fn head(self) -> Text {
        if self != Dlp {
            return self.body(3);
        }
        let (atom, role) = (&weighted([(6, self.body(0)), (1, one_of(&["bottom"]))]), &self.role());
        let at_most = fill("atmost 1 _._", [role, &self.body(0)]);
        weighted([(3, atom.clone()), (3, fill("forall _._", [role, atom])), (1, at_most)])
    }

    fn axiom(self) -> Text {
        let (class, individual) = (&one_of(&CLASSES), &one_of(&["a", "b", "c", "d"]));
        let side = &weighted([(4, class.clone()), (1, self.body(1))]);
        weighted([
            (6, fill("_ <= _", [class, &self.head()])),
            (5, fill("_ <= _", [&self.body(2), class])),
            (4, fill("_ : _", [individual, &self.head()])),
            (if self == Dlp { 14 } else { 2 }, fill("(_, _) : _", [individual, individual, &self.role()])),
            (3, fill("exists _._ <= bottom", [&self.role(), &self.body(1)])),
            (1, one_of(&["a != b", "different a, b, c", "disjoint A, B, C", "c = d"])),
            (when(matches!(self, ElProduct | ElBoth), 2), fill("_ * _ <= _", [side, side, &one_of(&ROLES)])),
        ])
    }

    fn role_axiom(self, is_regular: bool) -> Text {
        let (any, head, simple) = (&one_of(&ROLES), &one_of(&["t", "u"]), &one_of(&["r", "s"]));
        let role = &self.role();
        if self == Dlp {
            return weighted([
                (4, fill("transitive _", [role])),
                (2, fill("role _ <= _", [role, role])),
                (2, fill("role _ and _ <= _", [any, any, any])),
            ]);
        }
        let regular = one_of(&["role t / r <= t", "role s / u <= u", "role r / t / s <= u", "role t <= u"]);
        weighted([
            (2, fill("role _ <= _", [simple, any])),
            (1, fill("transitive _", [head])),
            (when(is_regular, 2), fill("role _ / _ <= _", [simple, simple, head])),
            (when(is_regular, 4), regular),
            (when(!is_regular, 4), fill("role _ / _ <= _", [role, role, head])),
            (when(!is_regular, 3), fill("role _ / _ / _ <= _", [any, head, any, head])),
            (when(self != ElProduct, 1), fill("role r and s <= _", [head])),
        ])
    }

    /// Knowledge bases in the fragment, with regular chains only if `is_regular`.
    pub fn cases(self, is_regular: bool) -> BoxedStrategy<Case> {
        let some = |axiom, count| vec(prop::option::weighted(0.8, axiom), count);
        (some(self.role_axiom(is_regular), 6), some(self.axiom(), 14))
            .prop_map(|(roles, others)| {
                let declaration = "concept A, B, C, D".to_string();
                let axioms = roles.into_iter().chain(others).flatten().chain([declaration]).collect();
                Case { axioms, unique_names: false }
            })
            .boxed()
    }

    /// An axiom, and assertions that say that it is false.
    fn question(self) -> impl Strategy<Value = (String, String)> {
        let (body, role, individual) = (self.body(2), self.role(), one_of(&["a", "b", "c"]));
        let name = one_of(&ROLES);
        prop_oneof![
            (body.clone(), self.body(1))
                .prop_map(|(c, d)| (format!("{c} <= {d}"), format!("x : {c} and not {d}"))),
            (individual.clone(), body).prop_map(|(a, c)| (format!("{a} : {c}"), format!("{a} : not {c}"))),
            (individual.clone(), role.clone(), individual)
                .prop_map(|(a, r, b)| (format!("({a}, {b}) : {r}"), format!("({a}, {b}) : not {r}"))),
            (role.clone(), role, name).prop_map(|(r, s, t)| (
                format!("role {r} / {s} <= {t}"),
                format!("(x, y) : {r}\n(y, z) : {s}\n(x, z) : not {t}")
            )),
        ]
    }
}

fn consistent(kb: &mut Kb) -> Result<bool, Undecided> {
    is_consistent(kb, &patient(), &mut Log::default())
}

/// The knowledge base `text`, and `question` over its names.
pub(crate) fn ask(text: &str, question: &str) -> (Kb, Vec<Statement>) {
    let [premise, conclusion] =
        [text, question].map(|text| Input::Text { name: "test.dl".into(), text: text.into() });
    read_with_conclusion(&[premise], &[conclusion], &ReadOptions::default()).unwrap()
}

/// Whether `question` follows from `text`.
pub(crate) fn follows(text: &str, question: &str) -> Result<bool, Undecided> {
    let (mut kb, conclusion) = ask(text, question);
    Ok(entails(&mut kb, &conclusion, &patient(), &mut Log::default())?.holds())
}

/// Whether the search bears out that `kb` is consistent, or that it is not.
fn is_confirmed(kb: &Kb, is_consistent: bool) -> bool {
    find_model(kb, if is_consistent { 12 } else { 3 }).is_some() == is_consistent
}

/// The subsumptions between different classes, from one classification and from one question each.
fn subsumptions(case: &Case) -> Result<[BTreeSet<(String, String)>; 2], Undecided> {
    let mut kb = case.kb();
    let mut session = Session::plain(&mut kb, &patient(), &mut Log::default())?;
    if !session.is_consistent()? {
        return Ok(Default::default());
    }
    let hierarchy = classify::among(&mut session, &kb, &kb.terms.classes.visible().collect_vec())?;
    let mut classified = BTreeSet::new();
    for inclusion in (Selection { indirect: true, only_new: false }).inclusions(&kb, &[hierarchy]) {
        let (sub, sup) = (inclusion.sub.iri(&kb), inclusion.sup.iri(&kb));
        let is_empty = matches!(inclusion.sup, Term::Bottom(_));
        let supers = CLASSES.into_iter().filter(|&class| class != sub && (is_empty || class == sup));
        classified.extend(supers.filter(|_| CLASSES.contains(&sub)).map(|sup| (sub.into(), sup.into())));
    }
    let mut entailed = BTreeSet::new();
    for (sub, sup) in CLASSES.into_iter().cartesian_product(CLASSES).filter(|(sub, sup)| sub != sup) {
        if follows(&format!("{case:?}"), &format!("{sub} <= {sup}"))? {
            entailed.insert((sub.into(), sup.into()));
        }
    }
    Ok([classified, entailed])
}

/// The entailed role assertions of `kb`, or `None` if it is inconsistent. If `composed`, no chain has an automaton.
fn assertions(kb: &mut Kb, composed: bool) -> Result<Option<BTreeSet<String>>, Undecided> {
    let properties = kb.terms.properties.visible().collect_vec();
    let listed = properties.iter().map(|&property| kb.terms.role(property)).collect();
    let (extras, budget) = (Extras { listed, ..Extras::default() }, patient().budget);
    let mut session = if composed {
        let mut kb = Edited::new(kb);
        let composition = compose(&mut kb, &extras.listed, Targets::Fillers, &Budget::default())?;
        kb.statements.omit(composition.replaced);
        kb.statements.add(composition.added);
        let survey = Survey::of(&kb);
        let reduced = Reduced { steps: composition.steps, ..Reduced::new(kb, survey) };
        Session { game: Game::new(normalise(reduced, &extras, &budget)?.form), budget }
    } else {
        Session::open(kb, &[], &extras, &patient(), &mut Log::default())?
    };
    if !session.is_consistent()? {
        return Ok(None);
    }
    let edges = session.assertions(kb, &properties)?.into_iter();
    Ok(Some(
        edges.map(|(a, r, b)| format!("({}, {}) : {}", &kb.terms[a], &kb.terms[b], &kb.terms[r])).collect(),
    ))
}

macro_rules! properties {
    ($($name:ident: $fragment:expr,)*) => {$(
        mod $name {
            use super::*;

            proptest! {
                #![proptest_config(seeded(100))]

                #[test]
                fn verdicts_agree_with_finite_models(case in $fragment.cases(false)) {
                    prop_assert!(is_confirmed(&case.kb(), consistent(&mut case.kb())?));
                }

                #[test]
                fn entailment_agrees_with_finite_models(
                    case in $fragment.cases(false),
                    (question, denial) in $fragment.question(),
                ) {
                    let holds = follows(&format!("{case:?}"), &question)?;
                    let denied = kb(&format!("{case:?}{denial}"));
                    prop_assert!(is_confirmed(&denied, !holds));
                }
            }

            proptest! {
                #![proptest_config(seeded(30))]

                #[test]
                fn classification_agrees_with_entailment(case in $fragment.cases(false)) {
                    let [classified, entailed] = subsumptions(&case)?;
                    prop_assert_eq!(classified, entailed);
                }

                #[test]
                fn role_assertions_agree_with_finite_models(case in $fragment.cases(false)) {
                    let mut premise = case.kb();
                    let roles = premise.terms.properties.ids().map(|id| premise.terms[id].to_owned()).collect_vec();
                    let names = premise.terms.individuals.ids().map(|id| premise.terms[id].to_owned()).collect_vec();
                    let Some(found) = assertions(&mut premise, false)? else { return Ok(()) };
                    for (a, role, b) in itertools::iproduct!(names.iter().take(2), &roles, &names) {
                        let denied = kb(&format!("{case:?}({a}, {b}) : not {role}"));
                        let edge = format!("({a}, {b}) : {role}");
                        prop_assert!(is_confirmed(&denied, !found.contains(&edge)), "{}", edge);
                    }
                }
            }
        }
    )*};
}

properties! {
    el_product: ElProduct,
    el_conjunction: ElConjunction,
    el_both: ElBoth,
    dlp: Dlp,
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn composed_links_agree_with_automata(case in prop_oneof![ElProduct.cases(true), ElConjunction.cases(true)]) {
        prop_assert_eq!(assertions(&mut case.kb(), true)?, assertions(&mut case.kb(), false)?);
    }
}

const NESTED: &str = "role r / t / s <= t\nA <= exists r.exists r.exists t.exists s.exists s.B\n";

#[test]
fn an_irregular_chain_matches_its_brackets() {
    assert_eq!(follows(NESTED, "A <= exists t.B"), Ok(true));
    assert_eq!(follows(NESTED, "A <= exists t.exists s.B"), Ok(false));
    assert_eq!(follows(NESTED, "A <= exists r.exists t.exists s.B"), Ok(true));
}

#[test]
fn a_product_that_ends_a_chain_is_not_spelled_out() {
    let size = |members: usize| {
        let block = |at| {
            format!("(x{at}, y{at}) : r\n(y{at}, c{at}) : t\nc{at} : C\nd{at} : D\n(z{at}, d{at}) : s\n")
        };
        let abox = (0..members).map(block).join("");
        let text = format!("{NESTED}C * D <= s\nexists t.D <= E\n{abox}");
        assert_eq!(follows(&text, "x0 : E\n(x1, d2) : t"), Ok(true));
        assert_eq!(follows(&text, "y0 : E"), Ok(false));
        let mut kb = kb(&text);
        let mut session = Session::plain(&mut kb, &patient(), &mut Log::default()).unwrap();
        assert_eq!(session.is_consistent(), Ok(true));
        let facts = |element| session.game.atoms_of(element).count() + session.game.edges_of(element).count();
        session.game.form().individuals().map(facts).sum::<usize>()
    };
    assert!(size(100) <= 11 * size(10));
}

#[test]
fn a_question_outside_the_fragment_is_proved_or_left_open() {
    assert_eq!(follows(NESTED, "A <= exists t.B or atleast 2 r.A"), Ok(true));
    assert!(matches!(follows(NESTED, "A <= atleast 2 r.A"), Err(undecided) if undecided.is_unsupported()));
}

#[test]
fn chains_with_exponential_automata_are_composed() {
    let chains = (0..60).map(|level| format!("role r{level} / r{level} <= r{}\n", level + 1)).join("");
    let text = format!("{chains}A <= exists r0.A\nB <= exists r0.exists r0.C");
    assert_eq!(follows(&text, "A <= exists r60.A"), Ok(true));
    assert_eq!(follows(&text, "B <= exists r60.C"), Ok(false));
}

#[test]
fn explanations_name_the_chains_that_were_composed() {
    let dlp = "transitive t\ntransitive u\nrole t and s <= p\n(a, b) : t\n(b, c) : t\n(a, c) : s\n(c, a) : u";
    let el = format!("{NESTED}transitive u\nB <= C");
    for (text, claim, expected) in
        [(dlp, "(a, c) : p", &[0, 2, 3, 4, 5][..]), (&el, "A <= exists t.C", &[0, 1, 3])]
    {
        let (mut kb, claims) = ask(text, claim);
        assert_eq!(explain(&mut kb, &claims, 5, &patient()).unwrap(), [[expected]]);
    }
}

#[test]
fn a_win_is_in_doubt_where_arbitrary_pairs_meet_a_transitive_conjunct() {
    for feed in ["A * B <= p", "role not q <= p", "role universal <= p"] {
        let text = format!(
            "transitive t\n{feed}\nA <= B or C\na : A and forall (t and p).C\n(a, b) : t\n(b, c) : t"
        );
        assert!(matches!(consistent(&mut kb(&text)), Err(undecided) if undecided.is_unsupported()), "{feed}");
        assert_eq!(consistent(&mut kb(&format!("{text}\n(a, c) : p\nc : not C"))), Ok(false), "{feed}");
    }
}
