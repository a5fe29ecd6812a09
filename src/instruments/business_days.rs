//! Business days: weekdays that are not holidays.

use jiff::ToSpan;
use jiff::civil::Weekday;

use crate::data::date::Date;

/// So many weekdays that are not holidays later, or earlier if negative.
pub(crate) fn business_days_after(date: Date, days: i32, holidays: &[Date]) -> Date {
    let is_open = |day: &Date| {
        !matches!(day.weekday(), Weekday::Saturday | Weekday::Sunday) && !holidays.contains(day)
    };
    let open = date.series(days.signum().days()).skip(1).filter(is_open);
    open.take(days.unsigned_abs() as usize).last().unwrap_or(date)
}

/// The day itself if it is a business day, and else the next one.
pub(crate) fn following(date: Date, holidays: &[Date]) -> Date {
    business_days_after(date.saturating_sub(1.day()), 1, holidays)
}

/// As [`following`], but back to the business day before rather than into another month.
pub(crate) fn modified_following(date: Date, holidays: &[Date]) -> Date {
    let next = following(date, holidays);
    if next.month() == date.month() { next } else { business_days_after(date, -1, holidays) }
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    #[test]
    fn business_days_pass_weekends_and_holidays() {
        let thursday = date(2024, 3, 28);
        let easter = [date(2024, 3, 29), date(2024, 4, 1)];
        assert_eq!(business_days_after(thursday, 2, &[]), date(2024, 4, 1));
        assert_eq!(business_days_after(thursday, 2, &easter), date(2024, 4, 3));
        assert_eq!(business_days_after(thursday, -4, &[]), date(2024, 3, 22));
        assert_eq!(business_days_after(date(2024, 3, 30), 0, &[]), date(2024, 3, 30));
    }
}
