//! The datatype map: each built-in datatype with its values and its lexical forms.

use std::sync::OnceLock;

use super::intervals::{Cut, Intervals, Side};
use super::language::{Language, characters};
use super::number::{self, REAL, infinity};
use super::region::Region;
use super::time::{Calendar, DAY, offsets};
use super::value::{Space, Value, whole};
use super::{DataError, ValueSet, duration, encoding, pattern};
use crate::LiteralNode;
use crate::vocabulary::{OWL, RDF, XSD};

/// A language tag in lower case.
pub(super) const TAG: &str = "[a-z]{1,8}(-[a-z0-9]{1,8})*";
const ANY_STRING: &str = r"[\s\S]*";

/// Datatypes with the same facets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    Real,
    Floating(Space),
    Time(Calendar),
    Duration,
    Words(Space),
    /// Strings with or without a language tag.
    Plain,
    WithoutFacets,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Real,
    Rational,
    Decimal,
    /// The least and the greatest member.
    Integer(Option<i128>, Option<i128>),
    Floating(Space),
    Boolean,
    /// The strings that match a pattern.
    String(&'static str),
    Plain,
    Tagged,
    AnyUri,
    HexBinary,
    Base64Binary,
    Xml,
    Time(Calendar),
    TimeStamp,
    Duration,
}

const fn signed(bits: u32) -> Kind {
    Kind::Integer(Some(-(1 << (bits - 1))), Some((1 << (bits - 1)) - 1))
}

const fn unsigned(bits: u32) -> Kind {
    Kind::Integer(Some(0), Some((1 << bits) - 1))
}

const MAP: &[(&str, &str, Kind)] = &[
    (XSD, "string", Kind::String(ANY_STRING)),
    (XSD, "integer", Kind::Integer(None, None)),
    (XSD, "decimal", Kind::Decimal),
    (OWL, "rational", Kind::Rational),
    (OWL, "real", Kind::Real),
    (XSD, "nonNegativeInteger", Kind::Integer(Some(0), None)),
    (XSD, "positiveInteger", Kind::Integer(Some(1), None)),
    (XSD, "nonPositiveInteger", Kind::Integer(None, Some(0))),
    (XSD, "negativeInteger", Kind::Integer(None, Some(-1))),
    (XSD, "long", signed(64)),
    (XSD, "int", signed(32)),
    (XSD, "short", signed(16)),
    (XSD, "byte", signed(8)),
    (XSD, "unsignedLong", unsigned(64)),
    (XSD, "unsignedInt", unsigned(32)),
    (XSD, "unsignedShort", unsigned(16)),
    (XSD, "unsignedByte", unsigned(8)),
    (XSD, "float", Kind::Floating(Space::Float)),
    (XSD, "double", Kind::Floating(Space::Double)),
    (XSD, "boolean", Kind::Boolean),
    (XSD, "normalizedString", Kind::String(r"[^\t\n\r]*")),
    (XSD, "token", Kind::String(r"(\S+( \S+)*)?")),
    (XSD, "language", Kind::String("[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*")),
    (XSD, "Name", Kind::String(r"\i\c*")),
    (XSD, "NCName", Kind::String(r"[\i-[:]][\c-[:]]*")),
    (XSD, "NMTOKEN", Kind::String(r"\c+")),
    (RDF, "PlainLiteral", Kind::Plain),
    (RDF, "langString", Kind::Tagged),
    (XSD, "anyURI", Kind::AnyUri),
    (XSD, "hexBinary", Kind::HexBinary),
    (XSD, "base64Binary", Kind::Base64Binary),
    (RDF, "XMLLiteral", Kind::Xml),
    (XSD, "dateTime", Kind::Time(Calendar::DateTime)),
    (XSD, "dateTimeStamp", Kind::TimeStamp),
    (XSD, "date", Kind::Time(Calendar::Date)),
    (XSD, "time", Kind::Time(Calendar::Clock)),
    (XSD, "gYear", Kind::Time(Calendar::Year)),
    (XSD, "duration", Kind::Duration),
];

/// A datatype of the map, by its place there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Builtin(usize);

impl Builtin {
    pub fn named(iri: &str) -> Option<Self> {
        MAP.iter().position(|&(namespace, name, _)| iri.strip_suffix(name) == Some(namespace)).map(Self)
    }

    fn kind(self) -> Kind {
        MAP[self.0].2
    }

    pub fn family(self) -> Family {
        match self.kind() {
            Kind::Real | Kind::Rational | Kind::Decimal | Kind::Integer(..) => Family::Real,
            Kind::Floating(space) => Family::Floating(space),
            Kind::Boolean | Kind::Xml => Family::WithoutFacets,
            Kind::String(_) => Family::Words(Space::String),
            Kind::Plain | Kind::Tagged => Family::Plain,
            Kind::AnyUri => Family::Words(Space::AnyUri),
            Kind::HexBinary => Family::Words(Space::HexBinary),
            Kind::Base64Binary => Family::Words(Space::Base64Binary),
            Kind::Time(calendar) => Family::Time(calendar),
            Kind::TimeStamp => Family::Time(Calendar::DateTime),
            Kind::Duration => Family::Duration,
        }
    }

    /// The value space, built on first use.
    pub fn values(self) -> &'static ValueSet {
        static SETS: [OnceLock<ValueSet>; MAP.len()] = [const { OnceLock::new() }; MAP.len()];
        SETS[self.0].get_or_init(|| self.build().expect("the patterns of the map are small and well formed"))
    }

    fn build(self) -> Result<ValueSet, DataError> {
        let whole_line = || between(None, None);
        Ok(match self.kind() {
            Kind::Real => lines(REAL, whole_line()),
            Kind::Rational => lines(REAL.into_iter().take(3), whole_line()),
            Kind::Decimal => lines(REAL.into_iter().take(2), whole_line()),
            Kind::Integer(least, greatest) => {
                lines([Space::Integer], between(least, greatest.map(|n| n + 1)))
            }
            Kind::Floating(space) => {
                let infinity = i128::from(infinity(space));
                lines([space], between(Some(-infinity - 1), Some(infinity + 2)))
            }
            Kind::Boolean => lines([Space::Boolean], between(Some(0), Some(2))),
            Kind::String(pattern) => self.family().with_texts(pattern::compile(pattern)?)?,
            Kind::Plain | Kind::AnyUri => self.family().with_texts(pattern::compile(ANY_STRING)?)?,
            Kind::Tagged => tagged(TAG)?,
            Kind::HexBinary => all_words(Space::HexBinary, '\u{FF}')?,
            Kind::Base64Binary => all_words(Space::Base64Binary, '\u{FF}')?,
            Kind::Xml => all_words(Space::Xml, char::MAX)?,
            Kind::Time(calendar) => {
                let keys = if calendar == Calendar::Clock {
                    between(Some(0), Some(DAY.into()))
                } else {
                    whole_line()
                };
                lines(offsets().map(|offset| Space::Time(calendar, offset)), keys)
            }
            Kind::TimeStamp => {
                lines(offsets().skip(1).map(|offset| Space::Time(Calendar::DateTime, offset)), whole_line())
            }
            Kind::Duration => lines([Space::Duration], whole_line()),
        })
    }

    /// The value of a literal of this datatype, or `None` if it is ill-typed. White space around a form that
    /// is not text is ignored, as XML Schema ignores it.
    pub fn parse(self, literal: &LiteralNode) -> Option<Value> {
        let text = &*literal.lexical;
        let trimmed = text.trim_ascii();
        let value = match self.kind() {
            Kind::Real => return None,
            Kind::Rational => number::rational(trimmed)?,
            Kind::Decimal => number::decimal(trimmed)?,
            Kind::Integer(..) => number::integer(trimmed)?,
            Kind::Floating(space) => number::floating(trimmed, space)?,
            Kind::Boolean => match trimmed {
                "false" | "0" => Value::small(Space::Boolean, 0),
                "true" | "1" => Value::small(Space::Boolean, 1),
                _ => return None,
            },
            Kind::String(_) => Value::word(Space::String, text),
            Kind::Plain | Kind::Tagged => Value::tagged(text, literal.language.as_ref()?),
            Kind::AnyUri => Value::word(Space::AnyUri, trimmed),
            Kind::HexBinary => Value::word(Space::HexBinary, &encoding::hex(trimmed)?),
            Kind::Base64Binary => Value::word(Space::Base64Binary, &encoding::base64(trimmed)?),
            Kind::Xml => Value::word(Space::Xml, &encoding::canonical_xml(text)?),
            Kind::Time(calendar) => calendar.parse(trimmed)?,
            Kind::TimeStamp => Calendar::DateTime.parse(trimmed)?,
            Kind::Duration => duration::parse(trimmed)?,
        };
        self.values().contains(&value).then_some(value)
    }
}

/// The keys from `first` up to but without `end`.
fn between(first: Option<i128>, end: Option<i128>) -> Intervals<Cut> {
    let cut = |key| Cut::At(whole(key), Side::Below);
    Intervals::changing_at([first.map_or(Cut::Start, cut)].into_iter().chain(end.map(cut)))
}

fn lines(spaces: impl IntoIterator<Item = Space>, keys: Intervals<Cut>) -> ValueSet {
    ValueSet::of_regions(spaces.into_iter().map(|space| (space, Region::line(space, keys.clone()))))
}

/// All words of `space` over the characters up to `last`.
pub(super) fn all_words(space: Space, last: char) -> Result<ValueSet, DataError> {
    let words = Language::over(characters(&[('\0', last)]), Intervals::changing_at([0]))?;
    Ok(ValueSet::of_regions([(space, Region::words(words))]))
}

/// The strings whose language tag matches the pattern `tags`.
pub(super) fn tagged(tags: &str) -> Result<ValueSet, DataError> {
    let region = Region::tagged(pattern::compile(tags)?, pattern::compile(ANY_STRING)?);
    Ok(ValueSet::of_regions([(Space::Tagged, region)]))
}
