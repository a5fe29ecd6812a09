//! Models of one series, as text.
