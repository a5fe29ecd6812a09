//! Models of one series, as pictures.
