//! Small random knowledge bases in which data ranges, keys and rules meet.
//!
//! Their ranges tell apart the integers 0 to 3, the larger integers, and all other values.

use proptest::collection::vec;
use proptest::prelude::*;
use syntax::data::{Datatypes, Value};

use crate::generate::{Case, Text, fill, one_of, weighted};

/// The integers that ranges single out, and twelve values from each of the two infinite cells.
pub fn values() -> Vec<Value> {
    let literals =
        (0..16).map(|number| number.to_string()).chain((0..12).map(|number| format!("{number}.5")));
    let kb = crate::kb(&format!("range p : {{{}}}", literals.collect::<Vec<_>>().join(", ")));
    let datatypes = Datatypes::new(&kb);
    kb.terms
        .literals
        .iter()
        .map(|(literal, _)| datatypes.value(&kb.terms, literal).expect("it is a number"))
        .collect()
}

fn range() -> Text {
    let plain = &one_of(&[
        "xsd:integer[> 0, < 2]",
        "xsd:integer[> 1, < 3]",
        "xsd:integer[>= 0, < 2]",
        "xsd:integer[>= 1, <= 3]",
        "xsd:integer[> 3]",
        "xsd:nonNegativeInteger",
        "rdfs:Literal",
        "{0, 3}",
    ]);
    weighted([(6, plain.clone()), (1, fill("(not _)", [plain])), (1, fill("(_ or _)", [plain, plain]))])
}

fn rule() -> Text {
    let (property, range) = (&one_of(&["p", "q"]), &range());
    let head = &one_of(&["bottom", "A(?x)", "B(?x)", "p(?x, 1)"]);
    let joint = &one_of(&["?x = ?y", "?x != ?y", "r(?x, ?y)", "B(?y)"]);
    weighted([
        (2, fill("rule _(?x, ?v), A(?x) -> _", [property, head])),
        (2, fill("rule _(?x, ?v), (_)(?v) -> _", [property, range, head])),
        (1, fill("rule _(?x, ?v), B(?x) -> (_)(?v)", [property, range])),
        (1, fill("rule _(?x, 2) -> _", [property, head])),
        (3, fill("rule _(?x, ?v), _(?y, ?v) -> _", [property, property, joint])),
        (1, fill("rule _(?x, ?v), _(?y, ?v), (_)(?v) -> _", [property, property, range, joint])),
        (1, fill("rule p(?x, ?v), q(?x, ?v) -> _", [head])),
        (3, fill("rule _(?x, ?v), _ -> _(?y, ?v)", [property, &one_of(&["A(?y)", "r(?x, ?y)"]), property])),
        (1, fill("rule A(?x), (xsd:integer[>= 0, < 2])(?v) -> _(?x, ?v)", [property])),
    ])
}

/// An axiom about the data properties `p` and `q`, or about the names that such axioms have.
pub fn axiom() -> Text {
    let (property, range, individual) = (&one_of(&["p", "q"]), &range(), &one_of(&["a", "b", "c"]));
    let quantifier = &one_of(&["exists", "exists", "exists", "forall", "atleast 2", "atmost 1", "exactly 1"]);
    let (restriction, class) = (&fill("_ _._", [quantifier, property, range]), &one_of(&["A", "B", "top"]));
    let literal = &one_of(&["0", "1", "1.0", "2", "\"3\"^^xsd:byte"]);
    weighted([
        (6, fill("_ : _", [individual, restriction])),
        (3, fill("_ <= _", [class, restriction])),
        (1, fill("_ <= _ or _", [class, restriction, restriction])),
        (1, fill("_ <= _", [restriction, class])),
        (2, fill("(_, _) : _", [individual, literal, &one_of(&["p", "q", "not p"])])),
        (
            3,
            fill(
                "_ : _",
                [individual, &one_of(&["A", "B", "not A", "not B", "exists r.A", "forall r.not B"])],
            ),
        ),
        (3, one_of(&["a != b", "different a, b, c", "(a, b) : r", "irreflexive r"])),
        (3, one_of(&["data p <= q", "disjoint data p, q", "functional data p", "functional data q"])),
        (3, one_of(&["key top : data p", "key A : data q", "key top : data p, data q", "key B : r, data p"])),
        (6, rule()),
    ])
}

/// Knowledge bases of up to `size` such axioms.
pub fn cases(size: usize) -> BoxedStrategy<Case> {
    let case = |(axioms, unique_names): (Vec<Option<String>>, bool)| Case {
        axioms: ["data p, q".to_string()].into_iter().chain(axioms.into_iter().flatten()).collect(),
        unique_names,
    };
    (vec(prop::option::weighted(0.8, axiom()), size), prop::bool::weighted(0.25)).prop_map(case).boxed()
}

/// Each of `others` with up to `size` such axioms more.
pub fn mixed_with(others: BoxedStrategy<Case>, size: usize) -> BoxedStrategy<Case> {
    let join = |(data, other): (Case, Case)| Case { axioms: [data.axioms, other.axioms].concat(), ..other };
    (cases(size), others).prop_map(join).boxed()
}
