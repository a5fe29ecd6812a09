// The figures of docs/validation.md that no test or study prints. They rest on data that may not be shipped.
//
//   spreadlab run benches/validation.rhai --set data=FOLDER --set part=passes
//
// The parts are pattern, corporate, likelihood, truncation, passes, wu_xia and itraxx.

let folder = arg("data");
let clean = |name| read_panel(`${folder}/clean/${name}.csv`);
let hac = #{ errors: "hac" };

switch arg("part") {
    "pattern" => {
        let yields = clean.call("treasury_zero_weekly").between("1995-01-06", "2006-08-04");
        print(afns(#{ kp: "full" }).specification_search(yields));
    }
    "corporate" => {
        let sample = |name| clean.call(name).between(1984, "2007-06");
        let curves = #{ riskfree: sample.call("treasury_zero_monthly_mean"), A: sample.call("hqm_spread_monthly") };
        print(afns_credit().fit(curves, hac).optima);
    }
    "likelihood" => {
        let spreads = clean.call("simulated_cir_classes_weekly");
        let noise = #{};
        for column in spreads.columns {
            noise[`noise_${column}`] = #{ "2y": 12e-4, "4y": 8e-4, "6y": 4e-4, "8y": 5e-4, "10y": 9e-4 }[column.split("_")[1]];
        }
        let truth = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm" }).at(noise);
        print(`${truth.loglik(spreads.split())}; the independent program has 44911.453442`);
    }
    "truncation" => {
        let classes = ["AA", "A", "BBB"];
        let truth = cir_classes(classes, #{ preset: "schirm" }).params;
        let fit = cir_classes(classes).fit(clean.call("simulated_cir_classes_weekly").split());
        let names = truth.keys().filter(|name| !name.starts_with("noise"));
        print(table(["parameter", "truth", "estimate"], names.map(|name| [name, truth[name], fit.params[name]])));
        print(`Truncations: ${fit.truncations}`);
    }
    "passes" => {
        let yields = clean.call("treasury_zero_weekly").between(1995, 2017);
        let model = afns(#{ kp: "* 0 0; * * *; 0 0 *" }).noise("riskfree", positive("noise", 0.0007)).lower_bound(0);
        let fitted = model.fit(yields, hac + #{ starts: 1 }).model;
        let limit = fitted.loglik(yields, #{ passes: 20 });
        print(table(["passes", "short_of_limit"], [1, 2, 3].map(|n| [n, limit - fitted.loglik(yields, #{ passes: n })])));
    }
    "wu_xia" => {
        let published = clean.call("wu_xia_shadow_rate").resample("monthly");
        let rows = [1, 3].map(|passes| {
            let fit = wu_xia().fit(clean.call("wu_xia_forwards"), hac + #{ passes: passes });
            let gaps = (fit.shadow_rate.select("shadow_rate").resample("monthly") - published).column("shadow_rate");
            [passes, `${round(fit.loglik, 2)}`, 1e4 * sqrt(mean(gaps.map(|gap| gap * gap)))]
        });
        print(table(["passes", "loglik", "rmse_bp"], rows));
    }
    "itraxx" => {
        let columns = ["index_bp", "upfront_percent", "running_bp"];
        let file = read_panel(`${folder}/clean/itraxx_tranche_quotes.csv`,
            #{ series_column: "attach", columns: columns, units: "raw", maturities: false });
        let terms = #{ maturity: 5, discount: 0.03, recovery: 0.4, spread_is: "intensity" };
        let pool = portfolio(duffie_garleanu(), terms).add("credit", 125, #{ own_factor: true });
        let ends = [0.0, 0.03, 0.06, 0.09, 0.12, 0.22];
        for date in file.dates {
            let row = file.row(date);
            let quotes = ends.extract(0, 5).map(|from, k| #{
                attachment: from, detachment: ends[k + 1],
                upfront: row[`${from}_upfront`] / 100, coupon: row[`${from}_running`] / 1e4,
            });
            quotes.push(#{ attachment: 0, detachment: 1, coupon: row["0.0_index"] / 1e4 });
            let misses = |options| pool.calibrate(quotes, options).misses.map(|miss| round(100 * miss, 2));
            print(`${date}: ${misses.call(#{})}`);
            if date < "2008" {
                print(`${date}, free start: ${misses.call(#{ free: duffie_garleanu().param_names + ["common", "own"] })}`);
            }
        }
    }
    _ => throw "the parts are pattern, corporate, likelihood, truncation, passes, wu_xia and itraxx",
}
