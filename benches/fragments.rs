//! How the polynomial fragments scale, and what a concept product costs.
//!
//! Each knowledge base is a fixed RBox and some number of blocks, so the output for each name is bounded. Compare
//! the two times within a group. Reading is not timed.

use criterion::{BatchSize, BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};

use autodl::{KnowledgeBase, Options, Reasoner};

const BLOCKS: [usize; 2] = [1_000, 10_000];
const MEMBERS: usize = 100_000;

/// A family of knowledge bases. In each block, `#` stands for its number.
struct Family {
    name: &'static str,
    shared: &'static str,
    block: &'static str,
}

/// In every family each `A#` is an `E#` and each `a#` is `Found`, and the fragment's own constructs show it.
const FAMILIES: [Family; 3] = [
    Family {
        name: "EL++ with products",
        shared: "role r / t / s <= t
            Big * Small <= p
            exists p.Small <= Over",
        block: "A# <= Big and exists r.B#
            B# <= exists t.C#
            C# <= exists s.D#
            D# <= Small
            Over and exists t.D# <= E#
            E# <= Found
            a# : A#",
    },
    Family {
        name: "EL++ with conjunctions",
        shared: "role r / t / s <= t
            role p and q <= r",
        block: "A# <= exists (p and q).B#
            B# <= exists t.C#
            C# <= exists s.D#
            exists t.D# <= E#
            E# <= Found
            (a#, b#) : p
            (a#, b#) : q
            b# : B#",
    },
    Family {
        name: "DLP with conjunctions",
        shared: "transitive t
            transitive u
            role t and u <= p",
        block: "A# <= B#
            B# <= E#
            exists p.A# <= Found
            (a#, b#) : t
            (b#, d#) : t
            (a#, c#) : u
            (c#, d#) : u
            d# : A#",
    },
];

fn generate(shared: &str, block: &str, blocks: usize) -> KnowledgeBase {
    let mut text = format!("{shared}\n");
    (0..blocks).for_each(|number| text += &(block.replace('#', &number.to_string()) + "\n"));
    KnowledgeBase::parse("generated.dl", &text).expect("the text is well formed")
}

/// Compiles `kb`, classifies it, and counts the instances of `Found`.
fn reason(kb: KnowledgeBase) -> usize {
    let mut reasoner = Reasoner::new(kb, Options::default()).expect("the input lies in the fragment");
    std::hint::black_box(reasoner.classify().expect("there is no limit"));
    reasoner.instances("Found").expect("there is no limit").len()
}

fn compare(criterion: &mut Criterion, name: &str, inputs: [(String, KnowledgeBase, usize); 2]) {
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (label, kb, found) in inputs {
        group.bench_function(BenchmarkId::from_parameter(label), |bencher| {
            bencher.iter_batched(|| kb.clone(), |kb| assert_eq!(reason(kb), found), BatchSize::PerIteration);
        });
    }
}

fn scaling(criterion: &mut Criterion) {
    for Family { name, shared, block } in FAMILIES {
        let input = |blocks| (format!("{blocks} blocks"), generate(shared, block, blocks), blocks);
        compare(criterion, name, BLOCKS.map(input));
    }
}

fn product(criterion: &mut Criterion) {
    let (test, block) = ("exists biggerThan.Mouse <= Found", "e# : Elephant\nm# : Mouse");
    let with_product = format!("{test}\nElephant * Mouse <= biggerThan");
    let inputs = [
        ("without".into(), generate(test, block, MEMBERS), 0),
        ("with".into(), generate(&with_product, block, MEMBERS), MEMBERS),
    ];
    compare(criterion, "a product of two large classes", inputs);
}

criterion_group!(benches, scaling, product);
criterion_main!(benches);
