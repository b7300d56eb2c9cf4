//! Data values and their sets.

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use formats::read::{Input, ReadOptions, read};
use syntax::data::*;
use syntax::*;

const MANY: u64 = u64::MAX;

/// Reads axioms in functional syntax, with `x:` for `xsd:`.
fn kb(axioms: &str) -> Kb {
    let text = format!("Prefix(:=<urn:x:>) Prefix(x:=<{}>) Ontology({axioms})", syntax::vocabulary::XSD);
    read(&[Input::Text { name: "test".into(), text }], &ReadOptions::default()).unwrap()
}

fn try_set(range: &str) -> Result<ValueSet, DataError> {
    let kb = kb(&format!("DataPropertyRange(:p {range})"));
    let range = kb.axioms().find_map(|axiom| match axiom {
        Axiom::DataRange(_, range) => Some(*range),
        _ => None,
    });
    Datatypes::new(&kb).set(&kb.terms, range.unwrap())
}

fn set(range: &str) -> ValueSet {
    try_set(range).unwrap()
}

/// `5^int` as functional syntax; `a@en` is a tagged string, and anything else a string.
fn literal(short: &str) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
    match (
        short.rsplit_once('^').filter(|parts| parts.1.chars().all(|c| c.is_alphanumeric() || c == ':')),
        short.split_once('@'),
    ) {
        (Some((text, datatype)), _) => format!("{}^^{}", quoted(text), name(datatype)),
        (None, Some((text, tag))) => format!("{}@{tag}", quoted(text)),
        (None, None) => quoted(short),
    }
}

fn name(short: &str) -> String {
    if short.contains(':') { short.into() } else { format!("x:{short}") }
}

fn try_value(short: &str) -> Result<Value, DataError> {
    Ok(try_set(&format!("DataOneOf({})", literal(short)))?.as_singleton().unwrap().clone())
}

fn value(short: &str) -> Value {
    try_value(short).unwrap()
}

/// `int >= 1^int < 5^int` as functional syntax.
fn range(short: &str) -> String {
    let mut words = short.split(' ');
    let datatype = name(words.next().unwrap());
    let facet = |(facet, value)| {
        let signs =
            [(">=", "minInclusive"), (">", "minExclusive"), ("<=", "maxInclusive"), ("<", "maxExclusive")];
        let facet = signs.iter().find(|sign| sign.0 == facet).map_or(facet, |sign| sign.1);
        format!("{} {}", name(facet), literal(value))
    };
    let facets = words.tuples().map(facet).join(" ");
    if facets.is_empty() { datatype } else { format!("DatatypeRestriction({datatype} {facets})") }
}

#[test]
fn literals_are_identical_exactly_within_a_group() {
    let groups: &[&[&str]] = &[
        &["1^int", "+01^integer", "1.0^decimal", "2/2^owl:rational", " 1 ^byte", "1.^decimal"],
        &["-0.5^decimal", "-1/2^owl:rational", "-.50^decimal"],
        &["1/3^owl:rational"],
        &["0.3333333333333333^decimal"],
        &["9223372036854775808^unsignedLong", "9223372036854775808.0^decimal"],
        &["1^float", "1.00000001^float", "10E-1^float"],
        &["1^double"],
        &["0^float", "1e-60^float"],
        &["-0^float"],
        &["INF^float", "+INF^float", "1e39^float"],
        &["NaN^float"],
        &["1^boolean", "true^boolean"],
        &["a", "a^token", "a^NCName", "a@^rdf:PlainLiteral"],
        &["a@en", "a@EN", "a@en^rdf:PlainLiteral"],
        &["a^anyURI"],
        &["61^hexBinary"],
        &["fF^hexBinary", "Ff^hexBinary"],
        &["YQ==^base64Binary", "Y Q = =^base64Binary"],
        &["2000-01-01T00:00:00Z^dateTime", "1999-12-31T24:00:00.0-00:00^dateTimeStamp"],
        &["2000-01-01T01:00:00+01:00^dateTime"],
        &["2000-01-01T00:00:00^dateTime"],
        &["00:00:00^time", "24:00:00^time"],
        &["2000-02-29^date"],
        &["-0044^gYear"],
        &["2000-05^gYearMonth"],
        &["--05^gMonth"],
        &["--05Z^gMonth", "--05+00:00^gMonth"],
        &["--02-29^gMonthDay"],
        &["---05^gDay"],
        &["P7Y^yearMonthDuration", "P84M^duration"],
        &["PT73H^dayTimeDuration", "P3DT1H^duration"],
        &["P1Y^duration", "P12M^duration"],
        &["P1D^duration", "PT23H59M60.0S^duration"],
        &["PT0S^duration", "-P0M^duration"],
        &[
            "<a y='1' x=\"&#50;\"/>&lt;^rdf:XMLLiteral",
            "<a x='2' xmlns:u='urn:u' y='1'></a><![CDATA[<]]>^rdf:XMLLiteral",
        ],
        &["<a xmlns='urn:u' x='2' y='1'/>&lt;^rdf:XMLLiteral"],
        &["1^:other"],
        &["01^:other"],
    ];
    let values =
        groups.iter().enumerate().flat_map(|(n, group)| group.iter().map(move |text| (n, text, value(text))));
    for [one, other] in values.collect_vec().iter().array_combinations() {
        assert_eq!(one.2 == other.2, one.0 == other.0, "{} and {}", one.1, other.1);
    }
}

#[test]
fn ill_typed_literals_are_errors() {
    let literals = "128^byte 1.0^integer 1_0^integer ^integer .^decimal 1e3^decimal 1/0^owl:rational 1^owl:real \
        inf^float -NaN^double --1^double 1e^double yes^boolean a:b^NCName f^hexBinary YR==^base64Binary \
        YQ^base64Binary 1900-02-29^date 2000-1-01^date 24:00:01^time 00:00:60^time 00:00:00+14:01^time \
        2000-01-01T00:00:00^dateTimeStamp 99^gYear 2000-13^gYearMonth --13^gMonth 05^gMonth --02-30^gMonthDay ---32^gDay \
        P1M^dayTimeDuration P0Y^dayTimeDuration PT0S^yearMonthDuration P1D^yearMonthDuration 02000^gYear é+é:é^date P^duration PT^duration P1S^duration \
        P1M1Y^duration P1.5D^duration <a>^rdf:XMLLiteral <u:a/>^rdf:XMLLiteral";
    for text in literals.split(' ') {
        assert!(matches!(try_value(text), Err(DataError::IllTyped { .. })), "{text}");
    }
}

#[test]
fn sizes_are_exact() {
    for (text, size) in [
        ("boolean", 2),
        ("int", 1 << 32),
        ("long", MANY),
        ("unsignedLong > 1^int", MANY - 1),
        ("integer > 0.5^decimal < 7/2^owl:rational", 3),
        ("decimal >= 1/3^owl:rational <= 1/3^owl:rational", 0),
        ("owl:real >= 1/3^owl:rational <= 1/3^owl:rational", 1),
        ("decimal > 0^int < 0.0001^decimal", MANY),
        ("float", (1 << 32) - (1 << 24) + 3),
        ("double", MANY - (1 << 53) + 4),
        ("float > 0^float < 1.401298464324817e-45^float", 0),
        ("float >= 0^float <= -0^float", 2),
        ("double >= INF^double", 1),
        ("double <= NaN^double", 0),
        ("string length 0^int", 1),
        ("string length 1^int", 0x11_0000 - 0x800 - 3),
        ("string minLength 2000000000^int maxLength 2000000001^int", MANY),
        ("string pattern a(b|c)", 2),
        ("string pattern (ab)* maxLength 1001^int", 501),
        ("string pattern (ab)* length 7^int", 0),
        ("string pattern [a-z-[aeiou]]{2}[0-9]?", 21 * 21 * 11),
        ("string pattern [^\\S]|^|$|[-a]", 8),
        ("string pattern \\p{IsBasicLatin} pattern \\p{Lu}", 26),
        ("NCName pattern [a:1]{1,2}", 3),
        ("hexBinary maxLength 2^int", 1 + 256 + 65536),
        ("rdf:PlainLiteral length 0^int", MANY),
        ("rdf:PlainLiteral rdf:langRange en rdf:langRange de", 0),
        ("dateTime >= 2000-01-01T00:00:00Z^dateTime <= 2000-01-01T01:00:00+01:00^dateTime", 1681),
        ("dateTime >= 2000-01-01T00:00:00^dateTime <= 2000-01-01T00:00:00^dateTime", 1),
        ("date > 2000-02-28^date < 2000-02-29^date", 0),
        ("date >= 2000-02-28^date <= 2000-02-29^date", 2),
        ("gYear >= 1999^gYear <= 2001^gYear", 3 + 1681),
        ("gYearMonth >= 1999-12^gYearMonth <= 2000-02^gYearMonth", 3 + 1681),
        ("gMonth", 12 * 1682),
        ("gMonthDay", 366 * 1682),
        ("gDay", 31 * 1682),
        ("yearMonthDuration > P1D^duration <= P1Y^duration", 12),
        ("dayTimeDuration >= PT0S^duration <= P0M^duration", 1),
        ("dayTimeDuration > PT0S^duration < PT1S^duration", MANY),
        ("time >= 00:00:00Z^time <= 00:00:00Z^time", 841),
        ("duration >= P1M^duration <= P1M^duration", 1),
        ("duration >= P1M^duration <= P31D^duration", 0),
    ] {
        assert_eq!(set(&range(text)).size(), size, "{text}");
    }
}

#[test]
fn facets_follow_the_partial_orders() {
    for (text, inside, outside) in [
        (
            "dateTime >= 2000-01-01T00:00:00Z^dateTime",
            "2000-01-01T14:00:00.1^dateTime",
            "2000-01-01T14:00:00^dateTime",
        ),
        (
            "dateTime < 2000-01-02T00:00:00^dateTime",
            "2000-01-01T10:59:59+01:00^dateTime",
            "2000-01-01T10:00:00Z^dateTime",
        ),
        ("date > 2000-01-01Z^date", "2000-01-01-00:01^date", "2000-01-01+00:01^date"),
        ("gMonthDay > --02-28^gMonthDay", "--02-29^gMonthDay", "--02-28^gMonthDay"),
        ("dayTimeDuration < P1M^duration", "P27D^duration", "P30D^duration"),
        ("gYear < -0400Z^gYear", "-0400+01:00^gYear", "-0400^gYear"),
        ("duration > P1M^duration", "P31DT1S^duration", "P31D^duration"),
        ("duration <= P1Y^duration", "P364D^duration", "P365D^duration"),
        ("duration > P59D^duration", "P2MT1S^duration", "P2M^duration"),
        ("duration < -P1M^duration", "-P32D^duration", "-P30D^duration"),
        ("float >= -1^float", "INF^float", "NaN^float"),
        ("rdf:PlainLiteral rdf:langRange de-DE", "a@de-Latn-de-1996", "a@de-x-de"),
        ("rdf:PlainLiteral rdf:langRange *", "a@en", "a"),
        ("rdf:PlainLiteral length 2^int", "éa@en", "a@en"),
        ("anyURI pattern \\w+:.*", "é:b^anyURI", "a:b"),
    ] {
        let set = set(&range(text));
        assert!(set.contains(&value(inside)) && !set.contains(&value(outside)), "{text}");
    }
}

#[test]
fn bad_facets_are_errors_and_limits_are_unknown() {
    for text in [
        "boolean > 0^boolean",
        "int length 1^int",
        "float > 1^double",
        "string length -1^int",
        "date > 2000^gYear",
    ] {
        assert!(matches!(try_set(&range(text)), Err(DataError::Facet { .. })), "{text}");
    }
    for pattern in ["(a", "a)", "a**", "[b-a]", "[]", "a{2,1}", "\\b", "\\p{Greek}", "[a-[b]c]"] {
        let found = try_set(&range(&format!("string pattern {pattern}")));
        assert!(matches!(found, Err(DataError::Pattern { .. })), "{pattern}");
    }
    for text in ["string pattern a{99999999}", "duration > P9999Y^duration", ":other length 1^int"] {
        assert!(matches!(try_set(&range(text)), Err(DataError::Unknown(_))), "{text}");
    }
}

#[test]
fn definitions_resolve_in_any_order_unless_faulty() {
    let kb = kb(&format!(
        "DatatypeDefinition(:a {}) DatatypeDefinition(:b x:byte) DatatypeDefinition(:c DataUnionOf(:b :other))
         DatatypeDefinition(:d DataComplementOf(:e)) DatatypeDefinition(:e :d)
         DatatypeDefinition(:f x:int) DatatypeDefinition(:f x:long) DatatypeDefinition(x:time x:date)
         DatatypeDefinition(:g :c)",
        range(":b > 120^int")
    ));
    let datatypes = Datatypes::new(&kb);
    let defined =
        |axiom: &Axiom| if let Axiom::DefineDatatype(_, range) = *axiom { Some(range) } else { None };
    let ranges = kb.axioms().filter_map(defined).collect_vec();
    assert_eq!(datatypes.set(&kb.terms, ranges[0]).unwrap().size(), 7);
    assert_eq!(datatypes.faults(&kb).map(|fault| fault.0).collect_vec(), [3, 4, 5, 6, 7]);
    assert_eq!(
        ranges.iter().positions(|&range| datatypes.mentions_unknown(&kb.terms, range)).collect_vec(),
        [2, 8]
    );
    assert_eq!(datatypes.unknown(&kb.terms), [kb.terms.datatypes.find("urn:x:other").unwrap()]);
}

#[derive(Clone, Debug)]
enum Formula {
    Leaf(usize),
    Not(Box<Formula>),
    And(Box<Formula>, Box<Formula>),
    Or(Box<Formula>, Box<Formula>),
}

impl Formula {
    fn set(&self) -> ValueSet {
        match self {
            Self::Leaf(leaf) => WORLD.leaves[*leaf].clone(),
            Self::Not(inner) => inner.set().complement(),
            Self::And(one, other) => one.set().intersect(&other.set()).unwrap(),
            Self::Or(one, other) => one.set().union(&other.set()).unwrap(),
        }
    }

    fn holds(&self, value: &Value) -> bool {
        match self {
            Self::Leaf(leaf) => WORLD.leaves[*leaf].contains(value),
            Self::Not(inner) => !inner.holds(value),
            Self::And(one, other) => one.holds(value) && other.holds(value),
            Self::Or(one, other) => one.holds(value) || other.holds(value),
        }
    }
}

struct World {
    leaves: Vec<ValueSet>,
    /// A finite set given by facets, and its members as listed literal by literal.
    window: (ValueSet, Vec<Value>),
    others: Vec<Value>,
}

static WORLD: std::sync::LazyLock<World> = std::sync::LazyLock::new(|| {
    let ranges = "integer; decimal > 0^int; owl:real <= 1/2^owl:rational; byte >= -2^int < 2^int; owl:rational >= 0.5^decimal; \
        boolean; float >= 0^float; float < 0^float; string; string pattern a*; string pattern (a|b)b?a*; \
        string maxLength 2^int; token minLength 2^int; rdf:PlainLiteral length 1^int; rdf:langString; \
        rdf:PlainLiteral rdf:langRange en; rdf:PlainLiteral rdf:langRange *-us pattern a+; \
        duration >= P1M^duration; gYear > 2000^gYear; :other";
    let mut leaves = ranges.split("; ").map(|text| set(&range(text))).collect_vec();
    for list in ["0^int", "0.5^decimal 1^int true^boolean", "a ab a@en", "-0^float 1^:other"] {
        leaves.push(list.split(' ').map(value).collect());
    }
    let window = "int >= -3^int <= 3^int; decimal >= 0.5^decimal <= 0.5^decimal; boolean; string pattern [ab]{0,3}; \
        float >= -1e-45^float <= 1e-45^float; gYear >= 2000^gYear < 2001^gYear";
    let window = set(&format!("DataUnionOf({})", window.split("; ").map(range).join(" ")));
    let words = (0..4).flat_map(|length| std::iter::repeat_n(["a", "b"], length).multi_cartesian_product());
    let listed = "0.5^decimal 0^boolean 1^boolean -1e-45^float -0^float 0^float 1e-45^float 2000^gYear";
    let listed = listed.split(' ').map(String::from).chain((-3..=3).map(|n| format!("{n}^int")));
    let members = listed.chain(words.map(|word| word.concat())).map(|text| value(&text)).sorted().collect();
    let others = "1/3^owl:rational 9.5^decimal NaN^float aaaaa c a@en aa@en-us b@de-us a@de P40D^duration \
        2002Z^gYear 1^:other 2^:other 1^:third";
    World { leaves, window: (window, members), others: others.split(' ').map(value).collect() }
});

fn formulas() -> impl Strategy<Value = Formula> {
    select((0..WORLD.leaves.len()).collect_vec()).prop_map(Formula::Leaf).prop_recursive(4, 12, 2, |part| {
        let part = part.prop_map(Box::new);
        prop_oneof![
            part.clone().prop_map(Formula::Not),
            (part.clone(), part.clone()).prop_map(|(one, other)| Formula::And(one, other)),
            (part.clone(), part).prop_map(|(one, other)| Formula::Or(one, other)),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn the_algebra_agrees_with_membership_and_enumeration(formula in formulas()) {
        let (set, (window, members)) = (formula.set(), &WORLD.window);
        for value in members.iter().chain(&WORLD.others) {
            prop_assert_eq!(set.contains(value), formula.holds(value), "{:?}", value);
        }
        let expected = members.iter().filter(|value| formula.holds(value)).cloned().collect_vec();
        let seen = set.intersect(window).unwrap();
        prop_assert_eq!(seen.size(), expected.len() as u64);
        prop_assert_eq!(seen.as_singleton(), expected.iter().exactly_one().ok());
        prop_assert!(expected.is_empty() || seen.members(expected.len() - 1).is_none());
        prop_assert_eq!(seen.members(expected.len()), Some(expected));
        prop_assert!(set.intersect(&formula.set().complement()).unwrap().is_empty());
    }

    /// The order of instants, against hours counted around a leap day.
    #[test]
    fn instants_compare_by_their_distance(
        instants in [(0..3i32, 0..24i32, prop::option::of(-14..=14i32)), (0..3i32, 0..24i32, prop::option::of(-14..=14i32))],
        sign in select(vec![">", ">=", "<", "<="]),
    ) {
        let [bound, probe] = instants.map(|(day, hour, zone)| {
            let day = ["02-28", "02-29", "03-01"][day as usize];
            format!("2000-{day}T{hour:02}:00:00{}^dateTime", zone.map_or(String::new(), |zone| format!("{zone:+03}:00")))
        });
        let [from, to] = instants.map(|(day, hour, zone)| 24 * day + hour - zone.unwrap_or(0));
        let ahead = if sign.starts_with('>') { to - from } else { from - to };
        let mixed = instants[0].2.is_some() != instants[1].2.is_some();
        let expected = if mixed { ahead > 14 } else { ahead > 0 || (ahead == 0 && sign.ends_with('=')) };
        prop_assert_eq!(set(&range(&format!("dateTime {sign} {bound}"))).contains(&value(&probe)), expected);
    }
}
