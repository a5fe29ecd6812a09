// Schmid, Zagst and Antes, section 6: three hybrid models of defaultable bonds, side by side.
//
//   spreadlab example hybrid_models | spreadlab run -
//   spreadlab example hybrid_models | spreadlab run - --set treasury=yields.csv --set spreads=ratings.csv
//
// Settings:
//   treasury     a file of zero yields (default: a sample simulated from the paper's estimates)
//   spreads      a file with columns such as BBB_5y, or with plain maturities for one rating
//   gdp          a file whose first column is the level of GDP, each dated at the start of its
//                quarter (default: the bundled US nominal GDP)
//   first, last  the sample (default: the dates that the two files share)
//   split        the last date of estimation (default: after 78% of the sample, as in the paper)
//   detail       true also prints each fit, its regressions and its correlations
//   starts       1 is quicker, and may miss the optimum (default: as needed)
// All rates are continuously compounded.

// A quarter's growth is dated at the start of the next, when that quarter is over.
fn growth(gdp) {
    let level = gdp.select([gdp.columns[0]]);
    level.log().diff().lag().drop_missing().shown_in("percent")
}

let data = #{};
if arg("treasury", ()) == () {
    print("SIMULATED data: the paper's Bloomberg curves are not public, so these are drawn from its");
    print("extended model. The tables show the method, and say nothing about markets.");
    let layout = #{ first: "1993-10-01", periods: 515, maturities: [0.25, 0.5, 1, 2, 3, 5, 7, 10], seed: 1 };
    for rating in ["BBB1", "A2"] {
        // One seed gives both ratings the same Treasury curve.
        let drawn = extended_schmid_zagst(#{ preset: rating }).noise("riskfree", 10e-4).noise("credit", 8e-4)
            .simulate(layout).data;
        data[rating] = drawn.credit;
        data.riskfree = drawn.riskfree;
        data.gdp = drawn.gdp.interpolate(drawn.gdp.dates.filter(|date, week| week % 13 == 0));
    }
} else {
    let yields = read_panel(arg("treasury"));
    let spreads = read_panel(arg("spreads"));
    let both = yields.prefix("treasury").join(spreads, #{ dates: "common" }).dates;
    let first = arg("first", both[0]);
    let last = arg("last", both[-1]);
    spreads = spreads.between(first, last);
    data = if spreads.maturities.is_empty() { spreads.split() } else { #{ credit: spreads } };
    data.riskfree = yields.between(first, last);
    let gdp = arg("gdp", ());
    data.gdp = growth(if gdp == () { sample_data("us_gdp_quarterly") } else { read_panel(gdp, #{ units: "raw" }) });
}

let dates = data.riskfree.dates;
let split = arg("split", dates[div(dates.len() * 400, 515) - 1]);
let inside = data.riskfree.between(dates[0], split).rows;
if inside == dates.len() { throw `the split ${split} leaves no date out of sample`; }
let periods = [#{ last: dates[inside - 1] }, #{ first: dates[inside] }];
let ratings = data.keys().filter(|name| name !in ["riskfree", "gdp"]);
let starts = arg("starts", 0);

let models = [
    schmid_zagst().named("SZ"),
    extended_schmid_zagst().named("extended SZ"),
    bakshi_madan_zhang().named("BMZ"),
    extended_schmid_zagst(#{ macro_factor: false }).named("without GDP"),
];
let curves = ratings + ["riskfree"];
// By table, then curve: the curve's name and a figure for each model.
let rows = [0, 1, 2, 3, 4].map(|table| curves.map(|curve| [curve]));

for model in models {
    let known = #{};
    for name in data.keys().filter(|name| name != "gdp" || name in model.observed) {
        known[name] = data[name].between("0001", split);
    }
    let fits = fit_in_stages(model, known, #{ starts: if starts != 0 { starts } });

    for (name, k) in curves {
        // The estimates stay as they are, and the filter runs on through the later dates.
        let curve = if name == "riskfree" { name } else { "credit" };
        let whole = #{};
        for key in fits[name].data.keys() {
            whole[key] = data[if key == "credit" { name } else { key }];
        }
        let paths = fits[name].model.filter(whole);
        for (period, p) in periods {
            let part = period + #{ curve: curve };
            let r_squared = paths.titman_torous(part).column("r_squared");
            rows[p][k].push(round(paths.deviations(part).value(curve, "mad") * 1e4, 2));
            rows[2 + p][k].push(round(r_squared.mean(), 3));
        }
        rows[4][k].push(if fits[name].converged { round(fits[name].loglik, 2) } else { "NOT CONVERGED" });

        if arg("detail", false) {
            print("\n=== " + fits[name] + "\n\n" + fits[name].model.long_run_levels());
            for period in periods {
                print("\nTables 14 to 31:\n" + paths.titman_torous(period + #{ curve: curve }));
                print("\nAs on the slides:\n" + paths.titman_torous(period + #{ curve: curve, trim: 0.025 }));
            }
            print("\nTables 11 to 13:\n" + fits[name].factor_correlations(#{ curve: curve }));
        }
    }
}

let spans = [`in sample, ${dates[0]} to ${dates[inside - 1]}`, `out of sample, ${dates[inside]} to ${dates[-1]}`];
let titles = [
    `Table 7: mean absolute deviations in bp, ${spans[0]}`,
    `Table 8: mean absolute deviations in bp, ${spans[1]}`,
    `Table 9: mean R² of the changes, ${spans[0]}`,
    `Table 10: mean R² of the changes, ${spans[1]}`,
    "Log-likelihoods; a rating's includes the Treasury curve, and the extended model's includes GDP",
];
for (title, t) in titles {
    print("\n" + table(["curve"] + models.map(|model| model.name), rows[t], #{ title: title }));
}
