//! Looks for the small factors that a polynomial of high degree is likely to have. Each one found is proved.

use crate::arith::modulus::{Modulus, Word};
use crate::arith::{factor::prime_divisors, integer::exact_root, primality::is_prime_word};
use crate::poly::algebra::{Algebra, Point, Symbolic};
use crate::poly::blocks::{Block, TwoBlocks};
use crate::poly::circuit::{Circuit, TRIAL_PRIME};
use crate::poly::{classical::cyclotomic, dense::ZPoly, lazy::LazyInt, sparse::SparsePoly};
use num_bigint::BigInt;
use num_integer::Integer;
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

fn is_proper_factor(g: &ZPoly, f: &impl Circuit) -> bool {
    (g.degree() as u64) < f.degree() && f.is_multiple_of(g) == Some(true)
}

fn has_root_of_unity(f: &impl Circuit, largest_order: usize) -> bool {
    let is_root =
        |root: &RootOfUnity| f.numerator(root) == 0 && is_proper_factor(&cyclotomic(root.powers.len() as u64), f);
    ROOTS[..largest_order].iter().any(is_root)
}

fn has_whole_root(f: &impl Circuit) -> bool {
    let field = Word::of(TRIAL_PRIME);
    (-LARGEST_ROOT..=LARGEST_ROOT).any(|x| {
        f.numerator(&Point(&field, field.signed(x.into()))) == 0 && is_proper_factor(&ZPoly::from_words(&[-x, 1]), f)
    })
}

/// Whether a small factor is found in a polynomial of high degree, whose exponents are coprime.
pub fn divide_sparse(f: &SparsePoly) -> bool {
    let (count, gaps) = (f.terms().len(), f.terms().windows(2).map(|pair| pair[0].0 - pair[1].0));
    // A whole root of 2 or more must bridge the largest gap by the coefficients, or be a root on both sides of it.
    let may_bridge = gaps.max().is_some_and(|gap| gap <= f.height_bits().saturating_add(count as u64));
    let has_common_factor = || count > 3 && TwoBlocks::of_sparse(f).is_some_and(|blocks| has_still_factor(&blocks));
    count <= MOST_TERMS
        && (has_root_of_unity(f, if count == 3 { TRINOMIAL_ORDER } else { LARGEST_ORDER })
            || may_bridge && has_whole_root(f)
            || has_common_factor())
}

/// The same for two blocks.
pub fn divide_blocks(f: &TwoBlocks) -> bool {
    is_difference_of_powers(f) || has_root_of_unity(f, LARGEST_ORDER) || has_whole_root(f) || has_still_factor(f)
}

/// Whether f has a factor at whose roots some base does not grow: it is 0, or a root of unity of low order.
fn has_still_factor(f: &TwoBlocks) -> bool {
    let bases = f.blocks.iter().flatten().filter(|(base, _)| base.degree() > 0);
    let mut suspects = bases.flat_map(|(base, exponent)| {
        let orders =
            if *exponent > 1 && !base.is_variable() && base.degree() <= 8 { &[1, 2, 3, 4, 6][..] } else { &[] };
        orders.iter().map(|&order| Symbolic.at(&(&cyclotomic(order)).into(), base)).chain([base.clone()])
    });
    suspects.any(|g| {
        f.likely_factors_of(&g).is_some_and(|factors| factors.iter().any(|factor| is_proper_factor(factor, f)))
    })
}

/// Whether X + Y is a U^l - b V^l for a prime l, with a/b an l-th power, and U and V of different degrees.
fn is_difference_of_powers(f: &TwoBlocks) -> bool {
    let powers = f.blocks.iter().flatten().filter(|(base, _)| base.degree() > 0);
    let common = powers.fold(0, |common: u64, (_, exponent)| common.gcd(exponent));
    let constant = |block: &Block| -> Option<BigInt> {
        let constants = block.iter().filter(|(base, _)| base.degree() == 0);
        constants.map(|(base, exponent)| base.constant().expand().filter(|_| *exponent == 1)).product()
    };
    let degrees = f.blocks.each_ref().map(crate::poly::blocks::degree);
    let (Some(a), Some(b), None) = (constant(&f.blocks[0]), constant(&f.blocks[1]), f.divisor()) else { return false };
    // The leading block is monic, so a is 1 or -1.
    degrees[0] != degrees[1] && prime_divisors(common).any(|l| exact_root(&(-&a * &b), l).is_some())
}
