//! Tables and equations for papers, in every format.

mod equations;
mod estimates;
mod formats;
mod pdflatex;
mod workbooks;

/// Defines `yields`, and three fits of one factor: `free`, `held` and, on fewer dates, `early`.
const FITS: &str = r#"
let yields = sample_data("treasury_par_monthly").between("1995", "2007").select(["1y", "5y", "10y"]);
let once = #{ starts: 1 };
let free = vasicek().fit(yields, once);
let held = vasicek().fix(#{ theta: 0.04 }).fit(yields, once);
let early = vasicek().fit(yields.between("1995", "2001"), once);
"#;

/// Text that means something in one format or another, as a literal of a script.
const AWKWARD: &str = r#""=1+1 <b>&amp;</b> \\input{x} $a_b^c$ 5% #~|[*] σ≤é ą日本""#;
