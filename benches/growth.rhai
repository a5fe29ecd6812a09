// One job on SIMULATED data at some multiple of its usual size; prints its seconds. benches/compare.py
// runs each in a process of its own, to see the memory too.
//
//   spreadlab run benches/growth.rhai --threads 1 --set job=dates --set times=10

let times = arg("times", 1);
let model = afns(#{ kp: "* 0 0; * * *; 0 0 *" });
let truth = model.at(#{ kp11: 0.2, kp22: 0.8, kp33: 0.9 }).noise("riskfree", 0.0005);
let pool = |names, paths| {
    let held = portfolio(cir_classes(["A"]), #{ maturity: 5, discount: 0.05, loss: "market_value" })
        .add("A", names, #{ own_factor: true });
    || held.simulate(#{ paths: paths })
};
let fit = |data| || assert(model.fit(data, #{ starts: 1 }).converged);

let work = switch arg("job") {
    "dates" => fit.call(truth.simulate(#{ periods: 600 * times }).data),
    "series" | "series_one_noise" => {
        let maturities = [];
        for k in 1..=8 * times { maturities.push(k * 10 / (8 * times)); }
        if arg("job") == "series_one_noise" { model = model.noise("riskfree", positive("noise", 0.001)); }
        fit.call(truth.simulate(#{ periods: 600, maturities: maturities }).data)
    }
    "gaps" => {
        // Daily, with one cell in eleven missing, so that the filter's gains never settle.
        let whole = truth.simulate(#{ periods: 1500 * times, frequency: "daily" }).data.riskfree;
        let columns = #{};
        for (name, j) in whole.columns {
            columns[name] = whole.column(name).map(|y, t| if (t * t + 7 * j * t + j) % 1009 % 11 != 0 { y });
        }
        fit.call(panel(whole.dates, columns))
    }
    "names" => pool.call(100 * times, 100000),
    "paths" => pool.call(100, 100000 * times),
    _ => throw "the job is one of dates, series, series_one_noise, gaps, names and paths",
};
let began = timestamp();
work.call();
print(began.elapsed);
