// The error of the default time step in a pool's simulation, against `exact()`, on the pool of Schirm
// (2003). Errors are in standard errors of a run of 200,000 paths; `noise` is this run's own.
//
//   spreadlab run benches/bias.rhai --set paths=2000000

let paths = arg("paths", 2000000);
let noise = sqrt(200000 / paths);
let model = cir_classes(["AA", "A", "BBB"], #{ preset: "schirm_cdo" });
let figures = [
    ["mean", |result| result.defaults, "mean"],
    ["sd", |result| result.defaults, "sd"],
    ["0-3%", |result| result.tranche(0, 0.03), "premium"],
    ["3-10%", |result| result.tranche(0.03, 0.1), "premium"],
    ["10-100%", |result| result.tranche(0.1, 1), "premium"],
];

print(`noise ${round(100 * noise) / 100}`);
for own_factor in [false, true] {
    let pool = portfolio(model, #{ maturity: 5, discount: 0.053, own_factor: own_factor })
        .add("AA", 10).add("A", 50).add("BBB", 40);
    let exact = pool.exact();
    let simulated = pool.simulate(#{ paths: paths });
    let line = if own_factor { "a factor for each name:" } else { "four factors:" };
    for figure in figures {
        let ours = figure[1].call(simulated);
        let truth = figure[1].call(exact);
        let error = switch figure[2] {
            "mean" => ours.mean - truth.mean,
            "sd" => ours.sd - truth.sd,
            _ => ours.premium - truth.premium,
        };
        line += `  ${figure[0]} ${round(100 * noise * error / ours.errors[figure[2]]) / 100}`;
    }
    print(line);
}
