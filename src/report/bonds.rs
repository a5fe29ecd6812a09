//! Coupon bonds and static curves, as text.
