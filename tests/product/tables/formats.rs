//! HTML, and the options of LaTeX.

use super::{AWKWARD, FITS};
use crate::support::{Folder, refused, run};

#[test]
fn a_page_has_no_markup_of_a_user() {
    let folder = Folder::new();
    let fragment = run(&format!(
        r#"{FITS} let text = {AWKWARD};
        let model = vasicek().named(text).credit(text, param(text, 0));
        let all = side_by_side(free, #{{ names: text, title: text, symbols: #{{ kappa: "text{{<b>}}" }} }});
        let parts = [all, model, model.equations(), table([text], [[text]], #{{ title: text }})];
        save(parts, {});
        save(parts, {});
        parts.map(|part| to_html(part)).reduce(|sum, html| sum + html, "")"#,
        folder.literal("t.html"),
        folder.literal("t.md")
    ));
    for text in [fragment, folder.read("t.html"), folder.read("t.md")] {
        assert!(text.contains("&lt;b&gt;&amp;amp;&lt;/b&gt;"), "{text}");
        assert!(!text.contains("<b>&amp;") && !text.contains("{<b>"), "{text}");
    }
}

#[test]
fn the_html_of_a_result_says_all_that_it_prints() {
    let html = run(&format!("{FITS} to_html(free)"));
    assert_eq!(html.matches("<table").count(), 2);
    assert!(html.contains("Log-likelihood") && html.contains(">kappa</td>") && !html.contains('─'));
    let long =
        run(r#"let rows = []; for i in 0..500 { rows.push([i]); } to_html(table(["i"], rows))"#);
    assert!(long.matches("<tr").count() == 22 && long.contains("rows in all"), "{long}");
}

#[test]
fn a_paged_table_keeps_every_cell() {
    let panel = r#"let p = sample_data("treasury_par_monthly").between("2000", "2004");
        p = p.join([p.prefix("long_name")]);"#;
    let whole = run(&format!("{panel} to_latex(p)"));
    let paged =
        run(&format!("{panel} to_latex(p, #{{ paged: true, booktabs: true, label: \"tab:p\" }})"));
    let numbers = |latex: &str| {
        let mut all: Vec<String> = latex.split('$').skip(1).step_by(2).map(Into::into).collect();
        all.sort();
        all
    };
    assert_eq!(numbers(&whole), numbers(&paged));
    assert_eq!(whole.matches("\\begin{table}").count(), 1);
    assert!(paged.matches("(continued)").count() >= 3 && !paged.contains("\\hline"));
    assert_eq!(paged.matches("\\label{tab:p}").count(), 1);
}

#[test]
fn a_refusal_leaves_the_old_file() {
    let folder = Folder::new();
    for (value, name, options, cause) in [
        ("vasicek()", "t.md", "booktabs: true", "`booktabs` is for .tex"),
        ("vasicek()", "t.csv", "symbols: true", "`symbols` is for"),
        ("vasicek()", "t.tex", "label: \"a}b\"", "`label` takes"),
        ("[vasicek(), vasicek().equations()]", "t.xlsx", "", "equations save as"),
        ("{ let s = \"\"; s.pad(40000, 'x'); [s] }", "t.xlsx", "", "cannot hold"),
    ] {
        refused(&format!("save({value}, {}, #{{ {options} }})", folder.write(name, "old")), cause);
        assert_eq!(folder.read(name), "old");
    }
}
