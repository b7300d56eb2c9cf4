//! What queries cost, as ratios of times from one run.
//!
//! Generated queries are held against the consistency check of their knowledge base. If `LUBM` names a folder with
//! `schema.owx`, `data.ttl` and `.rq` files, each of those is also held against Konclude, as whole processes.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use autodl::{Consistency, KnowledgeBase, Options, Reasoner};
use itertools::Itertools;

/// Each has six variables and two atoms of the transitive roles `t` and `u`.
const QUERIES: [(&str, &str); 6] = [
    ("knot", "q() :- u(?a, ?b), t(?b, ?c), r(?c, ?d), r(?a, ?e), r(?f, ?a), r(?d, ?e), s(?d, ?b)"),
    ("fork", "q(?a) :- u(?a, ?b), t(?a, ?c), s(?b, ?d), r(?d, ?e), r(?e, ?f), r(?d, ?f)"),
    ("cycle", "q() :- A1(?a), t(?a, ?b), r(?b, ?c), s(?c, ?d), u(?d, ?e), r(?e, ?f), s(?f, ?a)"),
    ("diamond", "q() :- r(?a, ?b), s(?a, ?c), t(?b, ?d), u(?c, ?d), r(?d, ?e), A2(?e), s(?e, ?f), A3(?f)"),
    ("shortcuts", "q(?a) :- r(?a, ?b), r(?b, ?c), s(?c, ?d), t(?b, ?e), r(?d, ?e), u(?e, ?f), s(?f, ?c)"),
    ("pairs", "q(?a, ?b) :- t(?a, ?c), u(?b, ?c), r(?c, ?d), s(?c, ?e), r(?d, ?f), r(?e, ?f)"),
];

/// A consistent knowledge base in SHOQ with 200 axioms, 40 classes and 20 nominals.
fn generated(mut state: u64) -> String {
    let mut below = |bound: u64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) % bound
    };
    let mut axioms =
        ["transitive t", "transitive u", "role r <= t", "role s <= u"].map(String::from).to_vec();
    while axioms.len() < 200 {
        let ([a, b, c], at) = ([(); 3].map(|()| below(40)), axioms.len());
        let (role, simple) = (["r", "s", "t", "u"][below(4) as usize], ["r", "s"][below(2) as usize]);
        axioms.push(match (at / 20, below(8)) {
            (1, _) => format!("{{o{}}} <= A{a}", at % 20),
            (2, _) => format!("A{a} <= exists {simple}.{{o{}}}", at % 20),
            (_, 0..=2) => format!("A{a} <= exists {simple}.A{b}"),
            (_, 3) => format!("A{a} <= A{b} or A{c}"),
            (_, 4) => format!("A{a} and A{b} <= forall {simple}.A{c}"),
            (_, 5) => format!("A{a} and exists {role}.A{b} <= A{c}"),
            (_, 6) => format!("A{a} and A{b} <= atmost 3 {simple}.A{c}"),
            _ => format!("A{a} <= exists {simple}.A{b} or exists {simple}.{{o{}}}", c % 20),
        });
    }
    axioms.join("\n")
}

/// The median of five runs, in milliseconds.
fn time(mut work: impl FnMut()) -> f64 {
    let once = |_| {
        let start = Instant::now();
        work();
        start.elapsed()
    };
    (0..5).map(once).sorted().collect_vec()[2].as_secs_f64() * 1e3
}

fn against_consistency() {
    println!("seed  query      answers  check ms  query ms  ratio");
    let seeds = std::env::var("SEEDS").map_or(4, |count| count.parse().expect("SEEDS is a number"));
    for seed in 1..=seeds {
        let kb = KnowledgeBase::parse("generated", &generated(seed)).unwrap();
        let reasoner = || Reasoner::new(kb.clone(), Options::default()).unwrap();
        let check = time(|| assert_eq!(reasoner().consistency().unwrap(), Consistency::Consistent));
        for (name, query) in QUERIES {
            let mut answers = 0;
            let own = time(|| answers = reasoner().answers(query).unwrap().len());
            println!("{seed:4}  {name:9}  {answers:7}  {check:8.1}  {own:8.1}  {:5.1}", own / check);
        }
    }
}

fn against_konclude(folder: &Path) {
    let folder = folder.canonicalize().unwrap();
    let (scratch, inputs) =
        (tempfile::tempdir().unwrap(), ["schema.owx", "data.ttl"].map(|name| folder.join(name)));
    let [request, output] = ["request.rq", "output"].map(|name| scratch.path().join(name));
    let run =
        |command: &mut Command| time(|| assert!(command.stdout(Stdio::null()).status().unwrap().success()));
    println!("query   answers  Konclude's  autodl ms  Konclude ms  ratio");
    let files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    for query in files.filter(|path| path.extension().is_some_and(|extension| extension == "rq")).sorted() {
        let mut autodl = Command::new(env!("CARGO_BIN_EXE_autodl"));
        let own =
            run(autodl.arg("query").args(&inputs).arg(&query).args(["--format", "tsv", "-o"]).arg(&output));
        let answers = std::fs::read_to_string(&output).unwrap().lines().count();

        let loads = inputs.iter().map(|input| format!("LOAD <file:{}>\n", input.display())).join("");
        std::fs::write(&request, loads + &std::fs::read_to_string(&query).unwrap()).unwrap();
        let mut konclude = Command::new("Konclude");
        let other =
            run(konclude.args(["sparqlfile", "-w", "AUTO", "-s"]).arg(&request).arg("-o").arg(&output));
        let results = std::fs::read_to_string(&output).unwrap().matches("<result>").count();
        let name = query.file_name().unwrap().display();
        println!("{name}  {answers:7}  {results:10}  {own:9.0}  {other:11.0}  {:5.2}", own / other);
    }
}

fn main() {
    against_consistency();
    if let Some(folder) = std::env::var_os("LUBM") {
        against_konclude(folder.as_ref());
    }
}
