// A monthly note on term premia: the estimators side by side, with bands, and what moved this month.
//
//   spreadlab example term_premia | spreadlab run -
//   spreadlab example term_premia | spreadlab run - --set data=yields.csv --set surveys=Mean_TBILL_Level.xlsx
//
// Settings:
//   data      a file of yields by date and maturity (default: the bundled US Treasury sample);
//             each month's last values are used
//   rates     "zero" for continuously compounded zero rates (the default), "par" for semiannual par yields
//   units     "percent", "decimal" or "bp", where the file leaves a doubt
//   first, last   the sample, as years, months or days (the bundled one starts in 1990)
//   surveys   forecasts of the 3-month rate: a file of the Philadelphia Fed, or one of dates and horizons
//   long_run  the same, for the rate's average until each horizon
//   maturity  of the premium, in years (10)
//   level     of the bands (0.9)
//   replications  of the bias correction (1000)
//   figure    a file for the history of all the estimators, such as premia.svg

let file = arg("data", ());
let rates = arg("rates", if file == () { "par" } else { "zero" });
if rates !in ["zero", "par"] {
    throw `--set rates must be zero or par, not ${rates}`;
}
let quotes = if file == () { sample_data("treasury_par_monthly") } else { read_panel(file, #{ units: arg("units", ()) }) };
quotes = quotes.between(arg("first", if file == () { "1990" } else { quotes.dates[0] }), arg("last", quotes.dates[-1]));
quotes = quotes.resample("monthly");
let yields = if rates == "par" { quotes.par_to_zero() } else { quotes };
let maturity = arg("maturity", 10);
let band = #{ level: arg("level", 0.9) };

// Errors that allow for serial correlation, which the residuals of yields always have.
let options = #{ errors: "hac" };
let shared_noise = |model| model.noise("riskfree", positive("noise", 0.001));
let model = shared_noise.call(afns(#{ kp: "* 0 0; * * *; 0 0 *" })).named("AFNS");
let plain = model.fit(yields, options);
let fits = #{
    afns: plain,
    bias_corrected: plain.bias_corrected(#{ replications: arg("replications", 1000) }),
    unit_root: model.fix(#{ kp11: 0 }).initial_horizon(10).named("AFNS, unit root").fit(yields, options),
    canonical: canonical_gaussian().fit(yields, options),
};
let names = ["afns", "bias_corrected", "unit_root", "canonical"];

// The noise of surveys is held: left free, it grows until the yields alone decide.
let sample = #{ riskfree: yields };
for survey in [["surveys", false, 0.003], ["long_run", true, 0.005]] {
    let path = arg(survey[0], ());
    if path != () {
        let forecasts = read_panel(path, #{ maturities: false });
        sample[survey[0]] = if forecasts.maturities.is_empty() { read_survey(path) } else { forecasts };
        model = model.survey(survey[0], "3m", #{ average: survey[1] }).noise(survey[0], survey[2]);
    }
}
if sample.len() > 1 {
    fits.surveys = model.named("AFNS with surveys").fit(sample, options);
    names.push("surveys");
}

let today = yields.dates[-1];
print(`Data: ${file ?? "US Treasury constant-maturity yields, monthly means (Federal Reserve H.15)"}`);
print(`${yields.dates[0]} to ${today}, as ${rates} yields.`);
let rows = [];
let histories = [];
for name in names {
    let premium = fits[name].term_premium(maturity, band);
    let now = premium.row(today);
    let forward = fits[name].term_premium(maturity, band + #{ start: maturity / 2 }).row(today);
    let figures = [now.term_premium, now.lower, now.upper, forward.term_premium, forward.lower, forward.upper];
    rows.push([name] + figures.map(|x| round(x * 1e4)) + [round(fits[name].model.eigenvalues[0].re * 1000) / 1000]);
    histories.push(premium.select(["term_premium", "lower", "upper"])
        .rename(#{ term_premium: name, lower: `${name}_lower`, upper: `${name}_upper` }));
}
print("\n" + table(
    ["estimator", "premium", "lower", "upper", "forward", "forward_lower", "forward_upper", "slowest_speed"], rows,
    #{ title: `The ${maturity}-year term premium on ${today} and that of its later half, in bp, with ${to_int(round(band.level * 100))}% bands` },
));
print("Each band covers the state and the parameters of one estimator, not the choice among them.");

// Last month's note, and this month's.
let preferred = fits[if "surveys" in fits { "surveys" } else { "afns" }];
let known = #{};
for name in sample.keys() {
    known[name] = sample[name].between(sample[name].dates[0], yields.dates[-2]);
}
print("\n" + preferred.premium_change(preferred.model.fit(known, options + #{ starts: 1 }), maturity));

let title = `${maturity}-year term premium`;
print("\n" + plot(preferred.term_premium(maturity, band), #{ title: `${title}: ${preferred.name}` }));
if arg("figure", ()) != () {
    save(plot(histories[0].join(histories.extract(1)), #{ title: title }), arg("figure", ()));
}
