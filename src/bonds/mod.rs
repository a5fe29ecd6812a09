//! Coupon bonds, their cash flows, and the static curves fitted to them.
