//! A script that was written before a name became native keeps its meaning.

use crate::support::{YIELDS, refused, run};

#[test]
fn variables_and_functions_keep_their_names() {
    run(&format!(
        r#"fn normal(x, y) {{ x + y }}
        fn matrix(x) {{ 2 * x }}
        fn gamma(x) {{ x - 1 }}
        fn trace(x) {{ "mine" }}
        fn acm(x) {{ "mine" }}
        fn append(a, b) {{ "mine" }}
        {YIELDS}
        let beta = 3; let vector = [1, 2]; let identity = |x| x;
        assert([normal(1, 2), beta.normal(2), matrix(4), beta.matrix(), beta.gamma()] == [3, 5, 8, 6, 2]);
        assert([beta.trace(), yields.acm(), yields.append(yields)] == ["mine", "mine", "mine"]);
        assert(vector.map(matrix) == [2, 4] && vector.map(Fn("gamma")) == [0, 1] && identity.call(beta) == 3);
        assert(identity(2).trace() == 2 && gamma(2, 3).mean == 6 && vector(vector).rows == 2);"#
    ));
}

#[test]
fn the_library_keeps_the_native_ones() {
    let code = "fn matrix(x) { 1 } fn hstack(x) { 1 } fn components(x, k) { 1 }";
    run(&format!("{code} {} acm(curve, #{{ factors: 3 }}).lambda1.trace()", super::acm::SIMULATED));
}

#[test]
fn a_failing_function_runs_once_and_a_released_name_stays_native() {
    refused("fn ones(n) { throw `mine ${n}`; } let n = 2; n.ones()", "mine 2");
    assert_eq!(run("fn mean(x) { 0 } [1, 3].mean()"), "2.0");
}
