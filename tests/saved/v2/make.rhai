// Writes the files of this folder. Once their version is released, it must never be run on them again.
// From the project's root: spreadlab run tests/saved/v2/make.rhai

fn keep(name, value) { save(value, `${arg("folder", "tests/saved/v2")}/${name}.json`); }

let yields = sample_data("treasury_par_monthly").between("2004", "2006").par_to_zero().select([1, 5]);
let r = factor("r");
let w = factor("w");
let k = positive("k", 0.3);
let model = affine_model("mine")
    .dynamics(r, #{ p: k * (w - r), q: -exp(param("log_q", -1)) * (r - w), vol: sqrt(positive("v", 1e-4)) })
    .dynamics(w, #{ p: (0.05 - w) / 7, q: 0, vol: #{ w: positive("s", 0.01), r: k ** 2 / 100 } })
    .correlation(r, w, bounded("rho", 0.1, -1, 1)).short_rate(r).noise("riskfree", 0.001)
    .credit("A", 0.01 + 0.1 * w).noise("A", 0.002).initial_horizon(10).fix(#{ k: 1 / 3 });
let fit = vasicek().fix(#{ theta: 0.05 }).noise("riskfree", 0.002).fit(yields, #{ starts: 3 });

keep("panel", panel(["2004-01-02", "2004-01-09"], #{ "1y": [0.0406, ()], gdp: [1.5, -2] }));
keep("table", yields.summary());
keep("model", model);
keep("matched_model", vasicek().match_curve(#{ "1y": 0.032, "5y": 0.04 }, #{ r: 0.03 }).after(0.5));
keep("fit", fit);
keep("filtered", model.filter(#{ riskfree: yields, A: yields.select(5).lag() * 0.3 }, #{ dt: 0.08 }));
keep("warned_panel", fit.term_premium(30).between("2004-01", "2004-02"));
keep("curve", fit_curve([1, 2, 5, 10, 25], [0.0039, 0.0061, 0.0166, 0.0258, 0.0332], "nelson_siegel"));

// Simulated data.
let process = ou(#{ kappa: 2, theta: 0.05, sigma: 0.01 });
let rate = process.simulate(#{ periods: 48, frequency: "monthly", seed: 1 });
let general = fit_ou(rate);
let restricted = ou().fix(#{ theta: 0.05 }).fit(rate);

keep("process", diffusion("mine", #{ drift: k * (0.04 - r), vol: param("c", 0.05) * abs(r) ** bounded("g", 1, 0, 2) }));
keep("series_fit", restricted);
keep("simulation", fit.model.simulate(#{ periods: 3, maturities: [1, 5], seed: 1 }));
keep("monte_carlo", process.simulate_paths(#{ steps: 5, paths: 100, spot: 0.05 }).put_price(#{ strike: 0.05 }));
keep("lr_test", lr_test(restricted, general));
keep("bootstrap_test", lr_test(restricted, general, #{ bootstrap: 19 }));
keep("f_test", ols(yields.select(5), yields.select(1)).f_test(#{ "1y": 1 }));
keep("dm_test", backtest(fit.model, yields, #{ first: "2006-05", horizons: [1], starts: 1 }).diebold_mariano("1y", 1));
keep("map", #{
    process: process, numbers: [0.1, 1 / 0], empty: #{},
    "any key": [1, 1.0, "é\"", true, (), [], -1 / 0, #{ params: #{ kappa: 1 / 3 } }],
});

// Made-up quotes.
let rates = swap_curve("2024-05-15", #{ deposits: #{ "1w": 0.053 }, swaps: #{ "5y": 0.042 }, holidays: ["2024-05-16"] });
let name = credit_curve("2024-05-15", #{ "1y": 0.02, "2029-06-20": #{ upfront: 0.1, coupon: 0.01 } }, #{ discount: rates });
keep("swap_curve", rates);
keep("credit_curve", name);
keep("credit_curves", credit_curves(#{ Acme: name, Bolt: name.bumped(0.01) }));
keep("copula", gaussian_copula(#{ A: 0.01, Acme: name }, #{ correlation: #{ A: 0.2, Acme: 0.4 }, own_df: 5 }));
keep("cds", cds("2024-05-15", "3y", #{ coupon: 0.05, notional: -1e6, recovery: 0.25, discount: rates }));

let named = matrix([[1, 1 / 3]], #{ row_names: ["a"], column_names: ["x", "y"] });
keep("matrix", named);
keep("minimum", least_squares(|p| [p.x ** 2 - 1, p.x - 0.5, p.y], #{ x: 2, y: 2 }, #{ bounds: #{ y: [1, 3] } }));
keep("law", gamma(2, 0.5));
keep("bundle", bundle("Mine", #{ a: named, b: yields, c: [1, "x"] }, #{ show: "a", plot: "b", warnings: "made up" }));

// Simulated quotes of other kinds.
let steps = panel(["1999-01-01", "2000-06-01"], #{ bound: [0, -0.002] });
let quoted = model.real_rate(0.5 * r).credit("B", 0.02).lower_bound(steps).passes(2)
    .quoted("riskfree", "par").quoted("A", "cds", #{ discount: 0.02 }).quoted("B", "zero", #{ compounding: "annual" })
    .quoted("real", "forward", #{ tenor: 1 }).noise("real", 0.001).noise("B", 0.001)
    .survey("ahead", "3m", #{ start: 0.5 }).noise("ahead", 0.003);
let plain = vasicek().noise("riskfree", 0.001);
keep("quoted_filtered", quoted.filter(quoted.simulate(#{ periods: 9, frequency: "monthly", maturities: [1, 5] }).data));
keep("bond_filtered", plain.lower_bound(param("b", 0.001)).filter(sample_bonds().group("Treasury").maturing(0, 3)));
keep("jump_model", duffie_garleanu().match_curve(name, #{ common: 0.001, own: 0.001 }));
keep("corrected_fit", fit.bias_corrected(#{ replications: 20 }).update(sample_data("treasury_par_monthly").between("2007-01", "2007-01").par_to_zero().select([1, 5])));

// Parts of each kind of work.
let pool = portfolio(duffie_garleanu(), #{ maturity: 2, discount: fit, loss: "market_value", date: "2024-05-15" })
    .add("credit", 3, #{ curve: name, issuer: "Acme" }).add("credit", 2, #{ issuer: "Acme", maturity: 1 }).add("credit", 4);
keep("part", pool.simulate(#{ paths: 40, seed: 1, part: [0, 1] }));
keep("array", [
    fit.bootstrap(#{ replications: 4, part: [1, 2] }),
    restricted.bootstrap(#{ replications: 4, part: [1, 2] }),
    lr_test(restricted, general, #{ bootstrap: 4, part: [1, 2] }),
    backtest(fit.model, yields, #{ first: "2006-03", last: "2006-12", starts: 1, part: [1, 2] }),
]);
