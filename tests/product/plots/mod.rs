mod figures;
mod files;

use crate::support::{Folder, YIELDS, refused, run};

pub fn svg(code: &str) -> String {
    let folder = Folder::new();
    run(&format!("{YIELDS} save({{ {code} }}, {})", folder.literal("plot.svg")));
    folder.read("plot.svg")
}

#[test]
fn a_fit_shows_four_views_with_dates_units_and_legends() {
    let picture = svg("plot(afns().fit(yields, #{ starts: 1 }))");
    for text in [
        "Filtered factors",
        "Data and fit",
        "Residuals",
        "Factor loadings",
        ">2000<",
        ">Percent<",
        ">Basis points<",
        ">Curvature<",
        ">10y<",
    ] {
        assert!(picture.contains(text), "{text}");
    }
}

#[test]
fn curves_are_drawn_against_maturity() {
    let plots = [
        r#"plot(yields, #{ dates: ["1995-01-01", "2003-06-01"] })"#,
        "plot(vasicek(), #{ state: #{ r: 0.02 }, max_maturity: 30 })",
        "plot(yields.principal_components())",
    ];
    plots.iter().for_each(|plot| assert!(svg(plot).contains("Maturity (years)"), "{plot}"));
}

#[test]
fn names_are_not_markup() {
    let picture = svg(
        r#"plot(yields.select(1).rename(#{ "1y": "<a>&$x_1$\u0007" }), #{ title: "<script>" })"#,
    );
    assert!(
        picture.contains("&lt;a&gt;&amp;$x_1$")
            && !picture.contains("<script>")
            && !picture.contains('\u{7}')
    );
}

#[test]
fn a_plot_prints_as_text_and_saves_as_png() {
    let text = run(&format!("{YIELDS} plot(yields.select([1, 10]))"));
    assert!(
        text.contains("2000")
            && text.contains("10y")
            && text.contains(|c| ('\u{2801}'..='\u{28ff}').contains(&c))
    );
    let folder = Folder::new();
    run(&format!("{YIELDS} save(plot(yields), {})", folder.literal("plot.png")));
    assert!(std::fs::read(folder.root().join("plot.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn degenerate_data_plot_or_are_refused() {
    for values in ["[0, 0]", "[1, ()]", "[1e90, 1e90]", "[1e-300, 2e-300]"] {
        assert!(
            !svg(&format!(r#"plot(panel(["2024-01-01", "2024-01-02"], #{{ x: {values} }}))"#))
                .contains("NaN")
        );
    }
    refused(r#"plot(panel(["2024-01-01"], #{ x: [()] }))"#, "no number to plot");
    refused(r#"plot(table(["name", "x"], [["a", 1]]))"#, "first column");
}
