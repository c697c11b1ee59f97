//! Odd moduli of a few words in Montgomery's form: the arithmetic of primality tests and factoring.

use super::modulus::Modulus;
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::Signed;

/// The inverse of an odd number modulo 2^64. Each Newton step doubles the number of correct bits.
pub fn word_inverse(n: u64) -> u64 {
    (0..5).fold(n, |x, _| x.wrapping_mul(2u64.wrapping_sub(n.wrapping_mul(x))))
}

/// The high word of a product.
#[inline(always)]
pub fn high_word(a: u64, b: u64) -> u64 {
    ((u128::from(a) * u128::from(b)) >> 64) as u64
}

/// An odd modulus of one word, with R = 2^64. It is cheap to make, for work that takes one power for each modulus.
#[derive(Clone, Copy, Debug)]
pub struct WordRing {
    pub modulus: u64,
    /// Modulo R.
    pub inverse: u64,
}

impl WordRing {
    pub fn new(modulus: u64) -> Self {
        Self { modulus, inverse: word_inverse(modulus) }
    }

    /// x R.
    pub fn enter(&self, x: u64) -> u64 {
        ((u128::from(x) << 64) % u128::from(self.modulus)) as u64
    }

    /// For a below the modulus, and b up to it.
    #[inline(always)]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        a.wrapping_sub(b).wrapping_add(std::hint::select_unpredictable(a < b, self.modulus, 0))
    }

    /// ab/R, where one factor is below the modulus.
    #[inline(always)]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        self.sub((product >> 64) as u64, high_word((product as u64).wrapping_mul(self.inverse), self.modulus))
    }
}

/// An odd modulus below R = 2^(64 L). A residue x is stored as x R mod m, low word first.
#[derive(Clone, Debug)]
pub struct Montgomery<const L: usize> {
    m: [u64; L],
    minus_inverse: u64,
    r: [u64; L],
    r_squared: [u64; L],
    value: BigInt,
}

fn words<const L: usize>(n: &BigInt) -> [u64; L] {
    let mut digits = n.iter_u64_digits();
    std::array::from_fn(|_| digits.next().unwrap_or(0))
}

#[inline(always)]
fn add_words<const L: usize>(a: &[u64; L], b: &[u64; L]) -> ([u64; L], bool) {
    let mut sum = [0; L];
    let mut carry = 0;
    for i in 0..L {
        let wide = u128::from(a[i]) + u128::from(b[i]) + carry;
        sum[i] = wide as u64;
        carry = wide >> 64;
    }
    (sum, carry != 0)
}

#[inline(always)]
fn subtract_words<const L: usize>(a: &[u64; L], b: &[u64; L]) -> ([u64; L], bool) {
    let mut difference = [0; L];
    let mut borrow = false;
    for i in 0..L {
        let (partial, first) = a[i].overflowing_sub(b[i]);
        let (word, second) = partial.overflowing_sub(borrow.into());
        difference[i] = word;
        borrow = first | second;
    }
    (difference, borrow)
}

#[inline(always)]
fn multiply_add(a: u64, b: u64, c: u64, d: u64) -> (u64, u64) {
    let wide = u128::from(a) * u128::from(b) + u128::from(c) + u128::from(d);
    (wide as u64, (wide >> 64) as u64)
}

impl<const L: usize> Montgomery<L> {
    /// Brings a number below 2m, given with its overflow bit, below m.
    #[inline(always)]
    fn normalise(&self, x: [u64; L], overflow: bool) -> [u64; L] {
        let (reduced, borrow) = subtract_words(&x, &self.m);
        std::array::from_fn(|i| std::hint::select_unpredictable(borrow & !overflow, x[i], reduced[i]))
    }
}

impl<const L: usize> Modulus for Montgomery<L> {
    type Residue = [u64; L];

    fn new(m: &BigInt) -> Self {
        assert!(m.is_odd() && m.bits() <= 64 * L as u64);
        let r = (BigInt::from(1) << (64 * L)) % m;
        let limbs = words::<L>(m);
        let minus_inverse = word_inverse(limbs[0]).wrapping_neg();
        Self { m: limbs, minus_inverse, r: words(&r), r_squared: words(&(&r * &r % m)), value: m.clone() }
    }

    fn value(&self) -> BigInt {
        self.value.clone()
    }

    fn zero(&self) -> [u64; L] {
        [0; L]
    }

    fn one(&self) -> [u64; L] {
        self.r
    }

    fn reduce(&self, n: &BigInt) -> [u64; L] {
        if n.bits() > 64 * L as u64 {
            return self.mul(&self.r_squared, &words(&n.mod_floor(&self.value)));
        }
        let magnitude = self.mul(&self.r_squared, &words(n));
        if n.is_negative() { self.neg(&magnitude) } else { magnitude }
    }

    fn small(&self, n: u64) -> [u64; L] {
        self.mul(&self.r_squared, &std::array::from_fn(|i| if i == 0 { n } else { 0 }))
    }

    fn lift(&self, a: &[u64; L]) -> BigInt {
        let plain = self.mul(a, &std::array::from_fn(|i| u64::from(i == 0)));
        BigInt::from_slice(Sign::Plus, plain.map(|word| [word as u32, (word >> 32) as u32]).as_flattened())
    }

    #[inline(always)]
    fn add(&self, a: &[u64; L], b: &[u64; L]) -> [u64; L] {
        let (sum, overflow) = add_words(a, b);
        self.normalise(sum, overflow)
    }

    #[inline(always)]
    fn sub(&self, a: &[u64; L], b: &[u64; L]) -> [u64; L] {
        let (difference, borrow) = subtract_words(a, b);
        add_words(&difference, &self.m.map(|word| std::hint::select_unpredictable(borrow, word, 0))).0
    }

    #[inline(always)]
    fn mul(&self, a: &[u64; L], b: &[u64; L]) -> [u64; L] {
        // After each round, (top, t) < 2m, even if b is not reduced.
        let mut t = [0; L];
        let mut top = 0u64;
        for &digit in b {
            let (low, mut carry) = multiply_add(a[0], digit, t[0], 0);
            let factor = low.wrapping_mul(self.minus_inverse);
            let (_, mut reduction_carry) = multiply_add(self.m[0], factor, low, 0);
            for j in 1..L {
                let word;
                (word, carry) = multiply_add(a[j], digit, t[j], carry);
                (t[j - 1], reduction_carry) = multiply_add(self.m[j], factor, word, reduction_carry);
            }
            (t[L - 1], top) = multiply_add(top, 1, carry, reduction_carry);
        }
        self.normalise(t, top != 0)
    }
}

/// Evaluates `$body` with `$ring` bound to the fastest ring for the odd modulus `$m`.
macro_rules! with_odd_modulus {
    ($m:expr, |$ring:ident| $body:expr) => {
        with_odd_modulus!($m, $ring, $body, 1, 2, 3, 4, 6, 8)
    };
    ($m:expr, $ring:ident, $body:expr, $($limbs:literal),*) => {{
        use $crate::arith::{modulus::{Big, Modulus}, montgomery::Montgomery};
        $(if $m.bits() <= 64 * $limbs {
            let $ring = Montgomery::<$limbs>::new($m);
            $body
        } else)* {
            let $ring = Big::new($m);
            $body
        }
    }};
}
pub(crate) use with_odd_modulus;
