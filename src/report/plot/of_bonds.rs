//! Coupon bonds and static curves, as pictures.
