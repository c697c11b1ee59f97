//! Capelli's lemma, layer by layer: if F is irreducible with a root b, then F(g) is irreducible exactly when g - b is
//! over Q(b). A simple root of F modulo p stands for b, and shows how g - b may factor.

use super::{DENSE_DEGREE, Nature, classify};
use crate::arith::factoring::prime_divisors;
use crate::arith::integer::power;
use crate::arith::modulus::{Modulus, Word};
use crate::arith::primality::is_prime_word;
use crate::poly::factoring::patterns::PossibleDegrees;
use crate::poly::lazy::LazyInt;
use crate::poly::modular::PolyRing;
use crate::poly::shapes::algebra::AtResidue;
use crate::poly::shapes::circuit::Circuit;
use crate::poly::shapes::tower::{Layer, Tower, dickson_at, expand};

/// The primes that are tried for each layer, times the number of layers outside it, since each makes roots rarer.
const PRIMES_TRIED: usize = 24;

/// Each prime is tabulated, so none is larger.
const LARGEST_PRIME: u64 = 1 << 22;

/// The values of a layer on F_p.
fn table(layer: &Layer, p: u64) -> Vec<u64> {
    let field = Word::of(p);
    let ring = PolyRing::new(Word::of(p));
    match layer {
        Layer::Plain(g) => (0..p).zip(std::iter::repeat(&g.reduce(&ring))).map(|(x, g)| ring.evaluate(g, &x)).collect(),
        Layer::Dickson { n, a } => (0..p)
            .zip(std::iter::repeat(field.reduce(a)))
            .map(|(x, a)| dickson_at(&AtResidue(&field, x), *n, &a, &x))
            .collect(),
    }
}

/// The simple roots modulo p of some layers.
fn simple_roots(layers: &[Layer], p: u64) -> Vec<u64> {
    let field = Word::of(p);
    let ring = PolyRing::new(Word::of(p));
    let mut roots = vec![0];
    for layer in layers.iter().rev() {
        let is_simple = |x: u64, value: u64| match layer {
            Layer::Plain(g) => ring.evaluate(&g.derivative().reduce(&ring), &x) != 0,
            Layer::Dickson { n, a } => {
                n % p != 0 && field.mul(&value, &value) != field.mul(&field.small(4), &field.pow(&field.reduce(a), *n))
            }
        };
        if let Layer::Plain(g) = layer
            && g.degree() == 1
        {
            roots.iter_mut().for_each(|root| *root = field.sub(root, &g.constant().reduce(&field)));
            roots.sort_unstable();
        } else if !roots.is_empty() {
            let points = (0..p).zip(table(layer, p));
            roots = points
                .filter(|&(x, value)| roots.binary_search(&value).is_ok() && is_simple(x, value))
                .map(|(x, _)| x)
                .collect();
        }
    }
    roots
}

/// Whether a plain layer, or one of prime degree, keeps some outer ones irreducible.
fn stays_irreducible(layer: &Layer, outer: &[Layer]) -> bool {
    let l = layer.degree();
    let is_dickson = matches!(layer, Layer::Dickson { .. });
    // At other primes a Dickson polynomial of prime degree permutes F_p.
    let may_tell = |&p: &u64| (!is_dickson || p % l == 1 || p % l == l - 1) && is_prime_word(p);
    let mut degrees = PossibleDegrees::new(l as usize);
    let mut primes = (3..LARGEST_PRIME).filter(may_tell);
    let first: Vec<u64> = primes.by_ref().take(PRIMES_TRIED * (1 + outer.len())).collect();
    // A constant such as n! vanishes at all small primes, and leaves the same root at each. Those are made up for.
    let constant = if let Some(Layer::Plain(g)) = outer.last() { g.constant() } else { LazyInt::default() };
    let is_blind = |&p: &u64| !constant.is_zero() && constant.reduce(&Word::of(p)) == 0;
    let blind = first.iter().filter(|p| is_blind(p)).count();
    first.into_iter().chain(primes.filter(|p| !is_blind(p)).take(blind)).any(|p| {
        let roots = simple_roots(outer, p);
        let ring = PolyRing::new(Word::of(p));
        match layer {
            Layer::Plain(g) => roots.into_iter().take(4).any(|root| {
                degrees.restrict(p, &ring.sub(&g.reduce(&ring), &ring.poly(vec![root])));
                degrees.prove_irreducible()
            }),
            // The Galois group of D_l - b lies in the affine group of F_l, so it is irreducible unless it has a root.
            Layer::Dickson { .. } => {
                let values = if roots.is_empty() { Vec::new() } else { table(layer, p) };
                roots.iter().any(|root| !values.contains(root))
            }
        }
    })
}

/// Whether some outer part is reducible. The layers of a Dickson polynomial may come in any order.
fn has_reducible_part(layers: &[Layer]) -> bool {
    let is_reducible = |part: &[Layer]| {
        let f = (part.degree() <= DENSE_DEGREE && part.degree() < layers.degree()).then(|| expand(part)).flatten();
        f.is_some_and(|f| matches!(classify(&(&f).into(), true), Nature::Reducible | Nature::Inseparable))
    };
    layers.iter().enumerate().rev().any(|(i, layer)| match layer {
        Layer::Dickson { n, a } => prime_divisors(*n).chain(n.is_multiple_of(4).then_some(4)).any(|l| {
            let outermost = Layer::dickson(l, power(a, n / l));
            is_reducible(&[&[outermost], &layers[i + 1..]].concat())
        }),
        Layer::Plain(g) => g.degree() > 1 && is_reducible(&layers[i..]),
    })
}

/// Whether a layer keeps some outer ones irreducible.
///
/// D_mn(T, a) = D_m(D_n(T, a), a^n) in any order, so each prime power in n can be taken as the outermost part. By
/// Capelli's theorem for the roots of x^2 - bx + a^n, an odd prime then stands for all its powers.
fn is_proved(layer: &Layer, outer: &[Layer]) -> bool {
    let Layer::Dickson { n, a } = layer else { return layer.degree() == 1 || stays_irreducible(layer, outer) };
    let part = |l: u64, within: u64| Layer::dickson(l, power(a, n / within));
    let mut halves = outer.to_vec();
    let is_proved_at_two = (1..=n.trailing_zeros()).all(|k| {
        halves.insert(0, part(2, 1 << k));
        stays_irreducible(&halves[0], &halves[1..])
    });
    is_proved_at_two && prime_divisors(*n).filter(|&l| l > 2).all(|l| stays_irreducible(&part(l, l), outer))
}

/// Whether a composition is irreducible, if its layers tell.
pub fn is_irreducible(Tower(layers): &Tower) -> Option<bool> {
    let is_eisenstein = || prime_divisors(layers.degree()).any(|p| is_shifted_eisenstein(&layers[..], p));
    if (0..layers.len()).rev().all(|i| is_proved(&layers[i], &layers[i + 1..])) || is_eisenstein() {
        return Some(true);
    }
    has_reducible_part(layers).then_some(false)
}

/// Whether f(T + c) meets Eisenstein's criterion for some c. That covers iterates whose fields are abelian, in which
/// few primes have a root.
fn is_shifted_eisenstein(f: &[Layer], p: u64) -> bool {
    let ring = PolyRing::new(Word::of(p));
    let wide = Word::of(p * p);
    let is_exact = |&c: &u64| matches!(Word::of(p).digits(&f.numerator(&AtResidue(&wide, c))), (0, 1..));
    (0..p).find(is_exact).is_some_and(|c| f.reduction(&ring) == ring.pow(&ring.poly(vec![(p - c) % p, 1]), f.degree()))
}
