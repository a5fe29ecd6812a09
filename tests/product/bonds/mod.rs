//! Coupon bonds and static curves.
