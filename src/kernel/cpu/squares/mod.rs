//! Arithmetic modulo p^2 with an odd prime in each lane. A residue has two digits in base p, so that a square needs
//! only two products modulo p and the quotient of the first.

mod doubles;
mod integers;
mod narrow;

pub use doubles::Doubles;
pub use integers::Integers;
pub use narrow::NarrowSquares;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

/// Enough independent work to hide the latency of a product.
pub const WIDTH: usize = 32;

/// A word in each lane.
pub type Words = [u64; WIDTH];

/// low + high p in each lane. It is aligned, since a vector that straddles two cache lines loads at half the speed.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct LaneDigits<T> {
    low: [T; WIDTH],
    high: [T; WIDTH],
}

impl<T: Copy + Default> LaneDigits<T> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self { low: [T::default(); WIDTH], high: [T::default(); WIDTH] }
    }

    /// `set` in the lanes whose word has a bit of the mask, and `clear` in the others.
    #[inline(always)]
    pub fn select(words: &Words, mask: u64, set: &Self, clear: &Self) -> Self {
        let mut chosen = Self::zero();
        for (i, word) in words.iter().enumerate() {
            let set = (set.low[i], set.high[i]);
            let clear = (clear.low[i], clear.high[i]);
            chosen.low[i] = std::hint::select_unpredictable(word & mask != 0, set.0, clear.0);
            chosen.high[i] = std::hint::select_unpredictable(word & mask != 0, set.1, clear.1);
        }
        chosen
    }
}

/// An exponent in each lane. Neighbouring primes share their leading bits, which spares many products.
pub struct Exponents {
    pub words: Words,
    /// The bits that some lane has set, and those that all have.
    pub any: u64,
    all: u64,
}

impl Exponents {
    /// p - `less` for each prime.
    #[inline(always)]
    pub fn new(primes: &Words, less: u64) -> Self {
        let mut exponents = Self { words: *primes, any: 0, all: u64::MAX };
        for word in &mut exponents.words {
            *word -= less;
            exponents.any |= *word;
            exponents.all &= *word;
        }
        exponents
    }

    /// A mask for each bit, from the highest down.
    #[inline(always)]
    pub fn masks(&self) -> impl Iterator<Item = u64> + use<> {
        (0..=self.any.ilog2()).rev().map(|bit| 1 << bit)
    }
}

/// Up to `WIDTH` words, with the last one repeated.
#[inline(always)]
pub fn padded(words: &[u64]) -> Words {
    let mut lanes = [words[words.len() - 1]; WIDTH];
    lanes[..words.len()].copy_from_slice(words);
    lanes
}

/// The rings Z/p^2. A factor of a product is a reduced residue or the sum of two, and every product is reduced.
pub trait Squares {
    type Digit: Copy + Default;

    /// The primes do not decrease.
    fn new(primes: &Words) -> Self;
    /// Each word is below its prime, or at most 2^32.
    fn words(&self, words: &Words) -> LaneDigits<Self::Digit>;
    fn add(&self, a: &LaneDigits<Self::Digit>, b: &LaneDigits<Self::Digit>) -> LaneDigits<Self::Digit>;
    fn sub(&self, a: &LaneDigits<Self::Digit>, b: &LaneDigits<Self::Digit>) -> LaneDigits<Self::Digit>;
    /// Reduces a sum of up to a hundred residues.
    fn reduce(&self, a: &LaneDigits<Self::Digit>) -> LaneDigits<Self::Digit>;
    fn square(&self, a: &LaneDigits<Self::Digit>) -> LaneDigits<Self::Digit>;
    fn mul(&self, a: &LaneDigits<Self::Digit>, b: &LaneDigits<Self::Digit>) -> LaneDigits<Self::Digit>;
    /// A product that is right modulo p only.
    fn mul_mod_p(&self, a: &LaneDigits<Self::Digit>, b: &LaneDigits<Self::Digit>) -> LaneDigits<Self::Digit>;
    /// The residues in 0..p of a sum.
    fn residues(&self, a: &LaneDigits<Self::Digit>) -> Words;
    /// A power of a base by which this arithmetic multiplies for next to nothing, if it is such a one.
    fn small_power(&self, base: u32, exponents: &Exponents) -> Option<LaneDigits<Self::Digit>>;

    /// The quotient by p of a reduced multiple of p. It is right modulo p.
    #[inline(always)]
    fn over_p(&self, a: &LaneDigits<Self::Digit>) -> LaneDigits<Self::Digit> {
        LaneDigits { low: a.high, ..LaneDigits::zero() }
    }

    #[inline(always)]
    fn small(&self, n: i64) -> LaneDigits<Self::Digit> {
        let magnitude = self.words(&[n.unsigned_abs(); WIDTH]);
        if n < 0 { self.sub(&LaneDigits::zero(), &magnitude) } else { magnitude }
    }

    #[inline(always)]
    fn number(&self, n: &BigInt) -> LaneDigits<Self::Digit> {
        let mut words = n.iter_u32_digits().rev();
        let mut value = self.small(words.next().unwrap_or(0).into());
        for word in words {
            value = self.reduce(&self.add(&self.mul(&value, &self.small(1 << 32)), &self.small(word.into())));
        }
        if n.is_negative() { self.sub(&LaneDigits::zero(), &value) } else { value }
    }

    #[inline(always)]
    fn power(&self, base: &LaneDigits<Self::Digit>, exponents: &Exponents) -> LaneDigits<Self::Digit> {
        let one = self.small(1);
        let mut power = one;
        for mask in exponents.masks() {
            power = self.square(&power);
            if exponents.all & mask != 0 {
                power = self.mul(&power, base);
            } else if exponents.any & mask != 0 {
                power = self.mul(&power, &LaneDigits::select(&exponents.words, mask, base, &one));
            }
        }
        power
    }

    /// A power of the absolute value of a number.
    #[inline(always)]
    fn power_of(&self, base: &BigInt, exponents: &Exponents) -> LaneDigits<Self::Digit> {
        if let Some(small) = base.magnitude().to_u32()
            && let Some(power) = self.small_power(small, exponents)
        {
            return power;
        }
        self.power(&self.number(&base.abs()), exponents)
    }

    /// The inverse modulo p, by Fermat's little theorem.
    #[inline(always)]
    fn inverse_mod_p(&self, a: &LaneDigits<Self::Digit>, primes: &Words) -> LaneDigits<Self::Digit> {
        let one = self.small(1);
        let exponents = Exponents::new(primes, 2);
        let mut power = one;
        for mask in exponents.masks() {
            power = self.mul_mod_p(&power, &power);
            if exponents.all & mask != 0 {
                power = self.mul_mod_p(&power, a);
            } else if exponents.any & mask != 0 {
                power = self.mul_mod_p(&power, &LaneDigits::select(&exponents.words, mask, a, &one));
            }
        }
        power
    }
}
