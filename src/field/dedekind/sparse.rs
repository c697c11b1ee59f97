//! Dedekind's test for sparse polynomials, which are never expanded. No arithmetic is shared with the kernels.
//!
//! A prime divides the index exactly when f lies in (p, pi)^2 for an irreducible pi. For trinomials the cases are
//! those of Jakhar, Khanduja and Sangwan (2017), carried far enough to name every such pi.

use super::shaped::Rings;
use super::{dense, shaped};
use crate::arith::matrix::krylov;
use crate::arith::modulus::{Big, Modulus, with_modulus};
use crate::error::{Error, Result};
use crate::poly::dense::ZPoly;
use crate::poly::irreducibility::DENSE_DEGREE;
use crate::poly::modular::{ModPoly, PolyRing};
use crate::poly::shapes::algebra::{Algebra, ModPolys};
use crate::poly::shapes::blocks::TwoBlocks;
use crate::poly::shapes::circuit::Circuit;
use crate::poly::shapes::shaped::{Shape, Shaped};
use crate::poly::shapes::tower::TOWER_DEGREE;
use crate::poly::sparse::SparsePoly;
use crate::poly::trinomial::Trinomial;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

/// The largest degree of the polynomial that decides a prime of both exponents. A test then takes a few seconds.
const WILD_DEGREE: u64 = 4096;

/// The largest certificate that is checked again by evaluating modulo its square.
const CHECKED_DEGREE: u64 = 64;

/// Up to this degree, the dense test is as quick as any.
const EXPANDED_DEGREE: u64 = 16;

/// The repeated factor of a monic f at p, if p divides the index.
pub fn repeated_factor(f: &SparsePoly, p: &BigInt) -> Result<Option<SparsePoly>> {
    if let Some(trinomial) = Trinomial::of(f) {
        return RingsAtPrime::new(p).trinomial(&trinomial);
    }
    if f.degree() <= EXPANDED_DEGREE {
        return Ok(unless_one(&dense::repeated_factor(f, p)));
    }
    let (g, n) = f.deflated();
    let primes = RingsAtPrime::new(p);
    match p.to_u64().filter(|&p| n.is_multiple_of(p)) {
        None if n > 1 => Ok(inflated(repeated_factor(&g, p)?, n, g.constant().reduce(&primes.wide.scalars).is_zero())),
        Some(word) => {
            let factor = wild_composition(&g, word)?;
            let at_zero = factor.as_ref().is_some_and(|h| h.constant().is_zero());
            Ok(inflated(factor, primes.prime_to_p(n), at_zero))
        }
        None => by_terms(f, p),
    }
}

/// The same for a polynomial with a shape.
pub fn of_shaped(f: &Shaped, p: &BigInt) -> Result<Option<SparsePoly>> {
    if let Shape::Blocks(blocks) = &f.shape { by_blocks(Some(blocks), f, p) } else { by_blocks(None, f, p) }
}

fn unless_one(factor: &ZPoly) -> Option<SparsePoly> {
    (factor.degree() > 0).then(|| factor.into())
}

fn by_terms(f: &SparsePoly, p: &BigInt) -> Result<Option<SparsePoly>> {
    by_blocks(TwoBlocks::of_sparse(f).as_ref(), f, p)
}

/// Modulo a small polynomial if f has two blocks that give one, and else with all of f modulo p^2.
fn by_blocks(blocks: Option<&TwoBlocks>, f: &impl Circuit, p: &BigInt) -> Result<Option<SparsePoly>> {
    let is_small = |blocks: &&TwoBlocks| 8 * blocks.critical.degree() < f.degree();
    let quick =
        blocks.filter(is_small).and_then(|blocks| shaped::repeated_factor(blocks, p, WILD_DEGREE.min(f.degree() / 8)));
    match quick.or_else(|| (f.degree() <= TOWER_DEGREE).then(|| dense::repeated_factor(f, p))) {
        Some(factor) => Ok(unless_one(&factor)),
        None if blocks.is_some() => Err(Error::input(
            "the member is a p-th power modulo p, and its test or its repeated factor has too high a degree",
        )),
        None => Err(Error::input(format!("a polynomial of no known shape is tested up to degree {TOWER_DEGREE}"))),
    }
}

/// The roots of f = g(T^n) other than 0 lie over those of g. So the repeated factor of f is h(T^n), apart from T.
fn inflated(h: Option<SparsePoly>, n: u64, at_zero: bool) -> Option<SparsePoly> {
    let one = || SparsePoly::from(&ZPoly::one());
    let h = h.unwrap_or_else(one);
    let shift = h.terms()[h.terms().len() - 1].0;
    let terms = h.terms().iter().map(|(exponent, c)| ((exponent - shift) * n + u64::from(at_zero), c.clone()));
    Some(SparsePoly::new(terms.collect())).filter(|h| h.degree() > 0)
}

/// The repeated factor of g(T^p): the factors of g modulo p at which g(T^p) = 0 modulo p^2.
fn wild_composition(g: &SparsePoly, p: u64) -> Result<Option<SparsePoly>> {
    let prime = BigInt::from(p);
    let terms = g.terms().len() as u64;
    if g.degree() > WILD_DEGREE || p.saturating_mul(p) < terms && p * g.degree() <= TOWER_DEGREE {
        return by_terms(&g.inflated(p), &prime);
    }
    Ok(unless_one(&with_modulus!(&(&prime * p), |wide| wild_factor_by_powers(Rings::new(&prime, wide), g, p))))
}

/// Checks a certificate from first principles: h is squarefree and not constant modulo p, f' = 0 modulo (p, h), and
/// f = 0 modulo (p^2, h). `None` if h is too dense to check.
pub fn certifies(f: &SparsePoly, h: &SparsePoly, p: &BigInt) -> Option<bool> {
    let RingsAtPrime { ring, wide, .. } = RingsAtPrime::new(p);
    // h = T^shift g(T^stride), and the two coprime parts are checked apart.
    let shift = h.terms().last()?.0;
    let stride = h.terms().iter().fold(0, |d: u64, (exponent, _)| d.gcd(&(exponent - shift))).max(1);
    let g = SparsePoly::new(h.terms().iter().map(|(e, c)| ((e - shift) / stride, c.clone())).collect())
        .expand(DENSE_DEGREE)?;
    let is_squarefree = shift <= 1 && !g.coefficient(0).is_multiple_of(p) && !BigInt::from(stride).is_multiple_of(p);
    if !h.is_monic() || !is_squarefree || !ring.is_squarefree(&ring.reduce(&g)) {
        return Some(false);
    }
    let coefficients: Vec<(u64, BigInt)> = f.terms().iter().map(|(e, c)| (*e, c.reduce(&wide.scalars))).collect();
    let slopes: Vec<(u64, BigInt)> =
        coefficients.iter().filter(|(e, _)| *e > 0).map(|(e, c)| (e - 1, c * e % p)).collect();
    let vanishes = |terms: &[(u64, BigInt)], ring: &PolyRing<Big>, g: &ZPoly, stride: u64| {
        // T^e = T^(e mod stride) Z^(e div stride) with Z = T^stride, and each power of T must vanish by itself.
        let modulus = ring.reduce(g);
        let mut sums = std::collections::BTreeMap::new();
        for (e, c) in terms {
            let term = ring.scale(&ring.pow_mod(&ring.variable(), &(e / stride).into(), &modulus), c);
            let sum = sums.entry(e % stride).or_insert_with(|| ring.poly(Vec::new()));
            *sum = ring.add(sum, &term);
        }
        sums.values().all(ModPoly::is_zero)
    };
    let holds =
        |g: &ZPoly, stride: u64| vanishes(&coefficients, &wide, g, stride) && vanishes(&slopes, &ring, g, stride);
    Some(holds(&g, stride) && (shift == 0 || holds(&ZPoly::from_words(&[0, 1]), 1)))
}

/// The same for a polynomial that can only be evaluated.
pub fn certifies_circuit(f: &impl Circuit, h: &SparsePoly, p: &BigInt) -> Option<bool> {
    let RingsAtPrime { ring, wide, .. } = RingsAtPrime::new(p);
    let h = h.expand(CHECKED_DEGREE)?;
    let modulus = ring.reduce(&h);
    let square = ring.reduce(&(&h * &h));
    let slope = || ring.rem(&ring.derivative(&f.remainder(&ring, &square)), &modulus);
    Some(ring.is_squarefree(&modulus) && f.remainder(&wide, &wide.reduce(&h)).is_zero() && slope().is_zero())
}

/// For a prime that divides n and m but not ab: the polynomial W(y) = (a y^p + b + (-ay - b)^p)/p modulo p.
/// Its roots are the values of T^m at which the trinomial can vanish modulo p^2.
pub fn wild_polynomial(a: &BigInt, b: &BigInt, p: u64) -> ZPoly {
    let ends = &ZPoly::monomial(a.clone(), p as usize) + &ZPoly::new(vec![b.clone()]);
    with_modulus!(&BigInt::from(p * p), |scalars| {
        let wide = PolyRing::new(scalars);
        let power = wide.pow(&wide.reduce(&ZPoly::new(vec![-b, -a])), p);
        wide.lift(&wide.add(&power, &wide.reduce(&ends))).divided(&p.into())
    })
}

/// The product of the factors of g modulo p at which g(T^p) = 0 modulo p^2.
fn wild_factor_by_powers<R: Modulus>(rings: Rings<R>, g: &SparsePoly, p: u64) -> ZPoly {
    let ring = &rings.ring;
    let modulus = g.reduce(&rings.wide);
    let algebra = ModPolys(&rings.wide, Some(&modulus));
    let value = algebra.at(g, &algebra.power(&algebra.variable(), p));
    ring.lift(&ring.gcd(&ring.radical(&g.reduce(ring)), &rings.digits(&value).1))
}

/// The same for Z^N + a Z^M + b, from the roots of W, which is quicker if N > p. The ring is F_p.
fn wild_factor_by_values<R: Modulus>(ring: PolyRing<R>, [n, m, p]: [u64; 3], a: &BigInt, b: &BigInt) -> ZPoly {
    // With y = z^M and x = z^N = -ay - b, a root of W comes from some z exactly when x^M = y^N.
    let y = ring.variable();
    let x = ring.reduce(&ZPoly::new(vec![-b, -a]));
    let w = ring.monic(ring.reduce(&wild_polynomial(a, b, p)));
    let w = ring.radical(&ring.gcd(&w, &ring.sub(&ring.pow_mod(&x, &m.into(), &w), &ring.pow_mod(&y, &n.into(), &w))));
    if w.degree() == 0 {
        return ZPoly::one();
    }
    // z = y^u / x^v, where uM - vN = 1.
    let u = Big::new(&n.into()).inverse(&m.into());
    let v = (&u * m - 1) / n;
    let z = ring.mul_mod(&ring.pow_mod(&y, &u, &w), &ring.pow_mod(&ring.inverse_mod(&x, &w), &v, &w), &w);
    let times_z = |c: &Vec<R::Residue>| ring.padded(&ring.mul_mod(&ring.poly(c.clone()), &z, &w), w.degree());
    ring.lift(&ring.poly(krylov(&ring.scalars, w.degree(), ring.padded(&ring.one(), w.degree()), times_z).0))
}

/// The equation T^exponent = value over F_p.
type Binomial<Residue = BigInt> = (u64, Residue);

/// The common roots of two binomials with non-zero values, by Euclid's algorithm on the exponents.
fn common_roots<M: Modulus>(
    field: &M,
    (mut s, mut u): Binomial<M::Residue>,
    (mut t, mut v): Binomial<M::Residue>,
) -> Option<Binomial<M::Residue>> {
    while t != 0 {
        let next = field.mul(&u, &field.pow(&field.inverse(&v), s / t));
        (s, t) = (t, s % t);
        (u, v) = (v, next);
    }
    (v == field.one()).then_some((s, u))
}

/// For a p that divides none of a, b, n, m, n - m. A repeated root has T^(n-m) = -am/n and T^m = -bn/(a(n-m)).
fn tame<M: Modulus>(p: &BigInt, wide: &M, [n, m]: [u64; 2], coefficients: [&BigInt; 2]) -> Option<Binomial> {
    let field = M::new(p);
    let times = |x: &M::Residue, k: u64| field.mul(x, &field.small(k));
    let ratio = |top: M::Residue, bottom: M::Residue| field.mul(&field.neg(&top), &field.inverse(&bottom));
    let [a, b] = coefficients.map(|c| field.reduce(c));
    let upper = ratio(times(&a, m), field.small(n));
    let lower = ratio(times(&b, n), times(&a, n - m));
    let (d, root) = common_roots(&field, (n - m, upper), (m, lower))?;
    let root = field.lift(&root);
    let [z, a, b] = [&root, coefficients[0], coefficients[1]].map(|c| wide.reduce(c));
    let value = wide.add(&wide.mul(&wide.pow(&z, m / d), &wide.add(&wide.pow(&z, (n - m) / d), &a)), &b);
    wide.is_zero(&value).then_some((d, root))
}

struct RingsAtPrime<'a> {
    p: &'a BigInt,
    ring: PolyRing<Big>,
    wide: PolyRing<Big>,
}

impl<'a> RingsAtPrime<'a> {
    fn new(p: &'a BigInt) -> Self {
        Self { p, ring: PolyRing::new(Big::new(p)), wide: PolyRing::new(Big::new(&(p * p))) }
    }

    fn divides(&self, n: u64) -> bool {
        self.p.to_u64().is_some_and(|p| n.is_multiple_of(p))
    }

    fn prime_to_p(&self, mut n: u64) -> u64 {
        while self.divides(n) {
            n /= self.p.to_u64().expect("p divides a word");
        }
        n
    }

    /// (c + (-c)^p)/p: what T^(s p^j) + c leaves modulo (T^s + c, p^2), over p.
    fn defect(&self, c: &BigInt) -> BigInt {
        let wide = &self.wide.scalars;
        wide.add(c, &wide.big_pow(&wide.neg(c), self.p)) / self.p
    }

    /// The roots of a binomial at which c T^m + d vanishes.
    fn roots_where(&self, binomial: Binomial, c: &BigInt, m: u64, d: &BigInt) -> Option<Binomial> {
        let field = &self.ring.scalars;
        match (c.is_zero(), d.is_zero()) {
            (true, true) => Some(binomial),
            (false, false) => common_roots(field, binomial, (m, field.mul(&field.neg(d), &field.inverse(c)))),
            _ => None,
        }
    }

    fn trinomial(&self, t: &Trinomial<'_>) -> Result<Option<SparsePoly>> {
        let p = self.p;
        let field = &self.ring.scalars;
        let n = t.n;
        let m = t.m;
        let square = self.wide.scalars.value();
        let [a, b] = with_modulus!(&square, |wide| [t.a, t.b].map(|c| wide.lift(&c.reduce(&wide))));
        let negated = |c: &BigInt| field.reduce(&-c);
        let (at_zero, elsewhere) = match (a.is_multiple_of(p), b.is_multiple_of(p)) {
            (true, true) => (b.is_zero(), None),
            // f = T^n + b modulo p, which has repeated roots only if p | n.
            (true, false) if self.divides(n) => {
                (false, self.roots_where((self.prime_to_p(n), negated(&b)), &(&a / p), m, &self.defect(&b)))
            }
            (true, false) => (false, None),
            // f = T^m (T^(n-m) + a) modulo p.
            (false, true) => {
                let roots = || self.roots_where((self.prime_to_p(n - m), negated(&a)), &self.defect(&a), m, &(&b / p));
                (m > 1 && b.is_zero(), self.divides(n - m).then(roots).flatten())
            }
            (false, false) if self.divides(n) && self.divides(m) => return self.wild(t, &a, &b),
            (false, false) if self.divides(n) || self.divides(m) || self.divides(n - m) => (false, None),
            (false, false) => (false, with_modulus!(&square, |wide| tame(p, &wide, [n, m], [&a, &b]))),
        };
        Ok(match elsewhere {
            Some((stride, value)) => {
                Some(SparsePoly::inflate(&ZPoly::new(vec![negated(&value), BigInt::one()]), stride, at_zero.into()))
            }
            None => at_zero.then(|| SparsePoly::inflate(&ZPoly::one(), 1, 1)),
        })
    }

    /// p divides n and m but not ab, so f = g(T^d) is a p-th power modulo p. The roots z of g that count are those
    /// whose Teichmueller lift is a root modulo p^2. They are found modulo g or modulo W, whichever is smaller.
    fn wild(&self, t: &Trinomial<'_>, a: &BigInt, b: &BigInt) -> Result<Option<SparsePoly>> {
        let (d, n, m) = t.reduced_exponents();
        let p = self.p.to_u64().expect("p divides a word");
        if n.min(p) > WILD_DEGREE {
            return Err(Error::input(format!(
                "the prime divides both exponents, and both it and n/gcd(n, m) are past the limit of {WILD_DEGREE}"
            )));
        }
        let factor = if n <= p {
            let g = SparsePoly::new(vec![(n, BigInt::one().into()), (m, a.clone().into()), (0, b.clone().into())]);
            with_modulus!(&(self.p * self.p), |wide| wild_factor_by_powers(Rings::new(self.p, wide), &g, p))
        } else {
            with_modulus!(self.p, |field| wild_factor_by_values(PolyRing::new(field), [n, m, p], a, b))
        };
        Ok((factor.degree() > 0).then(|| SparsePoly::inflate(&factor, self.prime_to_p(d), 0)))
    }
}
