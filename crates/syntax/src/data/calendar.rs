//! The kinds of date and time, and what their values count.

/// A kind of date or time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Calendar {
    DateTime,
    /// The times of day zero.
    Clock,
    Date,
    Year,
    YearMonth,
    /// The months of a leap year.
    Month,
    /// The days of a leap year.
    MonthDay,
    /// The days of its December.
    Day,
}

/// What the keys of a calendar count, from the start of the year zero.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Second,
    Day,
    /// Periods of this many months.
    Months(u8),
}

impl Calendar {
    /// What its keys count.
    pub fn unit(self) -> Unit {
        match self {
            Self::DateTime | Self::Clock => Unit::Second,
            Self::Date | Self::MonthDay | Self::Day => Unit::Day,
            Self::YearMonth | Self::Month => Unit::Months(1),
            Self::Year => Unit::Months(12),
        }
    }
}
