//! Symbols, and models as their equations.

use proptest::prelude::*;

use crate::support::{Folder, refused, run, seeded};

/// The LaTeX of an expression, as the short rate of a model.
fn formula(expression: &str) -> String {
    let latex = run(&format!("affine_model(\"\").short_rate({expression}).equations()"));
    let rest = latex.split_once("r_{t} & = ").unwrap().1;
    rest.split_once("\n\\end").unwrap().0.replace(" \\\\\n&\\quad", "")
}

#[test]
fn names_spell_their_symbols() {
    for (name, latex) in [
        ("kp12", r"\kappa_{12}^{P}"),
        ("sigma_r", r"\sigma_{r}"),
        ("alpha0_BBB", r"\alpha_{0,\mathrm{BBB}}"),
        ("theta_bar", r"\bar{\theta}"),
        ("g_star", r"g^{\ast}"),
        ("σ2", r"\sigma_{2}"),
        ("jump_rate", r"\mathrm{jump\_rate}"),
        ("50% $", r"\textrm{50\% \$}"),
    ] {
        assert_eq!(formula(&format!("param({name:?}, 0)")), latex);
    }
    let alike = formula(r#"param("a1", 0) + param("a_1", 0)"#);
    assert_eq!(alike, r"\mathrm{a1} + \mathrm{a\_1}");
}

#[test]
fn a_symbol_is_read_and_never_passed_on() {
    let with = |text: &str| format!("vasicek().symbols(#{{ kappa: {text:?} }}).equations()");
    for text in ["kappa_11^Q", "κ^Q_11", r"$\kappa_{11}^{Q}$"] {
        assert!(run(&with(text)).contains(r"\kappa_{11}^{Q}\,(\theta - r_{t})"), "{text}");
    }
    for (text, cause) in [
        (r"\input{x}", r"`\input` is not known"),
        ("a$b", "cannot have '$'"),
        ("a_{b", "not closed"),
        ("a^", "must follow"),
        ("", "empty"),
    ] {
        refused(&with(text), cause);
    }
    refused(r#"vasicek().symbols(#{ kapa: "k" })"#, "`kappa`");
}

#[test]
fn symbols_survive_fitting_saving_and_loading() {
    let file = Folder::new();
    run(&format!(
        r#"let yields = sample_data("treasury_par_monthly").between("2000", "2005").select([1, 5]);
        let fit = vasicek().symbols(#{{ kappa: "xi_1" }}).fit(yields, #{{ starts: 1 }});
        save([fit, ou().symbols(#{{ kappa: "xi_1" }}).fit(yields.select(1))], {0});
        for again in load({0}) {{
            assert(to_latex(side_by_side(again)).contains("$\\xi_{{1}}$"));
            assert(to_latex(again, #{{ symbols: true }}).contains("$\\xi_{{1}}$"));
            assert(to_latex(again).contains("\nkappa & "));
        }}"#,
        file.literal("fits.json")
    ));
}

#[test]
fn the_equations_have_bounds_jumps_spreads_and_correlations() {
    for (model, lines) in [
        (
            "afns().lower_bound(0.0025)",
            &[
                r"dS_{t} & = \lambda\,(C_{t} - S_{t})\,dt + \sigma_{S}\,dW_{S,t}^{Q}",
                r"r_{t} & = \mathrm{max}(0.0025,\,L_{t} + S_{t})",
            ][..],
        ),
        (
            "duffie_garleanu()",
            &[
                r"\sigma\,\sqrt{X_{t}^{\mathrm{own}}}\,dW_{\mathrm{own},t}^{P}",
                r"+ dJ_{\mathrm{own},t}^{P}",
                r"\mathrm{rate}(J_{\mathrm{own},t}) & = (1 - \omega)\,\ell",
                r"s_{t}^{\mathrm{credit}} & = X_{t}^{\mathrm{common}} + X_{t}^{\mathrm{own}}",
                r"\omega & \in [0,1]",
            ],
        ),
        (
            "bakshi_madan_zhang()",
            &[r"dW_{r,t}\,dW_{w,t} & = \rho_{\mathrm{rw}}\,dt", r"\lambda_{u} & = 1"],
        ),
        ("ckls()", &[r"ds_{t} & = (\alpha + \beta\,s_{t})\,dt + \sigma\,|s_{t}|^{\gamma}\,dW_{t}"]),
    ] {
        let latex = run(&format!("{model}.equations()"));
        lines.iter().for_each(|line| assert!(latex.contains(line), "no {line} in {latex}"));
    }
}

/// Sums and products of three parameters, with every bracket written.
fn expressions() -> impl Strategy<Value = String> {
    let leaf =
        prop::sample::select(vec!["a", "b", "c", "(a * 2)", "(-3 * b)"]).prop_map(str::to_owned);
    leaf.prop_recursive(4, 16, 2, |inner| {
        let sign = prop::sample::select(vec!["+", "-", "*"]);
        prop_oneof![
            3 => (inner.clone(), sign, inner.clone()).prop_map(|(a, sign, b)| format!("({a} {sign} {b})")),
            1 => inner.clone().prop_map(|a| format!("(-{a})")),
            1 => inner.prop_map(|a| format!("({a} ** 2)")),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_formula_has_the_value_of_its_expression(expression in expressions()) {
        let parameters = ["a", "b", "c"].iter().fold(expression.clone(), |text, name| {
            text.replace(name, &format!("P(\"{name}\", 0)"))
        });
        let written = formula(&parameters.replace('P', "param"));
        // A power binds more tightly than a minus before it, as it does on paper.
        let read = written.replace("\\,", " * ").replace("\\cdot", "*").replace("^{2}", ".sq()");
        run(&format!(
            "fn sq() {{ this * this }} let a = 1.3; let b = -0.7; let c = 0.4;
            assert_close(({read}) / (1 + abs({expression})), {expression} / (1 + abs({expression})), 1e-12)"
        ));
    }
}
