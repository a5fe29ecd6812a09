// The jobs of docs/performance.md, by default on SIMULATED data of the papers' sizes. Each prints its
// name, its median seconds, and a figure by which a peer can check that it solved the same problem.
//
//   spreadlab run benches/jobs.rhai --threads 1
//
// Settings:
//   jobs     which to run, separated by commas (default: all)
//   folder   where to save the data for benches/peers.py (default: nowhere)
//   yields   a file of weekly zero yields from 1995 to 2017, at the maturities from 3m to 10y that the
//            papers use, for the AFNS jobs (default: simulated ones)

import "search/models" as own;

let weeks = #{ first: "1995-01-06", periods: 679, seed: 1 };
let truth = christensen_lopez("industrials").at(#{ kp33: 0.1 }).initial_horizon(());
let longer = truth.simulate(weeks).data;
let curves = #{};
for name in longer.keys() { curves[name] = longer[name].between("1995", "2006-08-04"); }
let preferred = afns(#{ kp: "* 0 0; * * *; 0 0 *" });
let floored = preferred.noise("riskfree", positive("noise", 0.0007)).lower_bound(0);
let given = arg("yields", ());
let yields = if given == () { longer.riskfree } else { read_panel(given).between("1995-01-06", "2017-12-29") };
let sample = yields.between("1995", "2006-08-04");
let low = if given != () { yields } else {
    floored.at(#{ theta_level: 0.04 }).simulate(#{ periods: 1200, maturities: sample.maturities, seed: 1 }).data.riskfree
};
let months = [];
for month in 1..=120 { months.push(month / 12); }
let monthly = own::gaussian([0.02, 0.15, 0.5, 1.2, 3.0]).noise("riskfree", 1e-7).simulate(#{ periods: 780, frequency: "monthly", maturities: months, seed: 1 }).data.riskfree;
let joint = afns_credit(#{ ratings: ["BBB", "A", "AA", "AAA"], kp: "preferred_3" });

let process = jump_ou(#{ kappa: 2.828, theta: -4.489, sigma: 0.397, intensity: 44.879, jump: 0.0801 });
let spread = process.simulate(#{ periods: 3566, seed: 1 });

let classes = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm" });
let spreads = classes.simulate(#{ periods: 520, maturities: [2, 4, 6, 8, 10], seed: 1 }).data;
let pool = |own_factor| portfolio(cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" }), #{
    maturity: 5, discount: 0.053, loss: "market_value", coupon: 0.068, own_factor: own_factor,
}).add("AA", 10).add("A", 50).add("BBB", 40);

let folder = arg("folder", ());
if folder != () {
    for name in curves.keys() {
        save(curves[name], `${folder}/${name}.csv`, #{ units: "decimal" });
        save(truth.loadings(curves[name].maturities, #{ curve: name }), `${folder}/loadings_${name}.csv`, #{ units: "decimal" });
    }
    for (panel, k) in [sample, low, monthly] { save(panel, `${folder}/${["afns", "bound", "monthly"][k]}.csv`, #{ units: "decimal" }); }
    save(truth, `${folder}/joint.csv`);
    save(spread, `${folder}/spread.csv`, #{ units: "decimal" });
}

let once = #{ starts: 1 };
let best = preferred.fit(sample, once).model;
let decay = 0.5;
let jobs = [
    ["afns_loglik", 1001, || { decay += 1e-5; best.at(#{ lambda: decay }).loglik(sample) }],
    ["afns_fit", 9, || preferred.fit(sample, once).loglik],
    ["afns_default_fit", 5, || preferred.fit(sample).loglik],
    ["backtest", 3, || backtest(preferred, yields.between("1995", "2008-01-04"), #{ first: "2005-01-07", last: "2007-01-05", horizons: [4, 26, 52] }).rmse("3m", 26)],
    ["joint_loglik", 9, || truth.loglik(curves)],
    ["joint_fit", 3, || joint.fit(curves, once).loglik],
    ["bound_fit", 3, || floored.fit(low, #{ starts: 1, passes: 1 }).loglik],
    ["acm", 9, || 100 * acm(monthly).term_premium.column("10y")[-1]],
    ["jump_fit", 9, || fit_jump_ou(spread, once).loglik],
    ["pool_minimal", 3, || pool.call(false).simulate(#{ paths: 10000 }).defaults.mean],
    ["pool_maximal", 3, || pool.call(true).simulate(#{ paths: 10000 }).defaults.mean],
    ["classes_fit", 3, || cir_classes(["AA", "A", "BBB"]).fit(spreads, once).loglik],
    ["classes_default_fit", 1, || cir_classes(["AA", "A", "BBB"]).fit(spreads).loglik],
];
let wanted = arg("jobs", jobs.map(|job| job[0]));
for job in jobs.filter(|job| job[0] in wanted) {
    let times = [];
    let result = ();
    for repeat in 0..job[1] {
        let began = timestamp();
        result = job[2].call();
        times.push(began.elapsed);
    }
    times.sort();
    print(`${job[0]} ${times[div(job[1], 2)]} ${result}`);
}
