//! Functions `constant + slope * k` of one integer.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Affine {
    pub slope: i64,
    pub constant: i64,
}

impl Affine {
    pub const ONE: Self = Self { slope: 0, constant: 1 };

    /// k itself.
    pub const K: Self = Self { slope: 1, constant: 0 };

    /// The value, if it does not depend on k.
    pub fn fixed(self) -> Option<i64> {
        (self.slope == 0).then_some(self.constant)
    }

    pub fn at(self, k: i64) -> i128 {
        i128::from(self.constant) + i128::from(self.slope) * i128::from(k)
    }

    pub fn minus(self, other: Self) -> Self {
        Self { slope: self.slope - other.slope, constant: self.constant - other.constant }
    }

    /// Zero exactly when the two functions are proportional. Their values' gcd always divides it.
    pub fn determinant(self, other: Self) -> i128 {
        i128::from(self.slope) * i128::from(other.constant) - i128::from(self.constant) * i128::from(other.slope)
    }
}
