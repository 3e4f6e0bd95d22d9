//! Arithmetic on variables, random terms and expressions.

use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

use super::{Expr, Random, Variable};

macro_rules! binary {
    ($kind:ty, $name:ident, $method:ident, $operation:ident) => {
        impl<T: Into<Expr>> $name<T> for $kind {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                Expr::from(self).$operation(other.into())
            }
        }

        impl $name<$kind> for f64 {
            type Output = Expr;
            fn $method(self, other: $kind) -> Expr {
                Expr::from(self).$operation(other.into())
            }
        }
    };
}

macro_rules! arithmetic {
    ($($kind:ty),*) => {$(
        binary!($kind, Add, add, plus);
        binary!($kind, Sub, sub, minus);
        binary!($kind, Mul, mul, times);

        impl Div<f64> for $kind {
            type Output = Expr;
            fn div(self, divisor: f64) -> Expr {
                Expr::from(self).mapped(|c| c / divisor)
            }
        }

        impl Neg for $kind {
            type Output = Expr;
            fn neg(self) -> Expr {
                Expr::from(self).mapped(|c| -c)
            }
        }
    )*};
}
arithmetic!(Variable, &Variable, Random, &Random, Expr, &Expr);

macro_rules! assign {
    ($name:ident, $method:ident, $operation:ident) => {
        impl<T: Into<Expr>> $name<T> for Expr {
            fn $method(&mut self, other: T) {
                *self = std::mem::take(self).$operation(other.into());
            }
        }
    };
}
assign!(AddAssign, add_assign, plus);
assign!(SubAssign, sub_assign, minus);
assign!(MulAssign, mul_assign, times);
