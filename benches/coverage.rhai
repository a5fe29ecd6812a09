// How often a 90% band holds the truth. Each replication simulates 28 years of monthly yields from a
// known AFNS model, fits it, and looks at the last date. A forecast is set against 25 futures.
//
//   spreadlab run benches/coverage.rhai --set replications=400 --set design=surveys
//
// The designs are "yields", "surveys" (with quarterly forecasts of the 3-month rate) and "bound" (with
// more precise ones, lower rates and a lower bound of zero). `--set estimates=corrected` corrects each
// fit for the small-sample bias of its speeds, and `--set estimates=true_speeds` holds those at the truth.

let replications = arg("replications", 400);
let design = arg("design", "surveys");
let errors = arg("errors", "opg");
let draws = arg("draws", 200);
let estimates = arg("estimates", "plain");

let truth = afns(#{ kp: "* 0 0; * * *; 0 0 *" }).noise("riskfree", positive("noise", 0.0007)).at(#{
    kp11: 0.1, kp21: 0.3, kp22: 0.5, kp23: -0.4, kp33: 0.6, lambda: 0.47,
    theta_level: 0.055, theta_slope: -0.03, theta_curvature: -0.025,
    sigma_level: 0.007, sigma_slope: 0.011, sigma_curvature: 0.026,
});
let months = #{ periods: 336, frequency: "monthly", first: "1990-01-31" };
let layout = #{ riskfree: truth.simulate(months).data.riskfree };
if design != "yields" {
    truth = truth.survey("ahead", "3m").noise("ahead", 0.003)
        .survey("long_run", "3m", #{ average: true }).noise("long_run", 0.005);
    let quarters = layout.riskfree.resample("quarterly");
    layout += #{ ahead: quarters.select(["6m", "1y"]), long_run: quarters.select("10y") };
}
if design == "bound" {
    truth = truth.at(#{ theta_level: 0.04 }).lower_bound(0).noise("ahead", 0.001).noise("long_run", 0.002);
}

// Many states that the factors may reach after some years, from a state or else their long-run mean.
let after = |years, state, count, seed| {
    let drawn = truth.simulate_paths(#{ years: years, steps: 1, paths: count, state: state, seed: seed });
    let values = truth.factors.map(|name| drawn.values(name));
    values[0].map(|level, path| #{ level: level, slope: values[1][path], curvature: values[2][path] })
};

let methods = [["state", #{ parameters: false }], ["delta", #{ parameters: true }]];
if draws > 0 { methods.push(["draws", #{ draws: draws }]); }
let figures = ["premium", "premium 5y in 5y", "expected rate", "level", "response", "forecast"];
let hits = methods.map(|method| figures.map(|figure| 0));
let fits = 0;
let impulse = #{ size: 0.01, years: 2, maturities: 10 };

for seed in 0..replications {
    let sample = truth.simulate(#{ like: layout, state: after.call(200, (), 2, 3 * seed)[0], seed: 3 * seed + 1 });
    let model = if estimates == "true_speeds" { truth.fix(["kp11", "kp21", "kp22", "kp23", "kp33"]) } else { truth };
    let fit = model.fit(sample.data, #{ starts: 1, errors: errors });
    if !fit.converged { continue; }
    if estimates == "corrected" { fit = fit.bias_corrected(#{ replications: 20, seed: seed }); }
    fits += 1;
    let date = sample.factors.dates[-1];
    let state = sample.factors.row(date);
    let true_values = [
        truth.term_premium(10, state),
        truth.term_premium(10, state, #{ start: 5 }),
        truth.expected_short_rate(10, state),
        state.level,
        truth.impulse_response("slope", impulse + #{ state: state }).column("10y")[-1],
    ].map(|value| [value]);
    true_values.push(after.call(5, state, 25, 3 * seed + 2).map(|later| truth.zero_yield(10, later)));
    for (method, m) in methods {
        let how = method[1] + #{ level: 0.9, seed: if "draws" in method[1] { seed } };
        let ends = |panel, prefix| ["lower", "upper"].map(|end| panel.column(prefix + end)[-1]);
        let bands = [
            ends.call(fit.term_premium(10, how), ""),
            ends.call(fit.term_premium(10, how + #{ start: 5 }), ""),
            ends.call(fit.expected_short_rate(10, how), ""),
            ends.call(fit.factor_bands(how), "level_"),
            if m > 0 { ends.call(fit.impulse_response("slope", impulse + how.filter(|key, value| key != "parameters")), "10y_") },
            ends.call(fit.forecast("5y", how + #{ series: "10y", noise: false }).table, ""),
        ];
        for (band, k) in bands {
            if band == () { continue; }
            hits[m][k] += true_values[k].filter(|x| band[0] <= x && x <= band[1]).len() / true_values[k].len();
        }
    }
}

print(`${design}: ${fits} of ${replications} fits converged; a share of 90% has an error of ${round(300 / sqrt(fits)) / 10} points`);
for (figure, k) in figures {
    let line = `${figure}:`;
    for (method, m) in methods {
        if m > 0 || figure != "response" { line += `  ${method[0]} ${round(100 * hits[m][k] / fits)}%`; }
    }
    print(line);
}
