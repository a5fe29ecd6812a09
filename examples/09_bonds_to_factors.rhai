// From coupon bond quotes to a fitted factor model, in two steps and in one.
//
// The quotes are SIMULATED: Christensen and Lopez's model of US industrial bonds prices them, and
// noise is added. For your own, replace step 1 by read_bonds("quotes.csv", #{ frequency: ... }).

let weeks = arg("weeks", 104);
let maturities = [1, 2, 3, 5, 7, 10];

// 1. Quotes. Each class has twelve bonds that pay once a year, on the first date's anniversary.
let truth = christensen_lopez("industrials");
let sample = truth.simulate(#{ first: "2021-01-06", periods: weeks, maturities: maturities, noise: false });
let rows = [];
let random = 1;
for (date, week) in sample.factors.dates {
    let state = sample.factors.row(date);
    // The days to each payment that is still to come.
    let days = [];
    for year in 1..=div(weeks, 52) + 13 {
        let left = 365 * year + div(year, 4) - 7 * week;
        if left > 0 && days.len() < 12 { days.push(left); }
    }
    let times = days.map(|left| left / 365);
    let riskfree = truth.zero_yield(times, state);
    for class in ["Treasury", "A", "BBB"] {
        let spreads = if class == "Treasury" { times.map(|t| 0) } else { truth.spread(class, times, state) };
        let annuity = 0;
        for (t, i) in times {
            let year = 2021 + round((days[i] + 7 * week) / 365.25).to_int();
            let coupon = 4 + year % 4;
            let discount = exp(-(riskfree[i] + spreads[i]) * t);
            annuity += discount;
            // Park and Miller's generator gives price errors of up to 0.01 for each year to run.
            random = random * 16807 % 2147483647;
            let price = coupon * annuity + 100 * discount + 0.02 * t * (random / 2147483647 - 0.5);
            rows.push([`${class} ${year}`, date, class, coupon, `${year}-01-06`, price]);
        }
    }
}
let quotes = table(["id", "date", "class", "coupon", "maturity", "dirty_price"], rows);
let bonds = read_bonds(quotes, #{ frequency: 1 });
print(`Simulated quotes: ${bonds}`);

// 2. A curve for every date and class. Each has its own decay: with a common one, the yields of
// step 3 would follow three factors without any error, and the likelihood would have no maximum.
let curves = fit_curves(bonds, "nelson_siegel", #{ weights: "inverse_duration" });
print(curves);
print(curves.regress_residuals(["years", "coupon"]));

// 3. The Treasury zero yields, and each rating's spread over them.
let panels = curves.spreads("Treasury", maturities);
print(panels.BBB.summary().titled("BBB spreads from the simulated quotes"));

// 4. The factor model on those panels. These are Schirm's two steps.
let model = afns_credit(#{ ratings: ["A", "BBB"] });
let two_steps = model.fit(panels, #{ starts: 1, errors: "hac" });
print(two_steps);

// 5. The same model on the prices themselves, with no static curve between. It needs no minimum of
// bonds on a date, and each bond has a residual of its own. Here it starts from the estimates above.
let sets = #{ riskfree: bonds.group("Treasury"), A: bonds.group("A"), BBB: bonds.group("BBB") };
let one_step = two_steps.model.fit(sets, #{ starts: 1, passes: 1, errors: "hac" });
print(one_step.deviations(#{ curve: "BBB" }));

// The likelihoods are of different data, and cannot be compared. Only a simulation can say how far
// each estimate of the spreads is from the truth.
fn implied(fit, maturities) {
    fit.factors.dates.map(|date| fit.model.spread("BBB", maturities, fit.factors.row(date)))
}
let estimates = [implied(two_steps, maturities), implied(one_step, maturities)];
let rows = sample.data.BBB.columns.map(|maturity, j| {
    let truth = sample.data.BBB.column(maturity);
    let paths = [panels.BBB.column(maturity)] + estimates.map(|by_date| by_date.map(|row| row[j]));
    [maturity] + paths.map(|path| round(1e4 * mean(path.map(|x, t| abs(x - truth[t]))), 2))
});
print(table(["maturity", "static curves", "two steps", "one step"], rows).titled("Mean error of the BBB spreads (bp)"));
