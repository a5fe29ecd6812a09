// The time of `fit_curves` on SIMULATED quotes of 40 semiannual bonds a date, for each form and loss.
// Each line gives the milliseconds for one date, and the mean fitted ten-year yield.
//
//   spreadlab run benches/curves.rhai --threads 1
//
// Settings:
//   dates    how many (default: 20)
//   aligned  whether the bonds pay on the same four days of the year, as Treasuries do (default: false)

let dates = arg("dates", 20);
let aligned = arg("aligned", false);
let two_digits = |number| `${100 + number}`.sub_string(1);

let rows = [];
for t in 0..dates {
    let curve = static_curve(#{
        beta0: 0.05 + 0.01 * sin(0.3 * t), beta1: -0.02 * cos(0.2 * t), beta2: 0.03 * sin(0.7 * t), beta3: 0.02,
        tau1: 1.5, tau2: 9,
    });
    for k in 1..=40 {
        let months = if aligned { 9 * k + 1 } else { 9 * k + k % 5 };
        let day = if aligned { 15 } else { 1 + 11 * k % 28 };
        let maturity = `${2000 + t + to_int(floor(months / 12.0))}-${two_digits.call(1 + months % 12)}-${two_digits.call(day)}`;
        let coupon = 2 + k % 6;
        let years = (months + day / 30.0) / 12.0;
        // An error of a few basis points in the yield.
        let error = 0.0005 * sin(1.0 * k * k + t) ** 3;
        let price = 100 * curve.zero_price(years) * exp(-error * years);
        while years > 0 {
            price += coupon / 2.0 * curve.zero_price(years) * exp(-error * years);
            years -= 0.5;
        }
        rows.push([`${k} of ${t}`, `${2000 + t}-01-01`, coupon, maturity, price]);
    }
}
let bonds = read_bonds(table(["id", "date", "coupon", "maturity", "dirty_price"], rows), #{ frequency: 2 });

let variants = [
    ["prices", #{}],
    ["weighted", #{ weights: "inverse_duration" }],
    ["yields", #{ target: "yields" }],
    ["huber", #{ loss: "huber" }],
    ["common_decay", #{ decay: "common" }],
];
for form in ["nelson_siegel", "svensson"] {
    for variant in variants {
        let began = timestamp();
        let curves = fit_curves(bonds, form, variant[1]);
        let milliseconds = 1000 * began.elapsed / dates;
        print(`${form}_${variant[0]} ${round(100 * milliseconds) / 100} ${curves.zero_yields([10]).column("10y").mean()}`);
    }
}
