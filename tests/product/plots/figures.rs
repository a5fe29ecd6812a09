//! The options of every plot, read back from its SVG.

use super::svg;
use crate::support::{YIELDS, refused, run};

const MONTHS: &str = r#"let months = [1, 2, 3, 4, 5, 6].map(|m| `2020-0${m}-01`);"#;
const FIRST_SERIES: &str = r##"stroke="#0072b2""##;
const SHADE: &str = r##"fill="#ececec""##;
const FRAME: &str = r##"stroke="#000000""##;

fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    element.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap()
}

fn texts(picture: &str) -> Vec<&str> {
    picture
        .lines()
        .filter_map(|line| Some(line.strip_suffix("</text>")?.split_once('>')?.1))
        .collect()
}

/// The parts of the first path with this attribute.
fn parts(picture: &str, mark: &str) -> Vec<Vec<(f64, f64)>> {
    let path = attribute(picture.lines().find(|line| line.contains(mark)).unwrap(), "d");
    let point = |text: &str| {
        let (x, y) = text.trim_end_matches("h.01").split_once(',').unwrap();
        (x.parse().unwrap(), y.parse().unwrap())
    };
    path.split('M').skip(1).map(|part| part.split(' ').map(point).collect()).collect()
}

/// The same, as shares of the frame from its bottom left.
fn shares(picture: &str, mark: &str) -> Vec<Vec<(f64, f64)>> {
    let frame = &parts(picture, FRAME)[0];
    let ((left, top), (right, bottom)) = (frame[0], frame[2]);
    let round = |share: f64| (share * 1e3).round() / 1e3;
    let share = |(x, y): (f64, f64)| {
        (round((x - left) / (right - left)), round((bottom - y) / (bottom - top)))
    };
    parts(picture, mark).into_iter().map(|part| part.into_iter().map(share).collect()).collect()
}

#[test]
fn a_figure_has_the_size_that_was_asked_for_in_any_unit() {
    for width in [r#""12.7cm""#, r#""127 mm""#, r#""5in""#, r#""360pt""#, "480"] {
        let picture = svg(&format!(r#"plot(vasicek(), #{{ width: {width}, height: "3in" }})"#));
        assert_eq!(attribute(&picture, "viewBox"), "0 0 360.00 216.00", "{width}");
    }
}

#[test]
fn data_outside_a_range_are_cut_at_the_frame() {
    let picture = svg(
        r#"plot(table(["x", "y"], [[0, 0.0], [2, 20.0], [4, 0.0], [6, 1e9]]), #{ x_range: [0, 4], y_range: [0, 10] })"#,
    );
    let lines = shares(&picture, FIRST_SERIES);
    assert_eq!(lines[0], [(0.0, 0.0), (0.25, 1.0)]);
    assert_eq!(lines[1][..2], [(0.75, 1.0), (1.0, 0.0)]);
    let hidden = run(&format!("{YIELDS} plot(yields, #{{ y_range: [0, 0.05] }}).warnings"));
    assert!(hidden.contains("units of the axis (Percent)"), "{hidden}");
}

#[test]
fn a_missing_month_breaks_the_line_and_its_band() {
    let picture = svg(&format!(
        "{MONTHS} plot(panel(months, #{{ x: [1, 2, (), 4, 5, 6], x_lower: [0, 1, (), 3, 4, 5], x_upper: [2, 3, (), 5, 6, 7] }}))"
    ));
    assert_eq!(parts(&picture, FIRST_SERIES).iter().map(Vec::len).collect::<Vec<_>>(), [2, 3]);
    assert_eq!(parts(&picture, r##"fill="#0072b2""##).len(), 2);
}

#[test]
fn months_and_an_indicator_dated_at_either_end_shade_the_same_days() {
    let ends =
        r#"["2020-01-31", "2020-02-29", "2020-03-31", "2020-04-30", "2020-05-31", "2020-06-30"]"#;
    for shade in [
        r#"["2020-02", "2020-04"]"#,
        r#"[["2020-02-01", "2020-04-30"], ["1990", "1991"]]"#,
        "panel(months, #{ USREC: [0, 1, 1, 1, 0, 0] })",
        &format!("panel({ends}, #{{ USREC: [0, 1, 1, 1, 0, 0] }})"),
    ] {
        let picture = svg(&format!(
            "{MONTHS} plot(panel(months, #{{ x: [1, 2, 3, 4, 5, 6] }}), #{{ shade: {shade} }})"
        ));
        // 31 and 120 of the 152 days from 1 January to 1 June.
        let shaded = shares(&picture, SHADE);
        assert_eq!((shaded.len(), shaded[0][0].0, shaded[0][1].0), (1, 0.204, 0.789), "{shade}");
    }
}

#[test]
fn a_long_label_wraps_and_loses_no_word() {
    let label =
        "The average short rate that investors expected over the following ten years, in real time";
    let picture = svg(&format!(
        r#"plot(yields.select(1), #{{ width: "6cm", labels: #{{ "1y": "{label}" }} }})"#
    ));
    assert!(!picture.contains(label) && texts(&picture).join(" ").contains(label));
}

#[test]
fn print_is_grey_and_gives_each_series_its_own_line() {
    let picture =
        svg(r#"plot(yields.select([1, 2, 3, 5, 10]), #{ style: "print", legend: "none" })"#);
    let series = picture.lines().filter(|line| line.len() > 1000);
    let pens: std::collections::BTreeSet<_> = series.map(|line| line.split(" d=").next()).collect();
    assert_eq!(pens.len(), 5);
    for colour in picture.split("=\"#").skip(1) {
        assert!(colour[..2] == colour[2..4] && colour[..2] == colour[4..6], "{colour:.6}");
    }
}

#[test]
fn restyling_gives_what_the_options_give_at_once() {
    let options = r#"#{ width: "9cm", style: "print", x_range: [2000, ()], note: "Source: H.15" }"#;
    let later = svg(&format!(r#"plot(plot(yields, #{{ title: "Yields" }}), {options})"#));
    assert_eq!(later, svg(&format!(r#"plot(yields, {options} + #{{ title: "Yields" }})"#)));
    assert!(texts(&later).contains(&"Source: H.15") && !texts(&later).contains(&"1998"));
}

#[test]
fn plots_stand_side_by_side_and_share_their_legend() {
    let both = r#"[plot(yields.select(1).between(2000, 2001)), plot(yields.select(1))], #{ title: ["(a)", "(b)"]"#;
    let heights = |picture: &str| {
        ["(a)", "(b)"].map(|title| {
            attribute(picture.lines().find(|l| l.contains(title)).unwrap(), "y").to_owned()
        })
    };
    let picture = svg(&format!("plot({both} }})"));
    assert_eq!(texts(&picture).iter().filter(|text| **text == "1y").count(), 1);
    let ([a, b], [above, below]) =
        (heights(&picture), heights(&svg(&format!("plot({both}, charts_per_row: 1 }})"))));
    assert!(a == b && above != below);
}

#[test]
fn overlapping_bands_get_a_chart_each() {
    let charts = |distance: f64, options: &str| {
        let picture = svg(&format!(
            r#"{MONTHS} let columns = #{{}};
            for (name, k) in ["a", "b", "c"] {{
                for edge in [["", 0], ["_lower", -1], ["_upper", 1]] {{
                    columns[name + edge[0]] = months.map(|month| k * {distance:?} + edge[1]);
                }}
            }}
            plot(panel(months, columns), #{{ y_label: "Unit", {options} }})"#
        ));
        texts(&picture).iter().filter(|text| **text == "Unit").count()
    };
    assert_eq!([charts(0.1, ""), charts(5.0, "")], [3, 1]);
    assert_eq!([charts(0.1, "bands: true"), charts(0.1, r#"bands: "b""#)], [1, 1]);
}

#[test]
fn no_legend_or_axis_shows_a_name_from_the_code() {
    let picture = svg(
        "let filtered = afns().filter(yields.between(2000, 2001));
        plot([plot(filtered.term_premium(5)), plot(afns().simulate(#{ periods: 12 })), plot(afns().loadings([1, 5])),
            plot(table([\"time_to_default\", \"expected_loss\"], [[1, 0.1], [2, 0.2]]))])",
    );
    let texts = texts(&picture);
    assert!(
        !texts
            .iter()
            .any(|text| text.contains('_') || text.contains("riskfree") || *text == "Value"),
        "{texts:?}"
    );
    assert!(
        ["Expected short rate", "Time to default", "Expected loss"]
            .iter()
            .all(|text| texts.contains(text))
    );
}

#[test]
fn mistakes_get_a_clear_error() {
    for (options, cause) in [
        ("width: 12", "a bare number counts pixels"),
        (r#"height: "7 feet""#, "`height`: `7 feet` is not a length"),
        ("y_range: [5, 1]", "first end must lie below"),
        ("y_range: 5", "expected an array"),
        ("x_range: [1, 5]", "the horizontal axis holds dates"),
        (r#"shade: ["2009-06", "2007-12"]"#, "must not come after"),
        (r#"shade: [["2007-13", "2009"]]"#, "`2007-13` is not a date"),
        ("shade: yields.select(1)", "only zeros and ones"),
        (r#"labels: #{ "11y": "x" }"#, "unknown series `11y`"),
        (r#"style: "grey""#, "screen, print"),
        (r#"colours: "red""#, "not a colour"),
        (r#"title: ["a", "b"]"#, "the plot has 1 chart"),
        (r#"font: "No such font""#, "unknown installed font"),
        ("z_range: [0, 1]", "heat_map"),
    ] {
        refused(&format!("{YIELDS} plot(yields, #{{ {options} }})"), cause);
    }
    refused(&format!("{YIELDS} plot([yields, yields])"), "plot([plot(a), plot(b)])");
    refused(r#"plot(vasicek(), #{ shade: ["2001-01", "2002-01"] })"#, "holds numbers");
}
