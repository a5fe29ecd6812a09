use crate::support::{Folder, YIELDS, refused, run};

fn with_fit(code: &str) -> String {
    format!(
        r#"{YIELDS} let once = #{{ starts: 1 }};
        let model = afns().noise("riskfree", positive("noise", 0.001));
        let fit = model.fit(yields.between(1995, "2007-09"), once);
        let later = yields.between("2007-10", 2007);
        {code}"#
    )
}

#[test]
fn carrying_forward_is_filtering_the_whole_sample_at_the_estimates() {
    run(&with_fit(
        r#"let carried = fit.update(later);
        let whole = fit.model.filter(yields);
        assert(carried.params == fit.params && carried.errors == fit.errors);
        assert(carried.loglik == whole.loglik && carried.state == whole.state);
        let by_month = fit.update(later.between("2007-10", "2007-10")).update(later.between("2007-11", 2007));
        assert(`${by_month}` == `${carried}` && "until 2007-09-01" in `${carried}`);
        assert(carried.with_errors("sandwich").errors == fit.with_errors("sandwich").errors);
        assert(fit.factors.rows == yields.rows - 3);"#,
    ));
}

#[test]
fn refitting_reaches_the_fit_of_the_whole_sample() {
    run(&with_fit(
        r#"let refitted = fit.update(later, #{ refit: true });
        let whole = model.fit(yields, once);
        assert_close(refitted.loglik, whole.loglik, 1e-4);
        assert_close(refitted.errors.lambda, whole.errors.lambda, 1e-5);"#,
    ));
}

#[test]
fn a_change_splits_into_new_data_and_revised_parameters() {
    run(&with_fit(
        r#"let refitted = fit.update(later, #{ refit: true });
        let stages = [fit, fit.model.filter(yields), refitted];
        let premia = stages.map(|stage| stage.term_premium(10).column("term_premium")[-1]);
        let split = refitted.premium_change(fit, 10);
        let parts = ["new_data", "revised_parameters", "change"];
        let expected = [premia[1] - premia[0], premia[2] - premia[1], premia[2] - premia[0]];
        assert_close(parts.map(|part| split.value("term_premium", part)), expected, 1e-14);
        assert(fit.update(later).premium_change(fit, 10).column("revised_parameters") == [0, 0, 0]);

        let means = [15, 12, 12].map(|months, k| stages[k].forecast(months).mean("2y", months));
        split = refitted.forecast_change(fit, "1y", #{ series: "2y" });
        expected = [means[1] - means[0], means[2] - means[1], means[2] - means[0]];
        assert_close(parts.map(|part| split.value("2y", part)), expected, 1e-14);"#,
    ));
}

#[test]
fn data_that_were_expected_are_no_news() {
    run(&with_fit(
        r#"let forecast = fit.forecast(1);
        let columns = #{};
        for name in yields.columns { columns[name] = [forecast.mean(name, 1)]; }
        let carried = fit.update(panel(["2007-10-01"], columns));
        assert_close(carried.forecast_change(fit, [0, 24], #{ series: "10y" }).column("new_data"), [0, 0], 1e-13);"#,
    ));
}

#[test]
fn a_late_series_and_a_survey_join_on_their_own_dates() {
    run(&format!(
        r#"{YIELDS} let model = vasicek().observe("policy", factor("r")).survey("ahead", "3m").noise("ahead", 0.01);
        let policy = yields.select("3m").rename(#{{ "3m": "rate" }});
        let ahead = panel(["2000-02-15", "2007-08-15", "2007-11-15"], #{{ "1y": [0.06, 0.047, 0.04] }});
        let old = #{{ riskfree: yields.between(1995, "2007-09"), policy: policy.between(1995, "2007-06"), ahead: ahead.between(2000, "2007-08") }};
        let fit = model.fit(old, #{{ starts: 1 }});
        let carried = fit.update(#{{ policy: policy.between("2007-07", "2007-09") }})
            .update(#{{ riskfree: yields.between("2007-10", 2007), ahead: ahead.between("2007-11", 2007) }});
        let whole = #{{ riskfree: yields, policy: policy.between(1995, "2007-09"), ahead: ahead }};
        assert_close(carried.loglik, fit.model.loglik(whole), 1e-9);"#
    ));
}

#[test]
fn bonds_may_come_and_go() {
    run(r#"let bonds = sample_bonds();
        let early = bonds.between("2024-01", "2024-02").without(bonds.ids[0]);
        let late = bonds.on("2024-03-28");
        let model = vasicek().fix(["kappa", "sigma", "lambda"]).noise("riskfree", 0.005);
        let fit = model.fit(early, #{ starts: 1 });
        assert_close(fit.update(late).loglik, fit.model.loglik(early.join(late)), 1e-9);"#);
}

#[test]
fn new_data_off_the_calendar_or_the_scale_get_a_warning() {
    run(&with_fit(
        r#"let warns = |data, text| fit.update(data).warnings.some(|warning| text in warning);
        assert(warns.call(later.between("2007-11", 2007), "skip some periods") && !warns.call(later, "new"));
        assert(warns.call(later / 100, "check their units"));
        let columns = #{};
        for name in yields.columns { columns[name] = [0.04, 0.04]; }
        assert(warns.call(panel(["2007-10-01", "2007-10-02"], columns), "closer together"));"#,
    ));
}

#[test]
fn a_carried_fit_is_saved_with_the_sample_of_its_estimates() {
    let folder = Folder::new();
    run(&with_fit(&format!(
        r#"let carried = fit.update(later);
        save(carried, {0});
        assert(`${{load({0})}}` == `${{carried}}`);
        assert(load({0}).with_errors("hessian").errors == fit.with_errors("hessian").errors);"#,
        folder.literal("fit.json")
    )));
}

#[test]
fn mistakes_are_named() {
    for (code, cause) in [
        (r#"fit.update(yields.between("2007-09", 2007))"#, "the dates overlap"),
        (r#"fit.update(later.without("7y"))"#, "the columns differ"),
        ("fit.update(later * 100)", "models take decimals"),
        ("fit.update(#{ risk_free: later })", "riskfree"),
        ("fit.update(#{})", "add no value"),
        ("fit.update(later, #{ starts: 3 })", "needs `refit"),
        ("fit.premium_change(fit.update(later), 10)", "swap them"),
        ("fit.premium_change(vasicek().fit(yields, once), 10)", "different models"),
        (r#"lr_test(fit.update(later), model.fix("kp11").fit(yields, once))"#, "refit: true"),
    ] {
        refused(&with_fit(code), cause);
    }
}
