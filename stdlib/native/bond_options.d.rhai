//! Native functions that price options on bonds.

/// European options on a risk-free zero bond with a face value of 1. The short rate must be
/// Gaussian, without jumps or a lower bound. After `match_curve`, Vasicek's model gives the prices
/// of Hull and White's.
///
/// Keys:
/// - `expiry`: in years from today, as the bond's maturity is
/// - `strike`: a price such as 0.85, or an array of them
///
/// ```rhai
/// let model = vasicek().match_curve(0.04, #{ r: 0.04 });
/// print(model.zero_call_price(5, #{ r: 0.04 }, #{ expiry: 1, strike: [0.84, 0.86] }));
/// print(model.zero_put_price(5, #{ r: 0.04 }, #{ expiry: 1, strike: 0.85 }));
/// ```
fn model.zero_call_price(maturity, state, terms); // The price of a call on a zero bond.
fn model.zero_put_price(maturity, state, terms); // The price of a put on a zero bond.
