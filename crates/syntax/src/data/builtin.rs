//! The datatype map: each built-in datatype with its values and its lexical forms.

use std::sync::OnceLock;

use super::calendar::Calendar;
use super::intervals::{Cut, Intervals, Side};
use super::language::{Language, characters};
use super::number::{self, REAL, infinity};
use super::region::Region;
use super::time::offsets;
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

/// How a datatype gets its values and its lexical forms.
#[derive(Clone, Copy, Debug)]
enum Shape {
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
    DayTimeDuration,
    YearMonthDuration,
}

const fn signed(bits: u32) -> Shape {
    Shape::Integer(Some(-(1 << (bits - 1))), Some((1 << (bits - 1)) - 1))
}

const fn unsigned(bits: u32) -> Shape {
    Shape::Integer(Some(0), Some((1 << bits) - 1))
}

const MAP: &[(&str, &str, Shape)] = &[
    (XSD, "string", Shape::String(ANY_STRING)),
    (XSD, "integer", Shape::Integer(None, None)),
    (XSD, "decimal", Shape::Decimal),
    (OWL, "rational", Shape::Rational),
    (OWL, "real", Shape::Real),
    (XSD, "nonNegativeInteger", Shape::Integer(Some(0), None)),
    (XSD, "positiveInteger", Shape::Integer(Some(1), None)),
    (XSD, "nonPositiveInteger", Shape::Integer(None, Some(0))),
    (XSD, "negativeInteger", Shape::Integer(None, Some(-1))),
    (XSD, "long", signed(64)),
    (XSD, "int", signed(32)),
    (XSD, "short", signed(16)),
    (XSD, "byte", signed(8)),
    (XSD, "unsignedLong", unsigned(64)),
    (XSD, "unsignedInt", unsigned(32)),
    (XSD, "unsignedShort", unsigned(16)),
    (XSD, "unsignedByte", unsigned(8)),
    (XSD, "float", Shape::Floating(Space::Float)),
    (XSD, "double", Shape::Floating(Space::Double)),
    (XSD, "boolean", Shape::Boolean),
    (XSD, "normalizedString", Shape::String(r"[^\t\n\r]*")),
    (XSD, "token", Shape::String(r"(\S+( \S+)*)?")),
    (XSD, "language", Shape::String("[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*")),
    (XSD, "Name", Shape::String(r"\i\c*")),
    (XSD, "NCName", Shape::String(r"[\i-[:]][\c-[:]]*")),
    (XSD, "NMTOKEN", Shape::String(r"\c+")),
    (RDF, "PlainLiteral", Shape::Plain),
    (RDF, "langString", Shape::Tagged),
    (XSD, "anyURI", Shape::AnyUri),
    (XSD, "hexBinary", Shape::HexBinary),
    (XSD, "base64Binary", Shape::Base64Binary),
    (RDF, "XMLLiteral", Shape::Xml),
    (XSD, "dateTime", Shape::Time(Calendar::DateTime)),
    (XSD, "dateTimeStamp", Shape::TimeStamp),
    (XSD, "date", Shape::Time(Calendar::Date)),
    (XSD, "time", Shape::Time(Calendar::Clock)),
    (XSD, "gYear", Shape::Time(Calendar::Year)),
    (XSD, "gYearMonth", Shape::Time(Calendar::YearMonth)),
    (XSD, "gMonth", Shape::Time(Calendar::Month)),
    (XSD, "gMonthDay", Shape::Time(Calendar::MonthDay)),
    (XSD, "gDay", Shape::Time(Calendar::Day)),
    (XSD, "duration", Shape::Duration),
    (XSD, "dayTimeDuration", Shape::DayTimeDuration),
    (XSD, "yearMonthDuration", Shape::YearMonthDuration),
];

/// A datatype of the map, by its place there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Builtin(usize);

impl Builtin {
    pub fn named(iri: &str) -> Option<Self> {
        MAP.iter().position(|&(namespace, name, _)| iri.strip_suffix(name) == Some(namespace)).map(Self)
    }

    fn shape(self) -> Shape {
        MAP[self.0].2
    }

    pub fn family(self) -> Family {
        match self.shape() {
            Shape::Real | Shape::Rational | Shape::Decimal | Shape::Integer(..) => Family::Real,
            Shape::Floating(space) => Family::Floating(space),
            Shape::Boolean | Shape::Xml => Family::WithoutFacets,
            Shape::String(_) => Family::Words(Space::String),
            Shape::Plain | Shape::Tagged => Family::Plain,
            Shape::AnyUri => Family::Words(Space::AnyUri),
            Shape::HexBinary => Family::Words(Space::HexBinary),
            Shape::Base64Binary => Family::Words(Space::Base64Binary),
            Shape::Time(calendar) => Family::Time(calendar),
            Shape::TimeStamp => Family::Time(Calendar::DateTime),
            Shape::Duration | Shape::DayTimeDuration | Shape::YearMonthDuration => Family::Duration,
        }
    }

    /// The value space, built on first use.
    pub fn values(self) -> &'static ValueSet {
        static SETS: [OnceLock<ValueSet>; MAP.len()] = [const { OnceLock::new() }; MAP.len()];
        SETS[self.0].get_or_init(|| self.build().expect("the patterns of the map are small and well formed"))
    }

    fn build(self) -> Result<ValueSet, DataError> {
        let whole_line = || between(None, None);
        Ok(match self.shape() {
            Shape::Real => lines(REAL, whole_line()),
            Shape::Rational => lines(REAL.into_iter().take(3), whole_line()),
            Shape::Decimal => lines(REAL.into_iter().take(2), whole_line()),
            Shape::Integer(least, greatest) => {
                lines([Space::Integer], between(least, greatest.map(|n| n + 1)))
            }
            Shape::Floating(space) => {
                let infinity = i128::from(infinity(space));
                lines([space], between(Some(-infinity - 1), Some(infinity + 2)))
            }
            Shape::Boolean => lines([Space::Boolean], between(Some(0), Some(2))),
            Shape::String(pattern) => self.family().with_texts(pattern::compile(pattern)?)?,
            Shape::Plain | Shape::AnyUri => self.family().with_texts(pattern::compile(ANY_STRING)?)?,
            Shape::Tagged => tagged(TAG)?,
            Shape::HexBinary => all_words(Space::HexBinary, '\u{FF}')?,
            Shape::Base64Binary => all_words(Space::Base64Binary, '\u{FF}')?,
            Shape::Xml => all_words(Space::Xml, char::MAX)?,
            Shape::Time(calendar) => {
                let keys = calendar.keys();
                lines(offsets().map(|offset| Space::Time(calendar, offset)), keys)
            }
            Shape::TimeStamp => {
                lines(offsets().skip(1).map(|offset| Space::Time(Calendar::DateTime, offset)), whole_line())
            }
            Shape::Duration => lines(duration::SPACES, whole_line()),
            Shape::DayTimeDuration => lines(duration::SPACES, duration::without_months()),
            Shape::YearMonthDuration => lines([Space::Months], whole_line()),
        })
    }

    /// The value of a literal of this datatype, or `None` if it is ill-typed. White space around a form that
    /// is not text is ignored, as XML Schema ignores it.
    pub fn parse(self, literal: &LiteralNode) -> Option<Value> {
        let text = &*literal.lexical;
        let trimmed = text.trim_ascii();
        let value = match self.shape() {
            Shape::Real => return None,
            Shape::Rational => number::rational(trimmed)?,
            Shape::Decimal => number::decimal(trimmed)?,
            Shape::Integer(..) => number::integer(trimmed)?,
            Shape::Floating(space) => number::floating(trimmed, space)?,
            Shape::Boolean => match trimmed {
                "false" | "0" => Value::small(Space::Boolean, 0),
                "true" | "1" => Value::small(Space::Boolean, 1),
                _ => return None,
            },
            Shape::String(_) => Value::word(Space::String, text),
            Shape::Plain | Shape::Tagged => Value::tagged(text, literal.language.as_ref()?),
            Shape::AnyUri => Value::word(Space::AnyUri, trimmed),
            Shape::HexBinary => Value::word(Space::HexBinary, &encoding::hex(trimmed)?),
            Shape::Base64Binary => Value::word(Space::Base64Binary, &encoding::base64(trimmed)?),
            Shape::Xml => Value::word(Space::Xml, &encoding::canonical_xml(text)?),
            Shape::Time(calendar) => calendar.parse(trimmed)?,
            Shape::TimeStamp => Calendar::DateTime.parse(trimmed)?,
            Shape::DayTimeDuration if trimmed.split('T').next()?.contains(['Y', 'M']) => return None,
            Shape::YearMonthDuration if trimmed.contains(['D', 'T']) => return None,
            Shape::Duration | Shape::DayTimeDuration | Shape::YearMonthDuration => duration::parse(trimmed)?,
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
