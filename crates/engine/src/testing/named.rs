//! Many named individuals that are equal, that choose from lists, or that are shared out under counts.

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::finite::find_model;
use super::{kb, patient, seeded};
use crate::lazy::Statistics;
use crate::tasks::check::decide;
use crate::tasks::{Log, Session};
use checker::check;

const PEOPLE: [&str; 4] = ["p0", "p1", "p2", "p3"];
const TEAMS: [&str; 3] = ["t0", "t1", "t2"];

/// Axioms about four people and three teams, who are all that there is.
fn rosters() -> impl Strategy<Value = String> {
    let (person, team) = (|| select(&PEOPLE[..]), || select(&TEAMS[..]));
    let people = || subsequence(&PEOPLE[..], 2..=4).prop_map(|list| list.join(", "));
    let teams = || subsequence(&TEAMS[..], 2..=3).prop_map(|list| list.join(", "));
    let class = || select(&["top", "Person", "Senior", "not Senior", "Team", "Big"][..]);
    let bound = || select(&["atleast", "atleast", "atmost", "exactly"][..]);
    let of_team =
        || (bound(), 1..4, select(&["inv(in)", "inv(leads)"][..]), select(&["Person", "Senior"][..]));
    let of_person = || (bound(), 1..3, select(&["in", "leads"][..]), select(&["Team", "Big", "top"][..]));
    let axiom = prop_oneof![
        3 => (team(), of_team()).prop_map(|(team, (bound, n, role, filler))| format!("{team} : {bound} {n} {role}.{filler}")),
        2 => (select(&["Team", "Big"][..]), of_team()).prop_map(|(class, (bound, n, role, filler))| format!("{class} <= {bound} {n} {role}.{filler}")),
        2 => (person(), of_person()).prop_map(|(person, (bound, n, role, filler))| format!("{person} : {bound} {n} {role}.{filler}")),
        2 => (select(&["Person", "Senior"][..]), of_person()).prop_map(|(class, (bound, n, role, filler))| format!("{class} <= {bound} {n} {role}.{filler}")),
        2 => (person(), select(&["in", "not in", "leads"][..]), team()).prop_map(|(person, role, team)| format!("({person}, {team}) : {role}")),
        1 => (person(), class(), team(), class()).prop_map(|(person, own, team, other)| format!("{person} : {own} or forall in.({other} or {{{team}}})")),
        1 => people().prop_map(|list| format!("Senior <= {{{list}}}")),
        1 => (person(), people()).prop_map(|(person, list)| format!("{person} : {{{list}}} and (Senior or exists in.Big)")),
        1 => teams().prop_map(|list| format!("Big == {{{list}}}")),
        1 => select(&["functional in", "functional leads", "inverse functional leads", "role leads <= in", "domain leads : Senior"][..]).prop_map(String::from),
    ];
    (people(), teams(), any::<bool>(), vec(axiom, 2..8)).prop_map(|(people, teams, all_differ, axioms)| {
        let everyone = [&PEOPLE[..], &TEAMS].concat().join(", ");
        let different = if all_differ { everyone } else { format!("{people}\ndifferent {teams}") };
        let (people, teams, axioms) = (PEOPLE.join(", "), TEAMS.join(", "), axioms.join("\n"));
        format!("Person == {{{people}}}\nTeam == {{{teams}}}\ntop <= Person or Team\nSenior <= Person\nBig <= Team\ndifferent {different}\n{axioms}")
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn rosters_agree_with_finite_models(text in rosters(), threads in 1..3usize) {
        let kb = kb(&text);
        match decide(&kb, threads)? {
            Some(model) => check(&kb, &model)?,
            None => prop_assert!(find_model(&kb, PEOPLE.len() + TEAMS.len()).is_none()),
        }
    }
}

fn each(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).join("\n")
}

fn names(prefix: &str, count: usize) -> String {
    (0..count).map(|at| format!("{prefix}{at}")).join(", ")
}

/// The number of instances of `Wanted`, or `None` if `text` is inconsistent, and the work.
fn instances(text: &str) -> (Option<usize>, Statistics) {
    let mut kb = kb(&format!("{text}\nWanted <= top"));
    let wanted = crate::compile::Atom::of(kb.terms.classes.intern("Wanted"));
    let mut session = Session::plain(&mut kb, &patient(), &mut Log::default()).unwrap();
    let found = session.is_consistent().unwrap().then(|| session.instances(&kb, wanted).unwrap().len());
    (found, session.game.statistics())
}

/// Checks the answers to `text` at two sizes, and that four times the input needs at most eight times the assignments.
#[track_caller]
fn grows_linearly(text: impl Fn(usize) -> String, answer: impl Fn(usize) -> Option<usize>) {
    let [small, large] = [150, 600].map(|size| {
        let (found, work) = instances(&text(size));
        assert_eq!(found, answer(size));
        work.assignments
    });
    assert!(large <= 8 * small + 1000, "{small} and {large}");
}

#[test]
fn equal_individuals_share_facts_in_linear_work() {
    let own_facts = |size| each(size, |at| format!("(r{at}, order{at}) : placed\n(r{at}, {at}) : score"));
    let start = "inverse functional mailbox\nr0 : forall placed.Wanted";
    let star =
        |size| format!("{start}\n{}\n{}", own_facts(size), each(size, |at| format!("(r{at}, m) : mailbox")));
    grows_linearly(star, Some);
    grows_linearly(|size| format!("{}\nr7 != r77", star(size)), |_| None);
    let keyed = |size| each(size, |at| format!("r{at} : Record\n(r{at}, \"a\") : email"));
    grows_linearly(
        |size| format!("{start}\nkey Record : data email\n{}\n{}", own_facts(size), keyed(size)),
        Some,
    );
    let link = |at| format!("(r{at}, m{at}) : mailbox\n(r{}, m{at}) : mailbox", at + 1);
    grows_linearly(|size| format!("{start}\n{}\n{}", own_facts(size), each(size, link)), Some);
}

#[test]
fn individuals_that_choose_to_be_one_nominal_are_not_compared_pair_by_pair() {
    let text = |size| {
        let towns = each(size, |at| format!("c{at} : {{a, b, c}}\n(p{at}, c{at}) : livesIn"));
        format!("different a, b, c\n{{a, b, c}} <= forall inv(livesIn).Wanted\n{towns}")
    };
    grows_linearly(text, Some);
}

#[test]
fn a_choice_from_a_long_list_needs_no_variable_for_each_member() {
    let text = |size| {
        let (lands, union) = (names("land", 100), names("land", 10));
        let people = each(size, |at| match at % 3 {
            0 => format!("p{at} : Person\n(p{at}, land{}) : livesIn", 10 + at % 90),
            1 => format!("p{at} : Person and forall livesIn.Union"),
            _ => format!("p{at} : Person"),
        });
        format!(
            "Country == {{{lands}}}\ndifferent {lands}\nUnion == {{{union}}}\ndisjoint Person, Country\n\
             Person <= exactly 1 livesIn.Country\nWanted == Person and exists livesIn.(Country and not Union)\n{people}"
        )
    };
    grows_linearly(text, |size| Some(size / 3));
    assert!(instances(&text(600)).1.assignments < 600 * 100 * 10);
}

#[test]
fn a_flow_decides_rosters_from_either_side() {
    for (people, is_feasible) in [(59, false), (60, true)] {
        let (people, teams) = (names("p", people), names("t", 12));
        let common = format!("Person == {{{people}}}\nTeam == {{{teams}}}\ndifferent {people}, {teams}");
        let (found, work) = instances(&format!("{common}\nfunctional in\nTeam <= exactly 5 inv(in).Person"));
        assert_eq!((found.is_some(), work.conflicts), (is_feasible, 0));
    }
    for (people, is_feasible) in [(61, false), (60, true)] {
        let dislikes =
            each(people, |at| format!("(p{at}, t{}) : not in\n(p{at}, t{}) : not in", at % 12, at % 5));
        let (people, teams) = (names("p", people), names("t", 12));
        let common =
            format!("{{{people}}} <= Person\nTeam == {{{teams}}}\ndifferent {people}, {teams}\n{dislikes}");
        let (found, work) =
            instances(&format!("{common}\nPerson <= exists in.Team\nTeam <= atmost 5 inv(in)"));
        assert_eq!(found.is_some(), is_feasible);
        assert!(work.conflicts < 1000, "{work:?}");
    }
}
