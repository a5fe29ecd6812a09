//! The messages that common mistakes get.

use crate::support::{YIELDS, failure};

#[test]
fn common_mistakes() {
    let mistakes = [
        "afns(#{ kq: \"full\" })",
        "afns(#{ kp: \"ful\" })",
        "afns(#{ kp: \"* 0; 0 *\" })",
        "afns(#{ kp: \"* 0 0; * *; 0 0 *\" })",
        "afns(#{ kp: [[1, 0, 0], [0, 1, 0]] })",
        "afns().at(#{ lamda: 0.5 })",
        "afns().fix(#{ lambda: -1 })",
        "afns().fti(yields)",
        "afns().fit()",
        "afns().fit(\"yields.csv\")",
        "afns().fit(yields, #{ start: 1 })",
        "afns().fit(yields.between(\"2090\", \"2091\"))",
        "afns().fit(yields.between(\"1999\", \"1999\"))",
        "afns().at(#{ kp11: -0.1 }).fit(yields)",
        "afns().noise(\"riskfree\", 0).fit(yields)",
        "yields.select([\"4y\"])",
        "yields.value(\"1999-01-15\", \"5y\")",
        "yields.colums",
    ];
    let errors = mistakes.map(|mistake| failure(&format!("{YIELDS}\n{mistake}")));
    insta::assert_snapshot!(errors.join("\n\n"));
}

#[test]
fn wrong_names_and_arguments() {
    let mistakes = [
        "anfs()",
        "afns",
        "yeilds.rows",
        "yields.rows()",
        "yields.summary",
        "yields.sumary",
        "yields.between(1995.5, 2000)",
        "yields.between(\"1995\")",
        "yields.fit(afns())",
        "plot(5)",
        "sqrt(\"2\")",
        "[1].pussh(2)",
        "\"text\".trim(1)",
        "afns(\"full\")",
        "cir_classes()",
        "let model = afns(); model.params.lamda",
        "let fit = vasicek().fit(yields, #{ starts: 1 }); fit.zero_yield(5, fit.state)",
        "fit_in_stages(vasicek(), #{ riskfree: yields }, #{ starts: \"one\" })",
        "fn mine(k) {\n    afns(#{ kp: k })\n}\nmine(\"ful\")",
    ];
    let errors = mistakes.map(|mistake| failure(&format!("{YIELDS}\n{mistake}")));
    insta::assert_snapshot!(errors.join("\n\n"));
}

#[test]
fn habits_from_other_languages() {
    let mistakes = [
        "x = 1",
        "x <- 1",
        "let x = 1\nlet y = 2",
        "# a comment",
        "read_panel('yields.csv')",
        "read_csv(\"yields.csv\")",
        "afns(kp = \"full\")",
        "afns({ kp: \"full\" })",
        "true and false",
        "def f(x): return x",
        "[1, 2] * 2",
        "[1, 2][2]",
        "let x = [1, 2]; x(1)",
        "let f = |x| x; f(1)",
        "let rate = 0.04; fn f(t) { rate * t } f(1)",
        "for key in #{ a: 1 } {}",
        "afns().convexity(False)",
    ];
    insta::assert_snapshot!(mistakes.map(failure).join("\n\n"));
}
