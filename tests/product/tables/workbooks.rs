//! Excel files, read back by our reader and cell by cell.

use calamine::{Data, Reader, Xlsx, open_workbook};
use proptest::prelude::*;

use super::{AWKWARD, FITS};
use crate::support::{Folder, number, run, seeded};

/// The rows of a sheet, which must have no formula.
pub(super) fn cells(folder: &Folder, name: &str, sheet: usize) -> Vec<Vec<Data>> {
    let mut book: Xlsx<_> = open_workbook(folder.root().join(name)).unwrap();
    let name = book.sheet_names()[sheet].clone();
    assert!(book.worksheet_formula(&name).unwrap().is_empty());
    book.worksheet_range(&name).unwrap().rows().map(<[_]>::to_vec).collect()
}

#[test]
fn numbers_are_numbers_dates_are_dates_and_text_is_text() {
    let folder = Folder::new();
    let error = number(&format!(
        r#"{FITS} let text = {AWKWARD};
        save([side_by_side(free, #{{ names: text }}), yields, matrix([[0.1, 1 / 3]])], {});
        free.errors.kappa"#,
        folder.literal("t.xlsx")
    ));
    let [estimates, panel, matrix] = [0, 1, 2].map(|sheet| cells(&folder, "t.xlsx", sheet));
    assert_eq!(estimates[1][1], Data::String(run(AWKWARD)));
    assert_eq!(
        [&estimates[2][0], &estimates[3][1]],
        [&Data::String("κ".into()), &Data::Float(error)]
    );
    assert_eq!(panel[0][1], Data::String("1y (%)".into()));
    assert!(matches!(&panel[1][0], Data::DateTime(date) if date.to_ymd_hms_milli().0 == 1995));
    assert_eq!(matrix[2][2], Data::Float(1.0 / 3.0));
}

#[test]
fn a_panel_with_warnings_reads_back_and_keeps_them() {
    let folder = Folder::new();
    run(&format!(
        r#"{FITS} let factors = vasicek().fit(yields, #{{ starts: 1, max_iterations: 1 }}).factors;
        save(factors, {0});
        assert_close(read_panel({0}).column("r"), factors.column("r"), 1e-15);"#,
        folder.literal("p.xlsx")
    ));
    assert!(format!("{:?}", cells(&folder, "p.xlsx", 1)).contains("NOT CONVERGED"));
}

const NAMES: [&str; 9] = ["3m", "10y", "BBB_5y", "TAU1", "year", "12", "=x", "a, \"b\"", "x (bp)"];

/// In one unit or another, these are codes for a missing value, or too small or large for a rate.
#[rustfmt::skip]
const VALUES: [&str; 11] = [
    "()", "-0.0099", "-0.009999", "-0.99", "-99.0", "9999.0", "1.5", "0.1 + 0.2", "1 / 30", "1e-20", "20240105.0",
];

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_panel_reads_back_in_its_units(
        names in prop::sample::subsequence(NAMES.to_vec(), 1..5),
        values in prop::collection::vec(prop::sample::select(VALUES.to_vec()), 8),
        units in prop::sample::select(vec!["percent", "bp", "raw"]),
        first in prop::sample::select(vec!["2024-01-05", "1871-01-31", "1900-02-28"]),
    ) {
        let column = |(name, own): (&&str, &[&str])| format!("{name:?}: [{}, {}, 0.01]", own[0], own[1]);
        let columns: Vec<String> = names.iter().zip(values.chunks(2)).map(column).collect();
        let folder = Folder::new();
        run(&format!(
            r#"let p = panel(["{first}", "2024-01-12", "2024-01-19"], #{{ {} }}, #{{ units: "{units}" }});
            save(p, {1});
            let back = read_panel({1});
            assert(`${{back}}` == `${{p}}`, `${{back}}`);
            for name in p.columns {{
                for (value, row) in p.column(name) {{
                    let again = back.column(name)[row];
                    assert(if value == () {{ again == () }} else {{ abs(again / value - 1) < 1e-15 }});
                }}
            }}"#,
            columns.join(", "),
            folder.literal("p.xlsx")
        ));
    }
}
