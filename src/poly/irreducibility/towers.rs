//! Capelli's lemma, layer by layer: if F is irreducible with a root b, then F(g) is irreducible exactly when g - b is
//! over Q(b). A simple root of F modulo p stands for b, and shows how g - b may factor.

use super::{DENSE_DEGREE, Nature, classify};
use crate::arith::modulus::{Modulus, Word};
use crate::arith::{factor::prime_divisors, integer::power, primality::is_prime_word};
use crate::poly::tower::{Layer, Tower, dickson_at, expand};
use crate::poly::{algebra::Point, circuit::Circuit, modular::PolyRing, patterns::PossibleDegrees};
use num_traits::Zero;

/// The primes that are tried for each layer, times the number of layers outside it, since each makes roots rarer.
const PRIMES_TRIED: usize = 24;

/// Each prime is tabulated, so none is larger.
const LARGEST_PRIME: u64 = 1 << 22;

/// The values of a layer on F_p.
fn table(layer: &Layer, p: u64) -> Vec<u64> {
    let (field, ring) = (Word::of(p), PolyRing::new(Word::of(p)));
    match layer {
        Layer::Plain(g) => (0..p).zip(std::iter::repeat(&g.reduce(&ring))).map(|(x, g)| ring.evaluate(g, &x)).collect(),
        Layer::Dickson { n, a } => (0..p)
            .zip(std::iter::repeat(field.reduce(a)))
            .map(|(x, a)| dickson_at(&Point(&field, x), *n, &a, &x))
            .collect(),
    }
}

/// The simple roots modulo p of some layers of prime degree or plain ones.
fn simple_roots(layers: &[Layer], p: u64) -> Vec<u64> {
    let (field, ring, mut roots) = (Word::of(p), PolyRing::new(Word::of(p)), vec![0]);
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

/// Whether the innermost layer keeps the others irreducible.
fn stays_irreducible(layer: &Layer, outer: &[Layer]) -> bool {
    let (l, is_dickson) = (layer.degree(), matches!(layer, Layer::Dickson { .. }));
    // At other primes a Dickson polynomial of prime degree permutes F_p.
    let may_tell = |&p: &u64| (!is_dickson || p % l == 1 || p % l == l - 1) && is_prime_word(p);
    let mut degrees = PossibleDegrees::new(l as usize);
    (3..LARGEST_PRIME).filter(may_tell).take(PRIMES_TRIED * (1 + outer.len())).any(|p| {
        let (roots, ring) = (simple_roots(outer, p), PolyRing::new(Word::of(p)));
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
            let outermost = Layer::dickson(l, if a.is_zero() { a.clone() } else { power(a, n / l) });
            is_reducible(&[&[outermost], &layers[i + 1..]].concat())
        }),
        Layer::Plain(g) => g.degree() > 1 && is_reducible(&layers[i..]),
    })
}

/// Whether a composition is irreducible, if its layers tell.
pub fn is_irreducible(tower: &Tower) -> Option<bool> {
    let layers: Vec<Layer> = tower.0.iter().flat_map(Layer::refined).collect();
    let is_proved = |i: usize| layers[i].degree() == 1 || stays_irreducible(&layers[i], &layers[i + 1..]);
    if (0..layers.len()).rev().all(is_proved) { Some(true) } else { has_reducible_part(&tower.0).then_some(false) }
}
