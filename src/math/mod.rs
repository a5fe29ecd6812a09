//! Numerical building blocks that know nothing of finance.

pub(crate) mod bracket;
pub(crate) mod censored;
pub(crate) mod dense;
pub(crate) mod formula;
pub(crate) mod integral;
pub(crate) mod lanes;
pub(crate) mod law;
pub(crate) mod matrix;
pub(crate) mod moments;
pub(crate) mod monte_carlo;
pub(crate) mod normal;
pub(crate) mod normal_points;
pub(crate) mod operator;
pub(crate) mod process;
pub(crate) mod quadrature;
pub(crate) mod random;
pub(crate) mod riccati;
pub(crate) mod root;
pub(crate) mod root_rule;
pub(crate) mod sampler;
pub(crate) mod spectrum;
pub(crate) mod spline;
pub(crate) mod stationary;
pub(crate) mod statistics;
pub(crate) mod tape;
