//! Where a line is broken, because the data have a gap.

/// In seconds.
pub(super) const DAY: f64 = 86_400.0;

/// Missing values make a gap where they leave a step this many times a short one. A quarterly
/// series in a monthly panel has none.
const MISSING: f64 = 1.6;
/// Nor has a daily series that lacks only its holidays.
const HOLIDAYS: f64 = 6.0 * DAY;
/// Dates that are absent altogether make a gap where the step is this many times the usual one.
const ABSENT: f64 = 8.0;

/// The stretches without a gap, of points in ascending order. `read` gives a point's position, and
/// whether it has a value.
pub(super) fn pieces<P: Copy>(
    points: &[P],
    is_dated: bool,
    read: impl Fn(&P) -> (f64, bool),
) -> Vec<Vec<P>> {
    let present: Vec<usize> = (0..points.len()).filter(|&k| read(&points[k]).1).collect();
    let steps: Vec<f64> =
        present.array_windows().map(|&[a, b]| read(&points[b]).0 - read(&points[a]).0).collect();
    let mut sorted = steps.clone();
    sorted.sort_by(f64::total_cmp);
    // The short step stays that of the data's frequency, even if most steps skip a value.
    let [short, usual] = [4, 2].map(|n| sorted.get(sorted.len() / n).copied().unwrap_or_default());
    // A monthly stretch of a series that later turns daily.
    let is_regular = |k: usize| {
        let mut runs = steps[k.saturating_sub(2)..steps.len().min(k + 3)].windows(3);
        runs.any(|run| run.iter().all(|step| (step / steps[k] - 1.0).abs() < 0.2))
    };
    let is_gap = |k: usize| {
        let skips = present[k + 1] > present[k] + 1 && steps[k] > MISSING * short;
        match is_dated {
            true => (skips && steps[k] > HOLIDAYS || steps[k] > ABSENT * usual) && !is_regular(k),
            false => skips,
        }
    };
    let order: Vec<usize> = (0..present.len()).collect();
    let runs = order.chunk_by(|&k, _| !is_gap(k));
    runs.map(|run| run.iter().map(|&k| points[present[k]]).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lengths(days: impl Iterator<Item = i32>, is_missing: fn(i32) -> bool) -> Vec<usize> {
        let days: Vec<i32> = days.collect();
        let found = pieces(&days, true, |&day| (f64::from(day) * DAY, !is_missing(day)));
        found.iter().map(Vec::len).collect()
    }

    #[test]
    fn a_missing_month_is_a_gap_but_a_holiday_or_a_lower_frequency_is_not() {
        let months = || (0..12).map(|month| 30 * month);
        assert_eq!(lengths(months(), |day| day == 90), [3, 8]);
        assert_eq!(lengths(months().take(6), |day| day == 60 || day == 120), [2, 1, 1]);
        assert_eq!(lengths(months(), |day| day % 90 != 0), [4]);
        assert_eq!(lengths(0..30, |day| day == 10 || day == 11), [28]);
        assert_eq!(lengths((0..20).chain(100..120), |_| false), [20, 20]);
        assert_eq!(lengths(months().chain(360..400), |_| false), [52]);
    }
}
