//! Any data value as three words, whether or not a literal denotes it: its space, a detail, and its key or text.

use num_rational::BigRational;

use super::Value;
use super::calendar::Calendar;
use super::time::offsets;
use super::value::Space;
use crate::Terms;

const LINES: [(&str, Space); 10] = [
    ("integer", Space::Integer),
    ("decimal", Space::Decimal),
    ("fraction", Space::Fraction),
    ("irrational", Space::Irrational),
    ("float", Space::Float),
    ("double", Space::Double),
    ("boolean", Space::Boolean),
    ("months", Space::Months),
    ("duration", Space::Duration),
    ("other", Space::Outside),
];

const WORDS: [(&str, Space); 6] = [
    ("string", Space::String),
    ("tagged", Space::Tagged),
    ("anyURI", Space::AnyUri),
    ("hexBinary", Space::HexBinary),
    ("base64Binary", Space::Base64Binary),
    ("XMLLiteral", Space::Xml),
];

const CALENDARS: [(&str, Calendar); 8] = [
    ("dateTime", Calendar::DateTime),
    ("time", Calendar::Clock),
    ("date", Calendar::Date),
    ("gYear", Calendar::Year),
    ("gYearMonth", Calendar::YearMonth),
    ("gMonth", Calendar::Month),
    ("gMonthDay", Calendar::MonthDay),
    ("gDay", Calendar::Day),
];

fn name_of<T: PartialEq>(table: &[(&'static str, T)], item: T) -> Option<&'static str> {
    table.iter().find(|entry| entry.1 == item).map(|entry| entry.0)
}

fn named<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
}

impl Value {
    /// The words for this value. The detail is a timezone offset in minutes, a language tag, the IRI of an unknown
    /// datatype, or empty.
    pub fn spell(&self, terms: &Terms) -> [String; 3] {
        let (space, detail) = match self.space {
            Space::Time(calendar, offset) => {
                (name_of(&CALENDARS, calendar), offset.map(|minutes| minutes.to_string()))
            }
            Space::Unknown(datatype) => (None, Some(terms[datatype].to_string())),
            space => (name_of(&LINES, space).or(name_of(&WORDS, space)), self.tag().map(String::from)),
        };
        let datum =
            self.key().map_or_else(|| self.text().unwrap_or_default().to_string(), |key| key.to_string());
        [space.unwrap_or("unknown").to_string(), detail.unwrap_or_default(), datum]
    }

    /// The value that [`Self::spell`] gives these words, if there is one.
    pub fn spelt(terms: &Terms, [space, detail, datum]: [&str; 3]) -> Option<Self> {
        let space = match (space, named(&WORDS, space), named(&CALENDARS, space)) {
            ("unknown", ..) => return Some(Self::word(Space::Unknown(terms.datatypes.find(detail)?), datum)),
            (_, Some(Space::Tagged), _) => return Some(Self::tagged(datum, detail)),
            (_, Some(words), _) => return Some(Self::word(words, datum)),
            (.., Some(calendar)) => {
                let offset = if detail.is_empty() { None } else { Some(detail.parse().ok()?) };
                Space::Time(calendar, offsets().find(|&known| known == offset)?)
            }
            _ => named(&LINES, space)?,
        };
        let key: BigRational = datum.parse().ok()?;
        (key.is_integer() || !space.is_discrete()).then(|| Self::at(space, key))
    }
}
