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
