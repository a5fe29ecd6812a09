//! Calibration to tranches: of prices that a known model gave, and of iTraxx quotes.

use super::JUMPING;
use crate::support::{Folder, data_folder, refused, run};

/// Defines `quotes`, the prices on `jumping` of two tranches and the index.
const QUOTES: &str = r#"
    let terms = #{ maturity: 3, discount: 0.03, recovery: 0.4, spread_is: "intensity" };
    let pool = |model, state| portfolio(model, terms + #{ state: state }).add("credit", 10, #{ own_factor: true });
    let truth = pool.call(jumping, start).exact();
    let yearly = #{ legs: "market", frequency: 1 };
    let quotes = [truth.tranche(0, 0.06, yearly + #{ coupon: 0.05 }), truth.tranche(0.12, 0.3, yearly), truth.tranche(0, 1, yearly)];"#;

#[test]
fn known_parameters_and_a_known_start_are_recovered() {
    run(&format!(
        r#"{JUMPING} {QUOTES}
        let wrong = pool.call(jumping.at(#{{ jump_size: 0.2, share: 0.5 }}), start + #{{ common: 0.01 }});
        let found = wrong.calibrate(quotes, #{{ free: ["jump_size", "share", "common"], anchor: 0 }});
        assert(found.converged && found.warnings == [], found);
        assert_close([found.params.jump_size, found.model.params.share, found.state.common], [0.08, 0.9, 0.0045], 1e-7);
        assert_close(found.misses, [0, 0, 0], 1e-8);
        assert_close(found.portfolio.exact().defaults.sd, truth.defaults.sd, 1e-7);"#
    ));
}

#[test]
fn by_default_all_moves_that_bears_on_the_prices_and_is_not_held() {
    run(&format!(
        r#"{JUMPING} {QUOTES}
        let model = jumping.jumps(factor("own"), #{{ rate: positive("rate_p", 1), rate_q: 0.002, size: 0.08 }})
            .at(#{{ theta: 0.02 }}).fix(["kappa", "sigma", "share", "jump_size"]).short_rate(param("short", 0.03));
        let found = pool.call(model, start).calibrate(quotes);
        assert(found.converged && found.params.keys() == ["jump_rate", "theta"], found);
        assert_close(found.misses, [0, 0, 0], 1e-3);

        let moving = pool.call(jumping, ()).calibrate(quotes[2], #{{ free: "theta" }});
        assert(moving.state == moving.model.long_run_mean && moving.state != jumping.long_run_mean);
        assert_close(moving.misses, [0], 1e-3);"#
    ));
}

#[test]
fn each_miss_is_reported_and_weights_move_them() {
    let folder = Folder::new();
    let path = folder.literal("misses.csv");
    let text = run(&format!(
        r#"{JUMPING} {QUOTES}
        let poor = pool.call(jumping.at(#{{ share: 0.1 }}), start);
        let found = poor.calibrate(quotes, #{{ free: "theta", weights: [0, 0, 1] }});
        let senior = found.portfolio.exact().tranche(0.12, 0.3, yearly).premium;
        assert_close(found.misses[1], senior / quotes[1].premium - 1, 1e-12);
        assert_close(found.misses[2], 0, 1e-5);
        save(found, {path});
        found"#
    ));
    assert!(text.contains("misses the quotes of") && text.contains("12% to 30% by -"), "{text}");
    assert!(
        folder.read("misses.csv").starts_with("tranche,quoted_as,quote (%),fitted (%),miss (%)")
    );
}

#[test]
fn a_matched_model_keeps_its_curve_while_it_is_calibrated() {
    run(&format!(
        r#"{JUMPING} {QUOTES}
        let today = credit_curve("2024-03-20", #{{ "3y": 0.01 }}, #{{ recovery: 0.4, discount: 0.03 }});
        let matched = jumping.match_curve(today, start);
        let quote = pool.call(matched, ()).exact().tranche(0.12, 0.3, yearly);
        let found = pool.call(matched.at(#{{ jump_size: 0.03 }}), ()).calibrate(quote, #{{ free: "jump_size" }});
        assert_close(found.params.jump_size, 0.08, 1e-4);
        assert_close(found.portfolio.exact().defaults.mean, 10 * (1 - today.survival(3)), 1e-10);"#
    ));
}

#[test]
fn mistakes_get_a_clear_error() {
    for (code, cause) in [
        (r#"own.calibrate(quotes, #{ free: "kapa" })"#, "unknown parameter"),
        (r#"own.calibrate(quotes, #{ free: ["share", "share"] })"#, "named twice"),
        ("own.calibrate(quotes, #{ weights: [1, 2] })", "each of the 3 quotes"),
        ("own.calibrate(#{ attachment: 0.1, detachment: 0.2, coupon: 0 })", "quoted at nothing"),
        ("own.calibrate(#{ attachment: 0.1, detachment: 0.2 })", "has no `coupon`"),
        ("pool.call(jumping.fix(jumping.param_names), ()).calibrate(quotes)", "nothing may move"),
        (
            r#"pool.call(vasicek().credit("credit", factor("r")), ()).calibrate(quotes)"#,
            "is Gaussian",
        ),
        (
            r#"portfolio(gaussian_copula(#{ A: 0.01 }), terms).add("A", 9).calibrate(quotes)"#,
            "implied_correlations",
        ),
    ] {
        refused(&format!("{JUMPING} {QUOTES} let own = pool.call(jumping, start); {code}"), cause);
    }
}

#[test]
#[ignore = "needs the iTraxx quotes"]
fn itraxx_of_october_2007_is_met_within_three_tenths_of_a_percent() {
    let text = std::fs::read_to_string(data_folder().join("clean/itraxx_tranche_quotes.csv"));
    let mut quotes = String::new();
    for row in text.unwrap().lines().filter(|row| row.starts_with("2007-10-22")) {
        let cells: Vec<&str> = row.split(',').collect();
        let [_, index, from, to, upfront, running, ..] = cells[..] else { panic!("{row}") };
        if quotes.is_empty() {
            quotes += &format!("#{{ attachment: 0, detachment: 1, coupon: {index} / 1e4 }},");
        }
        quotes += &format!(
            "#{{ attachment: {from}, detachment: {to}, upfront: {upfront} / 100, coupon: {running} / 1e4 }},"
        );
    }
    run(&format!(
        r#"let terms = #{{ maturity: 5, discount: 0.03, recovery: 0.4, spread_is: "intensity" }};
        let found = portfolio(duffie_garleanu(), terms).add("credit", 125, #{{ own_factor: true }})
            .calibrate([{quotes}], #{{ free: duffie_garleanu().param_names + ["common", "own"] }});
        print(found);
        assert(found.converged && found.misses.all(|miss| miss.abs() < 0.003));"#
    ));
}
