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

// Annual bonds of up to ten years, with their maturities spread over the calendar. Quotes at par only
// lend their terms to the simulation.
let bond_fit = |dates, count| {
    let rows = [];
    for date in truth.simulate(#{ periods: dates }).factors.dates {
        let year = parse_int(date.sub_string(0, 4));
        for k in 0..count {
            let end = year + 1 + (k + 10000 - year) % 10;
            let day = `${101 + k % 12}`.sub_string(1) + "-" + `${101 + k % 28}`.sub_string(1);
            rows.push([`${k} of ${end}`, date, 4, `${end}-${day}`, 100]);
        }
    }
    let bonds = read_bonds(table(["id", "date", "coupon", "maturity", "clean_price"], rows), #{ frequency: 1 });
    fit.call(truth.simulate(#{ like: bonds }).data)
};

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
    "bound_dates" => {
        model = model.lower_bound(0.03);
        fit.call(truth.lower_bound(0.03).simulate(#{ periods: 600 * times }).data)
    }
    "bond_dates" => bond_fit.call(100 * times, 20),
    "bonds" => bond_fit.call(100, 20 * times),
    "names" => pool.call(100 * times, 100000),
    "paths" => pool.call(100, 100000 * times),
    _ => throw "the job is one of dates, series, series_one_noise, gaps, bound_dates, bond_dates, bonds, names and paths",
};
let began = timestamp();
work.call();
print(began.elapsed);
