//! Models of one series.
