// Term premia beside published figures, on data that may not be shipped.
//
//   spreadlab run benches/premia.rhai --set data=FOLDER

let folder = arg("data");
let clean = |name| read_panel(`${folder}/clean/${name}.csv`);
let hac = #{ errors: "hac" };

// Joslin, Singleton and Zhu's Table 2 has eigenvalues per month, less one.
let canonical = canonical_gaussian(#{ q_eigenvalues: "real" }).fit(clean.call("jsz_zero_yields"));
let monthly = canonical.derive(|model| model.q_eigenvalues.map(|k| exp(-k.re / 12) - 1));
let printed = [-0.00245, -0.0472, -0.0739];
print(table(["printed", "ours", "error"], printed.map(|value, k| [value, monthly.value[k], monthly.error[k]]),
    #{ title: `Model RKF; log-likelihood ${canonical.loglik}` }));

let yields = clean.call("treasury_zero_daily").between(1990, 2017).resample("monthly");
let published = |name, column| clean.call(name).select(column).resample("monthly").between(1990, 2017).column(column);
let kim_wright = published.call("kim_wright_month_end", "THREEFYTP10");
let new_york = published.call("acm_nyfed_monthly", "ACMTP10");
let sample = #{ riskfree: yields, ahead: clean.call("spf_bill_ahead"), long_run: clean.call("spf_bill_average") };
let anchored = |model| model.survey("ahead", "3m").noise("ahead", 0.003)
    .survey("long_run", "3m", #{ average: true }).noise("long_run", 0.005).fit(sample, hac);
let shared_noise = |kp| afns(#{ kp: kp }).noise("riskfree", positive("noise", 0.0007));
let model = shared_noise.call("* 0 0; * * *; 0 0 *");
let plain = model.fit(yields, hac);
let fits = [
    ["AFNS", plain],
    ["AFNS, bias-corrected", plain.bias_corrected()],
    ["AFNS, unit root", model.fix(#{ kp11: 0 }).initial_horizon(10).fit(yields, hac)],
    ["AFNS, surveys", anchored.call(model)],
    ["AFNS, full K^P, surveys", anchored.call(shared_noise.call("full"))],
    ["Canonical", canonical_gaussian().fit(yields, hac)],
    ["Canonical, surveys", anchored.call(canonical_gaussian())],
];

fn distance(a, b) {
    let centred = [a, b].map(|x| { let centre = mean(x); x.map(|value| value - centre) });
    let product = |i, j| mean(centred[i].map(|value, t| value * centred[j][t]));
    let correlation = product.call(0, 1) / sqrt(product.call(0, 0) * product.call(1, 1));
    [round(1e4 * sqrt(mean(a.map(|value, t| (value - b[t]) ** 2)))), round(100 * correlation) / 100]
}
let rows = fits.map(|pair| {
    let premium = pair[1].term_premium("10y", #{ level: 0.9 });
    let ours = premium.column("term_premium");
    let width = mean(premium.column("upper")) - mean(premium.column("lower"));
    [pair[0]] + distance(ours, kim_wright) + distance(ours, new_york) + [round(1e4 * width)]
});
rows.push(["New York Fed"] + distance(new_york, kim_wright) + [(), (), ()]);
print(table(["estimator", "rms_kim_wright", "corr_kim_wright", "rms_acm", "corr_acm", "band_width"], rows,
    #{ title: "The 10-year premium from 1990 to 2017, with distances and the mean width of a 90% band in bp" }));
