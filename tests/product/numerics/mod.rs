//! Matrices, solvers, laws and rows as scripts use them, and an estimator that is written with them.

mod acm;
mod laws;
mod matrices;
mod own_names;
mod rows;
mod solvers;
