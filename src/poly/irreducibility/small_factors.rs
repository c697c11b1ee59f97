//! Looks for the small factors that a polynomial of high degree is likely to have. Each one found is proved.

use crate::arith::modulus::{Modulus, Word};
use crate::arith::{factor::prime_divisors, primality::is_prime_word};
use crate::poly::algebra::{Algebra, Point};
use crate::poly::circuit::{Circuit, TRIAL_PRIME};
use crate::poly::{classical::cyclotomic, dense::ZPoly, lazy::LazyInt, sparse::SparsePoly};
use std::sync::LazyLock;

/// The largest order of a root of unity that is tried. Every cyclotomic polynomial up to degree 32 is within it.
const LARGEST_ORDER: usize = 120;

/// By Mann's theorem, three terms with coprime exponents cancel only at a sixth root of unity.
const TRINOMIAL_ORDER: usize = 6;

/// The largest whole root that is tried.
const LARGEST_ROOT: i64 = 16;

/// With more terms than this, factoring is about as quick.
const MOST_TERMS: usize = 64;

/// A prime field, and the powers of a root of unity in it.
struct RootOfUnity {
    field: Word,
    powers: Vec<u64>,
}

static ROOTS: LazyLock<Vec<RootOfUnity>> = LazyLock::new(|| (1..=LARGEST_ORDER as u64).map(RootOfUnity::new).collect());

impl RootOfUnity {
    fn new(order: u64) -> Self {
        let p = ((1 << 31) / order..).map(|k| k * order + 1).find(|&p| is_prime_word(p)).expect("Dirichlet's theorem");
        let (field, primes) = (Word::of(p), prime_divisors(order).collect::<Vec<_>>());
        let is_primitive = |x: &u64| primes.iter().all(|l| field.pow(x, order / l) != 1);
        let root = (2..).map(|x| field.pow(&x, (p - 1) / order)).find(is_primitive).expect("the group is cyclic");
        Self {
            field,
            powers: std::iter::successors(Some(1), |x| Some(field.mul(x, &root))).take(order as usize).collect(),
        }
    }
}

impl Algebra for RootOfUnity {
    type Element = u64;

    fn number(&self, n: &LazyInt) -> u64 {
        n.reduce(&self.field)
    }

    fn word(&self, n: u64) -> u64 {
        self.field.small(n)
    }

    fn variable(&self) -> u64 {
        self.powers[1 % self.powers.len()]
    }

    fn add(&self, x: &u64, y: &u64) -> u64 {
        self.field.add(x, y)
    }

    fn sub(&self, x: &u64, y: &u64) -> u64 {
        self.field.sub(x, y)
    }

    fn mul(&self, x: &u64, y: &u64) -> u64 {
        self.field.mul(x, y)
    }

    fn power(&self, x: &u64, exponent: u64) -> u64 {
        if *x == self.variable() {
            self.powers[(exponent % self.powers.len() as u64) as usize]
        } else {
            self.field.pow(x, exponent)
        }
    }
}

fn has_root_of_unity(f: &impl Circuit, largest_order: usize) -> bool {
    let is_root = |root: &RootOfUnity| {
        f.numerator(root) == 0 && f.is_multiple_of(&cyclotomic(root.powers.len() as u64)) == Some(true)
    };
    ROOTS[..largest_order].iter().any(is_root)
}

fn has_whole_root(f: &impl Circuit) -> bool {
    let field = Word::of(TRIAL_PRIME);
    (-LARGEST_ROOT..=LARGEST_ROOT).any(|x| {
        f.numerator(&Point(&field, field.signed(x.into()))) == 0
            && f.is_multiple_of(&ZPoly::from_words(&[-x, 1])) == Some(true)
    })
}

/// Whether a small factor is found in a polynomial of high degree, whose exponents are coprime.
pub fn divide_sparse(f: &SparsePoly) -> bool {
    let (count, gaps) = (f.terms().len(), f.terms().windows(2).map(|pair| pair[0].0 - pair[1].0));
    // A whole root of 2 or more must bridge the largest gap by the coefficients, or be a root on both sides of it.
    let may_bridge = gaps.max().is_some_and(|gap| gap <= f.height_bits() + count as u64);
    count <= MOST_TERMS
        && (has_root_of_unity(f, if count == 3 { TRINOMIAL_ORDER } else { LARGEST_ORDER })
            || may_bridge && has_whole_root(f))
}
