// Christensen and Lopez, sections 6.3, 6.4 and 7: Treasury yields and credit spreads in one model.
//
//   spreadlab example joint_credit | spreadlab run -
//   spreadlab example joint_credit | spreadlab run - --set treasury=yields.csv --set spreads=banks.csv
//
// Settings:
//   spreads   one file for each sector, separated by commas, with columns such as BBB_5y
//             (default: a sample simulated from the paper's estimates)
//   treasury  a file of zero yields, unless the spread files hold them as 5y or riskfree_5y
//   sectors   which of industrials, financials, banks and utilities to simulate (default: banks)
//   first     the first forecast origin (default: 105 origins, or a fifth of a shorter sample)
//   horizons  in periods of the data (default: 4,26,52, which suits weekly data)
//   starts    for the fits that search; 1 is quicker, and may miss the optimum (default: as needed)
// All rates are continuously compounded.

let files = arg("spreads", []);
let samples = if files.is_empty() {
    print("SIMULATED data: the paper's Bloomberg spreads are not public, so these are drawn from its");
    print("printed estimates. The tables show the method, and say nothing about markets.");
    arg("sectors", ["banks"]).map(|sector| #{
        name: `simulated ${sector}`,
        curves: christensen_lopez(sector).simulate(#{ first: "1995-01-06", periods: 679, seed: 1 }).data,
    })
} else {
    let treasury = arg("treasury", ());
    files.map(|file| {
        let curves = read_panel(file).split();
        if treasury != () { curves.riskfree = read_panel(treasury); }
        if "riskfree" !in curves { throw `${file} holds no Treasury yields; add --set treasury=FILE`; }
        #{ name: file, curves: curves }
    })
};

// The paper's cases, each started from the preferred fit. Its K^P belongs to another pattern.
fn specifications(ratings, preferred) {
    let start = preferred.params;
    for name in start.keys().filter(|name| name.starts_with("kp")) { start.remove(name); }
    let model = |name, kp| afns_credit(#{ ratings: ratings, kp: kp }).at(start).named(name);
    let lowest = ratings.find(|rating| rating.starts_with("BBB")) ?? ratings[0];
    let no_level = #{};
    no_level[`alpha_level_${lowest}`] = 0;
    [
        model.call("I: complete", "full"),
        model.call("II: level independent", "level_independent"),
        model.call("III: no feedback", "no_feedback"),
        model.call("IV: independent", "diagonal"),
        model.call("V: preferred I", "preferred_1"),
        model.call("VI: preferred II", "preferred_2"),
        preferred.model,
        preferred.model.fix(no_level).named(`VIII: VII, alpha_level_${lowest} 0`),
        model.call("IX: VIII, kp14 0", "preferred_3").fix(no_level).fix(#{ kp14: 0 }),
        model.call("Misspecified I", "misspecified_1"),
        model.call("Misspecified II", "misspecified_2"),
    ]
}

let starts = arg("starts", 0);
let search = #{ starts: if starts != 0 { starts } };
let credit_factors = [];
for sample in samples {
    let curves = sample.curves;
    let ratings = curves.keys().filter(|name| name != "riskfree");
    let preferred = afns_credit(#{ ratings: ratings, kp: "preferred_3" }).named("VII: preferred III")
        .fit(curves, search);
    let models = specifications(ratings, preferred);

    print("\n=== " + sample.name + " ===\n\nTables 8 to 11:");
    print(compare(models.map(|model| model.fit(curves, #{ starts: 1 }))));
    print("\nTables 12, 16 and 17:\n" + preferred);
    print("\nTable 15:\n" + preferred.factors.correlations());
    credit_factors.push(preferred.factors.select(["credit_level", "credit_slope"]).prefix(sample.name));

    // The joint model starts afresh, so that not even its starting values have seen the future.
    let dates = curves.riskfree.dates;
    let horizons = arg("horizons", [4, 26, 52]);
    let origins = min(105, div(dates.len(), 5));
    let first = arg("first", ()) ?? dates[-origins - horizons.reduce(|a, b| max(a, b), 0)];
    let contenders = [
        afns().named("independent"),
        afns(#{ kp: "* 0 0; * * *; 0 0 *" }).named("slope only"),
        afns_credit(#{ ratings: ratings, kp: "full" }).named("joint, complete"),
    ];
    print("\nTable 18:\n" + backtest(contenders, curves, search + #{ first: first, horizons: horizons }));
}

if samples.len() > 1 {
    let all = credit_factors[0].join(credit_factors.extract(1));
    print("\nTable 13, in levels:\n" + all.correlations());
    print("\nTable 14, in changes:\n" + all.diff().correlations());
}
