//! Native functions that give a model's factors jumps.

/// Gives a factor jumps of exponential size, which come at a constant rate. They add rate × size to
/// its drift, and nothing compensates for that. A second call replaces the first, and a rate of 0
/// takes them away.
///
/// Keys:
/// - `rate`: the mean number of jumps in a year
/// - `size`: their mean size. It is negative for jumps down, which only a Gaussian factor can take.
/// - `rate_q`, `size_q`: the same under Q, where they differ from those under P
///
/// ```rhai
/// let terms = #{ rate: positive("jump_rate", 0.5), size: 0.01, rate_q: 0.8 };
/// print(cir().jumps(factor("r"), terms).zero_yield(10, #{ r: 0.03 }));
/// ```
fn model.jumps(factor, terms);
