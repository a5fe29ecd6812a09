//! Native functions for term premia.

/// The eigenvalues of K^Q, slowest first, in the form of `.eigenvalues`. They are the rates per
/// year at which the loadings of yields decay. Factors that no price depends on are left out.
///
/// ```rhai
/// print(afns().q_eigenvalues);
/// ```
fn model.q_eigenvalues;
