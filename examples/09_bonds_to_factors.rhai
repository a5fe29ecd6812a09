// From coupon bond quotes to spreads to a fitted factor model.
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

// 4. The factor model.
let fit = afns_credit(#{ ratings: ["A", "BBB"] }).fit(panels, #{ starts: 1 });
print(fit);

// Only a simulation can say how far the spreads are from the truth.
let errors = (panels.BBB - sample.data.BBB).abs().summary().column("mean");
print(`Mean error of the BBB spreads, by maturity (bp): ${errors.map(|e| round(1e4 * e, 2))}`);
