//! Named diffusions of one series.
