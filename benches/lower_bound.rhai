// The error of the lower bound's option formula, against prices from simulated paths.
//
//   cargo run --release -- run benches/lower_bound.rhai
//
// The simulated yield is the exact shadow yield plus the difference that the bound makes on the same
// paths, which removes most of the noise. The credit curve loads on the level and on a factor of its own.

let paths = arg("paths", 4000);
let maturities = [1, 2, 5, 10, 20, 30];
let per_year = 12;

let own = factor("own");
let shadow = afns().at(#{ lambda: 0.47, sigma_level: 0.007, sigma_slope: 0.011, sigma_curvature: 0.026 })
    .dynamics(own, #{ p: 0.5 * (0.01 - own), q: 0.5 * (0.01 - own), vol: 0.005 })
    .credit("risky", own - 0.1 * factor("level") + 0.006);
let model = shadow.lower_bound(0);

let states = [
    ["well above", #{ level: 0.055, slope: -0.01, curvature: -0.01, own: 0.01 }],
    ["at the bound", #{ level: 0.035, slope: -0.035, curvature: -0.04, own: 0.01 }],
    ["far below", #{ level: 0.02, slope: -0.06, curvature: -0.04, own: 0.01 }],
];
let rows = [];
for one in states {
    let state = one[1];
    let drawn = model.simulate_paths(#{ state: state, measure: "Q", years: 30, steps: 30 * per_year, paths: paths });
    // Along each path: the integrals of the shadow rate, of its shortfall from the bound, and of the spread.
    let sums = ();
    for step in 0..=30 * per_year {
        let level = vector(drawn.values("level", step));
        let rate = level + vector(drawn.values("slope", step));
        let now = [rate, rate.map(|r| max(-r, 0.0)), vector(drawn.values("own", step)) - 0.1 * level + 0.006];
        let half = now.map(|x| x / (2 * per_year));
        let so_far = if sums == () { half.map(|x| 0 * x) } else { half.map(|x, k| sums[k] + x) };
        sums = half.map(|x, k| so_far[k] + x);
        let years = step / per_year;
        if years !in maturities { continue; }

        let lifts = [so_far[0], so_far[0] + so_far[2]].map(|integral| {
            let plain = integral.to_array().map(|x| exp(-x));
            let bounded = (integral + so_far[1]).to_array().map(|x| exp(-x));
            let ratio = mean(bounded) / mean(plain);
            let noise = sd(bounded.map(|x, k| x - ratio * plain[k])) / mean(bounded) / sqrt(paths);
            [-ln(ratio) / years, noise / years]
        });
        let yield_error = model.zero_yield(years, state) - shadow.zero_yield(years, state) - lifts[0][0];
        let spread_error = model.spread("risky", years, state) - shadow.spread("risky", years, state) - lifts[1][0] + lifts[0][0];
        rows.push([one[0], years] + [yield_error, lifts[0][1], spread_error].map(|x| round(1e4 * x, 1)));
    }
}
print(table(["shadow rate", "years", "yield", "its noise", "spread"], rows).titled("Formula less simulation, in bp"));
