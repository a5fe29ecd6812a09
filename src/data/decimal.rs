//! Changes of unit done on the decimal digits, so that 4.06 percent is exactly the number 0.0406
//! and a saved file reads back bit for bit.

/// The shortest text of `value` times ten to the power `places`.
pub(crate) fn shifted_text(value: f64, places: i32) -> String {
    let scientific = format!("{:e}", value.abs());
    let Some((mantissa, exponent)) = scientific.split_once('e') else { return value.to_string() };
    let digits = mantissa.replace('.', "");
    let whole = exponent.parse::<i32>().unwrap_or_default() + places + 1;
    let size = match whole {
        _ if value == 0.0 => "0".to_owned(),
        -8..=0 => format!("0.{}{digits}", "0".repeat(whole.unsigned_abs() as usize)),
        1..=20 => match digits.split_at_checked(whole as usize) {
            Some((before, after)) if !after.is_empty() => format!("{before}.{after}"),
            _ => format!("{digits:0<width$}", width = whole as usize),
        },
        _ => format!("{mantissa}e{}", whole - 1),
    };
    if value < 0.0 { format!("-{size}") } else { size }
}

/// The number that plain `text` spells, times ten to the power `places`. `text` is used as scratch.
pub(crate) fn parse_shifted(text: &mut String, places: i32) -> Option<f64> {
    use std::fmt::Write;
    if places != 0 {
        let marker = text.find(['e', 'E']);
        let exponent = marker.map_or(Some(0), |at| text[at + 1..].parse::<i32>().ok())?;
        text.truncate(marker.unwrap_or(text.len()));
        write!(text, "e{}", exponent.checked_add(places)?).ok()?;
    }
    text.parse::<f64>().ok().filter(|value| value.is_finite())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn digits_move_without_rounding_error() {
        let texts = [0.0406, -0.07, 12.0, 0.0, 3e-5, 1e-20].map(|value| shifted_text(value, 2));
        assert_eq!(texts, ["4.06", "-7", "1200", "0", "0.003", "1e-18"]);
    }

    proptest! {
        #![proptest_config(seeded(2000))]
        #[test]
        fn text_reads_back_exactly(small in -1.0..1.0f64, any in prop::num::f64::NORMAL, places in 0..5) {
            for value in [small, any] {
                prop_assert_eq!(parse_shifted(&mut shifted_text(value, places), -places), Some(value));
            }
        }
    }
}
