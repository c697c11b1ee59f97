//! Looks for the small factors that a polynomial of high degree is likely to have. Each one found is proved.

use crate::arith::discrete_log::root_of_unity;
use crate::arith::factoring::prime_divisors;
use crate::arith::integer::exact_root;
use crate::arith::modulus::{Modulus, Word};
use crate::arith::shared::Shared;
use crate::poly::classical::cyclotomic;
use crate::poly::dense::ZPoly;
use crate::poly::lazy::LazyInt;
use crate::poly::shapes::algebra::{Algebra, AtResidue, Symbolic};
use crate::poly::shapes::blocks::{Block, TwoBlocks};
use crate::poly::shapes::circuit::Circuit;
use crate::poly::sparse::SparsePoly;
use num_bigint::BigInt;
use num_integer::Integer;

/// The largest order of a root of unity that is tried. Every cyclotomic polynomial up to degree 32 is within it.
const LARGEST_ORDER: usize = 120;

/// By Mann's theorem, three terms with coprime exponents cancel only at a sixth root of unity.
const TRINOMIAL_ORDER: usize = 6;

/// Kronecker's method looks for factors with small values at these points, and checks them at the later ones.
const POINTS: [i64; 8] = [0, 1, -1, 2, -2, 3, -3, 4];
const LARGEST_VALUE: i64 = 42;
const KRONECKER_DEGREE: usize = 4;

/// The least common multiple of the numbers up to that value.
const SMOOTH: u64 = 219_060_189_739_591_200;

/// A degree is not tried if it has more ways to choose the values.
const MOST_CHOICES: usize = 1 << 14;

/// With more terms than this, factoring is about as quick.
const MOST_TERMS: usize = 64;

/// A prime field, and the powers of a root of unity in it.
struct RootOfUnity {
    field: Word,
    powers: Vec<u64>,
}

static ROOTS: Shared<Vec<RootOfUnity>> = Shared::new(|| (1..=LARGEST_ORDER as u64).map(RootOfUnity::new).collect());

impl RootOfUnity {
    fn new(order: u64) -> Self {
        let (field, root) = root_of_unity(order);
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

/// Kronecker's method: the value of a factor at a point divides that of f, which is known modulo `SMOOTH`.
fn has_factor_with_small_values(f: &impl Circuit) -> bool {
    let ring = Word::of(SMOOTH);
    let values = POINTS.map(|x| f.numerator(&AtResidue(&ring, ring.signed(x.into()))));
    let may_divide = |value: i64, i: usize| values[i].is_multiple_of(value.unsigned_abs().gcd(&SMOOTH));
    let at = |g: &[i64], x: i64| g.iter().rev().fold(0, |value, c| value * x + c);
    // The polynomials of degree below d with such values at d points, and the monic one that vanishes at them.
    let mut choices = vec![Vec::new()];
    let mut vanishing = vec![1];
    for (i, &x) in POINTS.iter().enumerate().take(KRONECKER_DEGREE) {
        let divisors: Vec<i64> = (-LARGEST_VALUE..=LARGEST_VALUE).filter(|&d| d != 0 && may_divide(d, i)).collect();
        if choices.len() * divisors.len() > MOST_CHOICES {
            return false;
        }
        let plus = |g: &[i64], c: i64, h: &[i64]| {
            (0..h.len()).map(|k| g.get(k).unwrap_or(&0) + c * h[k]).collect::<Vec<i64>>()
        };
        let through = |g: &Vec<i64>, value: i64| {
            let (c, rest) = (value - at(g, x)).div_rem(&at(&vanishing, x));
            (rest == 0).then(|| plus(g, c, &vanishing))
        };
        choices = choices.iter().flat_map(|g| divisors.iter().filter_map(|&value| through(g, value))).collect();
        vanishing = plus(&vanishing.iter().map(|c| -x * c).collect::<Vec<_>>(), 1, &[&[0], &vanishing[..]].concat());
        let passes =
            |g: &&Vec<i64>| (i + 1..POINTS.len()).all(|j| may_divide(at(g, POINTS[j]) + at(&vanishing, POINTS[j]), j));
        if choices.iter().filter(passes).any(|g| is_proper_factor(&ZPoly::from_words(&plus(g, 1, &vanishing)), f)) {
            return true;
        }
    }
    false
}

/// Whether a small factor is found in a polynomial of high degree, whose exponents are coprime.
pub fn divide_sparse(f: &SparsePoly) -> bool {
    let count = f.terms().len();
    let gaps = f.terms().windows(2).map(|pair| pair[0].0 - pair[1].0);
    // Such a factor has a root of more than 2^(1/5), or only roots of unity. The coefficients must then bridge the largest
    // gap, unless it divides the terms on both sides.
    let may_bridge = gaps.max().is_some_and(|gap| gap / 5 <= f.height_bits().saturating_add(count as u64));
    let has_common_factor = || count > 3 && TwoBlocks::of_sparse(f).is_some_and(|blocks| has_still_factor(&blocks));
    count <= MOST_TERMS
        && (has_root_of_unity(f, if count == 3 { TRINOMIAL_ORDER } else { LARGEST_ORDER })
            || may_bridge && has_factor_with_small_values(f)
            || has_common_factor())
}

/// The same for two blocks.
pub fn divide_blocks(f: &TwoBlocks) -> bool {
    is_difference_of_powers(f)
        || has_root_of_unity(f, LARGEST_ORDER)
        || has_factor_with_small_values(f)
        || has_still_factor(f)
}

/// Whether f has a factor at whose roots some base does not grow: it is 0, or a root of unity of low order.
fn has_still_factor(f: &TwoBlocks) -> bool {
    let bases = f.blocks.iter().flatten().filter(|(base, _)| base.degree() > 0);
    let mut candidates = bases.flat_map(|(base, exponent)| {
        let orders =
            if *exponent > 1 && !base.is_variable() && base.degree() <= 8 { &[1, 2, 3, 4, 6][..] } else { &[] };
        orders.iter().map(|&order| Symbolic.at(&(&cyclotomic(order)).into(), base)).chain([base.clone()])
    });
    candidates.any(|g| {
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
    let degrees = f.blocks.each_ref().map(crate::poly::shapes::blocks::degree);
    let (Some(a), Some(b), None) = (constant(&f.blocks[0]), constant(&f.blocks[1]), f.divisor()) else { return false };
    // The leading block is monic, so a is 1 or -1.
    degrees[0] != degrees[1] && prime_divisors(common).any(|l| exact_root(&(-&a * &b), l).is_some())
}
