// Christensen and Lopez, sections 3 and 6.1: which interactions do the Treasury factors need?
//
//   spreadlab example treasury | spreadlab run -
//   spreadlab example treasury | spreadlab run - --set data=yields.csv --set first=1995 --set last=2006-08-04
//
// Settings:
//   data   a CSV file with a date column and maturities such as 3m and 10y
//          (default: the bundled US Treasury sample)
//   rates  "zero" if the file holds continuously compounded zero rates (the default),
//          "par" if it holds semiannual par yields
//   units  "percent", "decimal" or "bp", where the file leaves a doubt
//   first, last  the sample, as years, months or days
//   errors "hac" (the default), which allow for serial correlation, or the paper's "opg"

let file = arg("data", ());
let rates = arg("rates", if file == () { "par" } else { "zero" });
if rates !in ["zero", "par"] {
    throw `--set rates must be zero or par, not ${rates}`;
}

let quotes = if file == () {
    sample_data("treasury_par_monthly")
} else {
    read_panel(file, #{ units: arg("units", ()) })
};
quotes = quotes.between(arg("first", quotes.dates[0]), arg("last", quotes.dates[-1]));
let yields = if rates == "par" { quotes.par_to_zero() } else { quotes };

print(`Data: ${file ?? "US Treasury constant-maturity yields, monthly means (Federal Reserve H.15)"}`);
print(if rates == "par" {
    "Par yields, converted to continuously compounded zero rates."
} else {
    "Taken as continuously compounded zero rates; for par yields, add --set rates=par."
});
print("\n" + yields.summary());
print("\n" + yields.principal_components());

let specifications = [
    ["I: full", "full"],
    ["II: diagonal", "diagonal"],
    ["III: upper", "upper"],
    ["IV: lower", "lower"],
    ["V: slope only", "* 0 0; * * *; 0 0 *"],
];
let errors = arg("errors", "hac");
let fits = specifications.map(|s| afns(#{ kp: s[1] }).named(s[0]).fit(yields, #{ errors: errors }));
print("\n" + compare(fits));

print("\nThe paper's preferred specification:");
print(fits[4]);
