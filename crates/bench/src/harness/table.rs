//! The tables that reasoners write, compared by what they mean.
//!
//! One reasoner lists the direct superclasses and another all of them. So two hierarchies are the same if each row
//! of one follows from the rows of the other, and likewise the types of individuals, given a hierarchy.

use formats::read::{self, Input, ReadOptions};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::vocabulary::{NOTHING, THING};
use syntax::{Axiom, Concept, ConceptNode, Kb};

use super::case::Task;

/// The answer to a task other than `check`.
#[derive(Debug, Default)]
pub(super) struct Table {
    /// The superclasses of each class.
    supers: Rows,
    /// The types of each individual.
    types: Rows,
    /// The answers to a query, one a line.
    answers: FxHashSet<String>,
}

type Rows = FxHashMap<String, Vec<String>>;

impl Table {
    /// Reads `text` as TSV, or else as an ontology in any syntax. Only what it says of names counts.
    pub fn read(task: Task, text: String) -> Option<Self> {
        let lines = || text.lines().filter(|line| !line.trim().is_empty() && *line != "consistent");
        let mut table = Self::default();
        if task == Task::Query {
            table.answers.extend(lines().map(String::from));
        } else if let Some(pairs) = lines().map(pair).collect::<Option<Vec<_>>>() {
            let rows = if task == Task::Realize { &mut table.types } else { &mut table.supers };
            pairs.into_iter().for_each(|(first, second)| add(rows, first, second));
        } else {
            let options = ReadOptions { ignore_missing_imports: true, ..ReadOptions::default() };
            table.add_axioms(&read::read(&[Input::Text { name: "output".into(), text }], &options).ok()?);
        }
        Some(table)
    }

    fn add_axioms(&mut self, kb: &Kb) {
        let name = |concept: Concept| match kb.terms[concept] {
            ConceptNode::Top => Some(THING),
            ConceptNode::Bottom => Some(NOTHING),
            ConceptNode::Class(class) => Some(&kb.terms[class]),
            _ => None,
        };
        for axiom in kb.axioms() {
            match *axiom {
                Axiom::SubClass(sub, sup) => {
                    name(sub)
                        .zip(name(sup))
                        .into_iter()
                        .for_each(|(sub, sup)| add(&mut self.supers, sub, sup));
                }
                Axiom::EquivalentClasses(ref members) => {
                    let names = members.iter().copied().filter_map(name).collect_vec();
                    for (sub, sup) in names.iter().zip(names.iter().cycle().skip(1)) {
                        add(&mut self.supers, sub, sup);
                    }
                }
                Axiom::Instance(individual, class) if !kb.terms.individuals.is_hidden(individual) => {
                    name(class)
                        .into_iter()
                        .for_each(|class| add(&mut self.types, &kb.terms[individual], class));
                }
                _ => {}
            }
        }
    }

    /// The least row of `other` that does not follow from this table, in words. Types are closed under `hierarchy`.
    pub fn lacks(&self, other: &Self, task: Task, hierarchy: &Self) -> Option<String> {
        let missing = |rows: &Rows, sign: &str, follows: &dyn Fn(&str, &str) -> bool| {
            let pairs =
                rows.iter().flat_map(|(first, seconds)| seconds.iter().map(move |second| (first, second)));
            let least = pairs.filter(|(first, second)| !follows(first, second)).min();
            least.map(|(first, second)| format!("{first} {sign} {second}"))
        };
        match task {
            Task::Realize => missing(&other.types, ":", &|individual, class| {
                hierarchy
                    .leads_to(self.types.get(individual).into_iter().flatten().map(String::as_str), class)
            }),
            Task::Classify => missing(&other.supers, "<=", &|sub, sup| self.leads_to([sub], sup)),
            Task::Query | Task::Check => other.answers.difference(&self.answers).min().cloned(),
        }
    }

    /// Whether the hierarchy makes whatever has all `classes` a `goal`.
    fn leads_to<'a>(&'a self, classes: impl IntoIterator<Item = &'a str>, goal: &str) -> bool {
        let (mut reached, mut seen) =
            (classes.into_iter().chain([THING]).collect_vec(), FxHashSet::default());
        let mut next = 0;
        while let Some(&class) = reached.get(next) {
            if class == goal || class == NOTHING {
                return true;
            }
            let supers = self.supers.get(class).into_iter().flatten().map(String::as_str);
            reached.extend(supers.filter(|&sup| seen.insert(sup)));
            next += 1;
        }
        false
    }
}

/// The two cells of a line of TSV, without any angle brackets around them.
fn pair(line: &str) -> Option<(&str, &str)> {
    let cells = line.split('\t').map(|cell| cell.trim_start_matches('<').trim_end_matches('>'));
    cells.collect_tuple().filter(|(first, _): &(&str, &str)| !first.is_empty())
}

fn add(rows: &mut Rows, first: &str, second: &str) {
    rows.entry(first.into()).or_default().push(second.into());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_are_equal_if_they_entail_each_other() {
        let read = |task, text: &str| Table::read(task, text.into()).unwrap();
        let direct = read(Task::Classify, &format!("A\tB\nB\tC\nC\tB\nU\t{NOTHING}\n"));
        let all =
            read(Task::Classify, "A <= B\nA <= C\nA <= top\nB == C\nU == bottom\nU <= A\nA <= exists r.D");
        let told = read(Task::Classify, "A <= B\nB <= C\nU <= bottom");
        let lacks = |own: &Table, other| own.lacks(other, Task::Classify, own);
        assert_eq!([lacks(&direct, &all), lacks(&all, &direct), lacks(&direct, &told)], [None, None, None]);
        assert_eq!(lacks(&told, &direct).unwrap(), "C <= B");

        let [least, every, few] =
            ["a\tA", "a : A\na : C\na : top", "a : C"].map(|text| read(Task::Realize, text));
        assert_eq!(least.lacks(&every, Task::Realize, &direct), None);
        assert_eq!(few.lacks(&least, Task::Realize, &direct).unwrap(), "a : A");
        assert!(Table::read(Task::Classify, "Classified in 3 ms.".into()).is_none());
    }
}
