//! Axioms without frames, as Protégé shows them: `A SubClassOf r some B`, `Transitive: r`, `a r b`. Only a
//! conclusion or an argument may have them.

use super::Parser;
use super::tokens::Tokens;
use crate::read::ReadError;
use crate::read::dl::tree::{Atom, Expression, Relation, Sentence, Shape, Sort};
use crate::read::document::Document;

/// The words that stand between the two sides of an axiom, with or without a colon.
#[rustfmt::skip]
const KEYWORDS: [&str; 17] = [
    "SubClassOf", "SuperClassOf", "EquivalentTo", "DisjointWith", "DisjointUnionOf", "HasKey", "SubPropertyOf",
    "SubPropertyChain", "InverseOf", "Domain", "Range", "Characteristics", "Type", "Types", "Facts", "SameAs",
    "DifferentFrom",
];

const CHARACTERISTICS: [&str; 7] =
    ["Functional", "InverseFunctional", "Transitive", "Symmetric", "Asymmetric", "Reflexive", "Irreflexive"];

fn is_keyword(token: &str) -> bool {
    KEYWORDS.contains(&token.trim_end_matches(':'))
}

/// Whether `token` starts an axiom such as `Transitive: r`.
pub(in crate::read::dl) fn is_characteristic(token: &str) -> bool {
    CHARACTERISTICS.contains(&token.trim_end_matches(':'))
}

/// Whether `document` has a word that joins the two sides of an axiom.
pub(in crate::read::dl) fn has_axiom_keyword(document: &Document) -> bool {
    let tokens = std::iter::successors(Some(Tokens::new(document)), |tokens| Some(tokens.next()));
    tokens.map(|tokens| tokens.peek()).take_while(|token| !token.is_empty()).skip(1).any(is_keyword)
}

impl Parser<'_> {
    pub(super) fn is_at_lone_axiom(&self) -> bool {
        let token = self.tokens.peek();
        self.scope.is_some() && (!token.ends_with(':') || is_characteristic(token))
    }

    /// Whether the token ends the left side of an axiom, and so is no filler.
    pub(super) fn is_at_axiom_keyword(&self) -> bool {
        self.scope.is_some() && is_keyword(self.tokens.peek()) && !is_keyword(self.tokens.second())
    }

    /// The property and the value that `subject` is said to have, or with `not`, to lack.
    fn fact(&mut self, subject: Expression) -> Result<Sentence, ReadError> {
        Ok(Sentence::Assert(Atom::Apply(self.negated_property()?, vec![subject, self.leaf()?])))
    }
}

/// Reads one axiom.
pub(super) fn axiom(parser: &mut Parser) -> Result<Sentence, ReadError> {
    if is_characteristic(parser.tokens.peek()) && !is_keyword(parser.tokens.second()) {
        return Ok(Sentence::Trait(parser.characteristic(None)?, None, parser.property()?));
    }
    let left = parser.joined(&["o"], Parser::description, Shape::Chain)?;
    let keyword = parser.tokens.peek().trim_end_matches(':');
    if !is_keyword(keyword) {
        let expected = parser.tokens.expected("a keyword such as `SubClassOf`, or a property and a value");
        return parser.fact(left).map_err(|_| expected);
    }
    parser.tokens.advance();
    let relate = |relation, sort, sides: [Expression; 2]| Sentence::Relate(relation, sort, sides.into());
    Ok(match keyword {
        "SubClassOf" => relate(Relation::Included, Some(Sort::Concept), [left, parser.description()?]),
        "SuperClassOf" => relate(Relation::Included, Some(Sort::Concept), [parser.description()?, left]),
        "EquivalentTo" => relate(Relation::Equivalent, None, [left, parser.description()?]),
        "DisjointWith" => relate(Relation::Disjoint, None, [left, parser.description()?]),
        "DisjointUnionOf" => Sentence::Partition(left, parser.separated(",", Parser::description)?),
        "HasKey" => Sentence::Key(parser.key()?, left),
        "SubPropertyOf" => relate(Relation::Included, Some(Sort::Role), [left, parser.property()?]),
        "SubPropertyChain" => relate(
            Relation::Included,
            Some(Sort::Role),
            [parser.joined(&["o"], Parser::property, Shape::Chain)?, left],
        ),
        "InverseOf" => Sentence::Inverses(left, parser.property()?),
        "Domain" => Sentence::Domain(None, left, parser.description()?),
        "Range" => Sentence::Range(None, left, parser.description()?),
        "Characteristics" => Sentence::Trait(parser.characteristic(None)?, None, left),
        "Type" | "Types" => Sentence::Assert(Atom::Apply(parser.description()?, vec![left])),
        "SameAs" => Sentence::Assert(Atom::Same(vec![left, parser.leaf()?])),
        "DifferentFrom" => Sentence::Assert(Atom::Different(vec![left, parser.leaf()?])),
        _ => parser.fact(left)?,
    })
}
