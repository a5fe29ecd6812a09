//! Probability laws, against SciPy and against their own draws.

use crate::support::{Folder, known_figures, refused, run};

#[test]
fn the_laws_agree_with_scipy() {
    let figures = known_figures("laws.json");
    let mut code = "fn agree(found, known, what) {
        for (x, k) in known { assert(x == found[k] || abs(found[k] / x - 1) < 1e-8, `${what}: ${found} for ${known}`); }
    }"
    .to_owned();
    for case in figures["laws"].as_array().unwrap() {
        let (name, x) = (&case["law"], &case["x"]);
        let moments = case["moments"].to_string().replace("null", "()");
        code += &format!(
            "let law = {}; agree([law.mean, law.sd], {moments}, {name});",
            name.as_str().unwrap()
        );
        code += &format!("agree(law.quantile({}), {x}, {name});", figures["probabilities"]);
        for curve in ["density", "cdf", "survival"] {
            code += &format!("agree(law.{curve}({x}), {}, {name} + \" {curve}\");\n", case[curve]);
        }
    }
    run(&code);
}

#[test]
fn far_tails_and_edges_keep_their_digits() {
    run("assert_close(normal().survival(30) / 4.906713927148187e-198, 1, 1e-12);
        assert_close(normal().quantile(1e-300), -37.0470962993612, 1e-12);
        assert_close(student_t(1).cdf(1e-9) - 0.5, 1e-9 / PI(), 1e-16);
        assert_close(chi_squared(2).survival(200) / exp(-100), 1, 1e-12);
        assert_close(normal().cdf([-1 / 0, 0, 1 / 0]), [0, 0.5, 1], 0);
        assert_close(binomial(4, 0.5).density([0, 1.5, 4, 5]), [1 / 16, 0, 1 / 16, 0], 1e-15);
        assert_close(binomial(4, 1).cdf(vector([3, 4])), [0, 1], 0);
        let counts = [0, 1, 2, 3, 7];
        for law in [binomial(9, 0.3), poisson(2.5)] { assert_close(law.quantile(law.cdf(counts)), counts, 0); }");
}

#[test]
fn draws_follow_their_law_and_their_seed() {
    let figures = known_figures("laws.json");
    let laws = figures["laws"].as_array().unwrap().iter().map(|case| case["law"].as_str().unwrap());
    run(&format!(
        "for law in [{}] {{
            let draws = law.sample(2000, #{{ seed: 1 }});
            for x in law.quantile([0.1, 0.5, 0.9]) {{
                assert_close(draws.filter(|draw| draw <= x).len() / 2000, law.cdf(x), 0.04);
            }}
            assert(law.sample(30, #{{ seed: 1 }}) == draws.extract(0, 30) && law.sample(30) != draws.extract(0, 30));
        }}",
        laws.collect::<Vec<_>>().join(", ")
    ));
}

#[test]
fn a_law_saves_and_refuses_impossible_numbers() {
    let folder = Folder::new();
    let path = folder.literal("law.json");
    let printed = run(&format!("save(gamma(2, 0.5), {path}); load({path})"));
    assert_eq!(printed, "The gamma law with shape 2 and scale 0.5");
    refused("normal(0, -1)", "`sd` must be positive");
    refused("chi_squared(5e-324).cdf(1)", "`df` must be positive");
    refused("binomial(2.5, 0.1)", "whole number");
    refused("normal().quantile(95)", "95 is not a probability");
    refused("normal().cdf(0 / 0)", "NaN");
}
