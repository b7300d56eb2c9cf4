//! How fast generated ontologies are read: functional syntax in bytes a second, and RDF beside the time that
//! oxrdfio takes to parse the same triples and do nothing with them.

use std::fmt::Write;
use std::hint::black_box;
use std::time::{Duration, Instant};

use autodl::KnowledgeBase;
use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use oxrdfio::{RdfFormat, RdfParser, RdfSerializer};

const CLASSES: usize = 20_000;
const ROLES: usize = 50;
const NAMESPACE: &str = "http://example.org/ontologies/anatomy#";

/// For each class its name, its parent, a role and a filler, scattered over the classes before it.
fn classes() -> impl Iterator<Item = [String; 4]> {
    let class = |number: usize| format!(":Structure_{number:07}");
    (1..CLASSES).map(move |own| {
        [class(own), class(own / 3), format!(":relation{}", own % ROLES), class(1_000_003 % own)]
    })
}

fn functional() -> String {
    let mut text = format!("Prefix(:=<{NAMESPACE}>)\nOntology(\n");
    for [own, parent, role, filler] in classes() {
        writeln!(
            text,
            "Declaration(Class({own}))\n\
             AnnotationAssertion(rdfs:label {own} \"the part {own}\"@en)\n\
             SubClassOf({own} {parent})\n\
             SubClassOf({own} ObjectIntersectionOf({filler} ObjectSomeValuesFrom({role} {parent})))"
        )
        .unwrap();
    }
    text + ")\n"
}

fn turtle() -> String {
    let mut text = format!(
        "@prefix : <{NAMESPACE}> .\n\
         @prefix owl: <http://www.w3.org/2002/07/owl#> .\n\
         @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
    );
    for [own, parent, role, filler] in classes() {
        writeln!(
            text,
            "{own} a owl:Class ;\n  rdfs:label \"the part {own}\"@en ;\n  rdfs:subClassOf {parent} ,\n    \
             [ a owl:Class ; owl:intersectionOf ( {filler}\n      \
             [ a owl:Restriction ; owl:onProperty {role} ; owl:someValuesFrom {parent} ] ) ] ."
        )
        .unwrap();
    }
    text
}

fn converted(turtle: &str, format: RdfFormat) -> String {
    let serializer = RdfSerializer::from_format(format).with_prefix("owl", "http://www.w3.org/2002/07/owl#");
    let mut writer = serializer.unwrap().for_writer(Vec::new());
    for quad in RdfParser::from_format(RdfFormat::Turtle).for_slice(turtle) {
        writer.serialize_quad(&quad.unwrap()).unwrap();
    }
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

fn seconds<T>(work: impl Fn() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64()
}

/// The median ratio of runs that take turns, so that a change in the machine's load meets both alike.
fn ratio<A, B>(one: impl Fn() -> A, other: impl Fn() -> B) -> f64 {
    let mut ratios: Vec<f64> = (0..11).map(|_| seconds(&one) / seconds(&other)).collect();
    ratios.sort_by(f64::total_cmp);
    ratios[ratios.len() / 2]
}

fn reading(criterion: &mut Criterion) {
    let inputs = [
        ("functional", None, functional()),
        ("turtle", Some(RdfFormat::Turtle), turtle()),
        ("n-triples", Some(RdfFormat::NTriples), converted(&turtle(), RdfFormat::NTriples)),
        ("rdf-xml", Some(RdfFormat::RdfXml), converted(&turtle(), RdfFormat::RdfXml)),
    ];
    for (name, format, text) in inputs {
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::BytesDecimal(text.len() as u64));
        group.sampling_mode(SamplingMode::Flat).sample_size(10);
        group.warm_up_time(Duration::from_secs(1)).measurement_time(Duration::from_secs(3));
        group.bench_function("autodl", |bencher| bencher.iter(|| KnowledgeBase::parse(name, &text).unwrap()));
        if let Some(format) = format {
            let triples = || RdfParser::from_format(format).for_slice(&text).map(Result::unwrap).count();
            let mut is_selected = false;
            group.bench_function("bare triples", |bencher| {
                is_selected = true;
                bencher.iter(triples);
            });
            if is_selected && std::env::args().any(|argument| argument == "--bench") {
                let ratio = ratio(|| KnowledgeBase::parse(name, &text).unwrap(), triples);
                println!("{name}: {ratio:.2} times as long as bare triples\n");
            }
        }
        group.finish();
    }
}

criterion_group!(benches, reading);
criterion_main!(benches);
