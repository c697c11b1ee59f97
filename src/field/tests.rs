//! Checks of each method against another that shares nothing with it. Comparisons with PARI/GP are in `tests/`.

use super::dedekind::dense::DedekindTest;
use super::dedekind::{dense, small, sparse};
use super::element::{combination, is_integral};
use super::local::{Local, round2_from};
use super::montes::{Montes, composite};
use super::orders::basis::search;
use super::orders::decomposition::decompose;
use super::orders::order::Order;
use super::working::Working;
use crate::arith::integer::valuation;
use crate::arith::modulus::Divisor;
use crate::arith::rng::Rng;
use crate::poly::dense::ZPoly;
use crate::poly::rational::Polynomial;
use crate::poly::resultant::discriminant;
use crate::poly::small::SmallPoly;
use crate::poly::sparse::SparsePoly;
use num_bigint::BigInt;
use num_traits::Zero;

/// A separable polynomial close to a product of powers modulo p, so that the index is large.
fn ramified(rng: &mut Rng, p: i64, max_degree: usize) -> ZPoly {
    loop {
        let mut f = ZPoly::one();
        for _ in 0..=rng.below(2) {
            let g = ZPoly::from_words(&(0..=rng.below(2)).map(|_| rng.between(-p, p)).chain([1]).collect::<Vec<_>>());
            f = (0..=rng.below(4)).fold(f, |f, _| &f * &g);
        }
        let noise: ZPoly =
            (0..f.degree()).map(|_| BigInt::from(p).pow(1 + rng.below(6) as u32) * rng.between(-2, 2)).collect();
        let f = &f + &noise;
        if (2..=max_degree).contains(&f.degree()) && !discriminant(&f).is_zero() {
            return f;
        }
    }
}

fn by_round2_alone(f: &ZPoly, p: &BigInt) -> Order {
    round2_from(f, Order::equation(f.degree()), p, &Working::default()).unwrap()
}

fn by_decomposition(f: &ZPoly, order: &Order, p: &BigInt) -> Vec<(u64, u64)> {
    let mut pairs: Vec<_> = decompose(f, order, p, false).unwrap().iter().map(|part| (part.e, part.f())).collect();
    pairs.sort();
    pairs
}

#[test]
fn the_three_forms_of_dedekinds_test_agree_with_the_index() {
    let mut rng = Rng::new(10);
    for p in [2, 3, 5, 7, 65_521, 4_294_967_291].repeat(150) {
        let f = ramified(&mut rng, p, 8);
        let big = BigInt::from(p);
        let factor = dense::repeated_factor(&f, &big);
        let literal = DedekindTest::new(&f, &big, "α", &Working::default());
        assert_eq!(literal.offending.iter().fold(ZPoly::one(), |h, pi| &h * &pi.numerator).modulo(&big), factor);
        assert!(literal.witnesses.iter().all(|x| x.denominator == big && is_integral(&f, x)));
        assert_eq!(factor.degree() > 0, Local::new(&f, &big).index_valuation() > 0, "{f} at {p}");
        if let Some(small) = SmallPoly::from_dense(&f.centred(&(&big * &big))) {
            assert_eq!(small::repeated_factor(&small, p as u32).map_or(ZPoly::one(), SmallPoly::to_dense), factor);
        }
    }
}

#[test]
fn the_trinomial_criterion_agrees_with_the_dense_one() {
    let mut rng = Rng::new(11);
    let mut hits = 0;
    for p in [2, 3, 5, 7].repeat(4000) {
        let d = [1, 1, 2, 3, p, p * p][rng.below(6) as usize] as usize;
        let n = 2 + rng.below(if d > 9 { 2 } else { 11 }) as usize;
        let mut coefficients = vec![0; d * n + 1];
        let m = d * (1 + rng.below(n as u64 - 1) as usize);
        coefficients[d * n] = 1;
        coefficients[m] = rng.between(-p * p, p * p);
        coefficients[0] = rng.between(-p * p, p * p);
        let f = ZPoly::from_words(&coefficients);
        let p = BigInt::from(p);
        let sparse = SparsePoly::from(&f);
        let expected = dense::repeated_factor(&f, &p);
        let found = sparse::repeated_factor(&sparse, &p).unwrap();
        assert_eq!(found, (expected.degree() > 0).then(|| (&expected).into()), "{f} at {p}");
        if let Some(h) = found {
            assert_eq!(sparse::certifies(&sparse, &h, &p), Some(true));
            hits += 1;
        } else {
            assert_eq!(sparse::certifies(&sparse, &(&ZPoly::from_words(&[1, 1])).into(), &p), Some(false));
        }
    }
    assert!(hits > 1000);
}

#[test]
fn polygons_and_round_2_reach_the_same_ring_and_the_same_primes() {
    let mut rng = Rng::new(12);
    for p in [2, 2, 3, 5, 13].repeat(80) {
        let f = ramified(&mut rng, p, 12);
        let p = BigInt::from(p);
        let local = Local::General(Montes::new(&f, &p));
        let expected = by_round2_alone(&f, &p);
        assert_eq!(local.order(&p, &Working::default()).unwrap(), expected, "{f} at {p}");
        assert_eq!(Montes::new(&f, &p).order().unwrap(), expected, "{f} at {p}");
        assert_eq!(local.order(&p, &Working::new(true)).unwrap(), expected, "{f} at {p}");
        assert_eq!(local.index_valuation(), valuation(&expected.index(), &p));
        assert_eq!(local.splitting_type(), by_decomposition(&f, &expected, &p), "{f} at {p}");
        let basis: Vec<Polynomial> = expected.basis().collect();
        for (x, y) in basis.iter().flat_map(|x| basis.iter().map(move |y| (x, y))) {
            let product = Polynomial::new((&x.numerator * &y.numerator).div_rem(&f).1, &x.denominator * &y.denominator);
            assert!(expected.coordinates(&product).is_some(), "{f} at {p}");
        }
    }
}

#[test]
fn the_exhaustive_search_ends_where_round_2_does() {
    let mut rng = Rng::new(13);
    for p in [2, 3].repeat(30) {
        let f = ramified(&mut rng, p, 5);
        let big = BigInt::from(p);
        let (mut basis, mut steps): (Vec<Polynomial>, u64) = (Order::equation(f.degree()).basis().collect(), 0);
        while let Some(weights) = search(&f, &basis, p as u64) {
            basis[weights.len() - 1] = combination(&weights, &basis, &big);
            steps += 1;
        }
        let order = by_round2_alone(&f, &big);
        assert_eq!(steps, valuation(&order.index(), &big));
        assert!(basis.iter().all(|x| order.coordinates(x).is_some()));
    }
}

#[test]
fn the_closed_forms_for_pure_fields_agree_with_the_general_methods() {
    for (n, a) in (2..=27).flat_map(|n| [-55, -31, -8, 3, 5, 10, 17, 26, 50, 65, 82, 129].map(|a| (n, a))) {
        let f = &ZPoly::monomial(1.into(), n) - &ZPoly::from_words(&[a]);
        for p in [2, 3, 5].map(BigInt::from) {
            let closed = Local::new(&f, &p);
            let general = Local::General(Montes::new(&f, &p));
            assert_eq!(
                closed.order(&p, &Working::default()).unwrap(),
                general.order(&p, &Working::default()).unwrap(),
                "{f} at {p}"
            );
            assert_eq!(closed.index_valuation(), general.index_valuation());
            assert_eq!(closed.splitting_type(), general.splitting_type(), "{f} at {p}");
        }
    }
}

/// Each key is the square of the last plus a product of p and earlier keys, so each polygon doubles e.
fn key_tower(rng: &mut Rng, p: i64, order: u32) -> ZPoly {
    // Values are in units of 2^-order.
    let mut keys = Vec::<(ZPoly, i64)>::new();
    let mut phi = ZPoly::from_words(&[rng.between(0, p), 1]);
    let mut least = 0;
    for level in 1..=order {
        let step = 1 << (order - level);
        let value = least + step * (1 + 2 * rng.between(0, 1));
        let mut term = ZPoly::from_words(&[rng.between(1, p - 1)]);
        let mut rest = 2 * value;
        for (key, of_key) in keys.iter().rev() {
            if rest & of_key & -of_key != 0 {
                term = &term * key;
                rest -= of_key;
            }
        }
        let next = &(&phi * &phi) + &(&term * &ZPoly::monomial(BigInt::from(p).pow((rest >> order) as u32), 0));
        keys.push((phi, value));
        phi = next;
        least = 2 * value;
    }
    &phi * &keys[rng.below(2) as usize].0
}

#[test]
fn montes_and_round_2_agree_on_towers_of_keys() {
    let mut rng = Rng::new(14);
    for (p, order) in [(2, 2), (3, 2), (2, 3), (3, 3), (5, 3), (2, 4), (3, 4)].repeat(2).into_iter().chain([(2, 5)]) {
        let f = key_tower(&mut rng, p, order);
        let p = BigInt::from(p);
        let working = Working::new(true);
        let montes = Montes::new(&f, &p);
        let expected = by_round2_alone(&f, &p);
        assert_eq!(montes.explain(&working), valuation(&expected.index(), &p), "{f} at {p}");
        assert!(working.take().iter().any(|line| line.contains(&format!("Order {order}:"))), "{f} at {p}");
        assert_eq!(montes.order().unwrap(), expected, "{f} at {p}");
        assert_eq!(Local::General(montes).splitting_type(), by_decomposition(&f, &expected, &p), "{f} at {p}");
    }
}

/// A product of powers of nested keys, disturbed by high powers of m. `coefficient` draws the numbers in it.
fn nested(rng: &mut Rng, m: &BigInt, coefficient: impl Fn(&mut Rng) -> BigInt) -> ZPoly {
    let small = |rng: &mut Rng, degree: usize, exponent: u64| -> ZPoly {
        (0..degree).map(|_| coefficient(rng) * m.pow((exponent + rng.below(2)) as u32)).collect()
    };
    let degree = 1 + rng.below(2) as usize;
    let mut f = &ZPoly::monomial(1.into(), degree) + &small(rng, degree, 0);
    let mut exponent = 0;
    let mut earlier = ZPoly::one();
    while f.degree() <= 8 {
        exponent = 2 * exponent + 1 + rng.below(3);
        let power = (0..=rng.below(2) * u64::from(f.degree() <= 4)).fold(f.clone(), |power, _| &power * &f);
        let product = if rng.below(3) == 0 { &power * &earlier } else { power };
        let degree = 1 + rng.below(product.degree() as u64) as usize;
        earlier = f;
        f = &product + &small(rng, degree, exponent);
        if rng.below(4) == 0 {
            break;
        }
    }
    f
}

#[test]
fn montes_modulo_a_composite_agrees_with_montes_at_its_primes() {
    let mut rng = Rng::new(15);
    let mut counts = [0; 3];
    let pairs: [[u64; 2]; 3] = [[29, 31], [1009, 1013], [4_294_967_291, 4_294_967_311]];
    for ([p, q], exponent) in
        pairs.repeat(120).into_iter().map(|pair| pair.map(BigInt::from)).zip([1, 1, 1, 2].repeat(90))
    {
        // Coefficients as small as these make residual polynomials with factors and with roots in common.
        let m = p.pow(exponent) * &q;
        let f = nested(&mut rng, &m, |rng| rng.between(-2, 2) * if rng.below(30) == 0 { p.clone() } else { 1.into() });
        let discriminant = discriminant(&f);
        if discriminant.is_zero() {
            continue;
        }
        let at = |p: &BigInt| Local::General(Montes::new(&f, p)).order(p, &Working::default()).unwrap();
        let expected = Order::sum(f.degree(), &[at(&p), at(&q)]);
        match composite::repeated_parts(&f, &m).and_then(|parts| composite::order(&f, &m, &parts)) {
            Err(Divisor(d)) => {
                assert!(d > 1.into() && d < m && (&m % d).is_zero(), "{f} at {m}");
                counts[0] += 1;
            }
            Ok(order) => {
                let order = order.unwrap_or_else(|| panic!("the check failed for {f} at {m}"));
                let is_unramified = !(&discriminant / order.index().pow(2) % &p).is_zero();
                assert!(order == expected || exponent > 1 && !is_unramified, "{f} at {m}");
                assert!(order.basis().all(|x| expected.coordinates(&x).is_some()), "{f} at {m}");
                counts[1 + usize::from(is_unramified)] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count >= 10), "{counts:?}");
}

/// Modulo m, f is the square of T^2 - 1, whose two roots have different polygons.
#[test]
fn a_part_that_factors_modulo_a_composite_is_split() {
    let p = BigInt::from(1_000_003);
    let q = BigInt::from(1_000_033);
    let m = &p * &q;
    let square = |root: i64| ZPoly::from_words(&[root * root, -2 * root, 1]);
    let f = &(&square(1) + &ZPoly::monomial(m.pow(2), 0)) * &(&square(-1) + &ZPoly::monomial(m.pow(6), 0));
    let parts = composite::repeated_parts(&f, &m).unwrap();
    let order = composite::order(&f, &m, &parts).unwrap().unwrap();
    assert_eq!((parts.len(), order.index()), (1, m.pow(4)));
    assert_eq!(order, Order::sum(4, &[by_round2_alone(&f, &p), by_round2_alone(&f, &q)]));
}

#[test]
fn montes_modulo_a_composite_goes_past_the_degrees_of_round_2() {
    let p = BigInt::from(1_000_003);
    let q = BigInt::from(1_000_033);
    let m = &p * &q;
    let constant = |exponent: u32| ZPoly::monomial(m.pow(exponent), 0);
    let deep = &(&ZPoly::monomial(1.into(), 2) + &constant(2)).power(2) + &constant(6);
    let f = &(&deep * &(&ZPoly::monomial(1.into(), 300) + &ZPoly::from_words(&[2]))) + &constant(9);
    let order = composite::order(&f, &m, &composite::repeated_parts(&f, &m).unwrap()).unwrap().unwrap();
    // Four roots of value 1, in two pairs at distance 2.
    assert_eq!(order.index(), m.pow(8));
    assert_eq!(order, Order::sum(304, &[&p, &q].map(|p| Montes::new(&f, p).order().unwrap())));
}
