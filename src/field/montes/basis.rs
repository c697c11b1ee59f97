//! A p-integral basis and generators of the primes, from products of keys.

use super::factors::Factors;
use super::valuation::Plain;
use crate::arith::integer::power;
use crate::arith::modulus::with_modulus;
use crate::field::element::combination;
use crate::field::orders::order::Order;
use crate::poly::dense::ZPoly;
use crate::poly::modular::{ModPoly, PolyRing};
use crate::poly::rational::Polynomial;
use num_bigint::BigInt;
use num_traits::One;

/// Okutsu's numerators at one prime: for each degree, the product of keys that has the greatest value there.
/// The last is the factor itself.
struct Numerators<M: Plain> {
    keys: Vec<ModPoly<M>>,
    /// By degree, the values at all primes.
    values: Vec<Vec<i64>>,
}

impl<M: Plain> Numerators<M> {
    fn new(factors: &Factors<'_, M>, prime: usize) -> Self {
        let leaf = &factors.leaves[prime];
        let count = factors.leaves.len();
        let mut numerators = Self { keys: leaf.valuation.keys(), values: vec![vec![0; count]] };
        numerators.keys.push(leaf.key.clone());
        let values_of = |key: &ModPoly<M>| (0..count).map(|other| factors.value(other, key)).collect();
        let of_keys: Vec<Vec<i64>> = numerators.keys.iter().map(values_of).collect();
        for degree in 1..=leaf.key.degree() {
            let key = numerators.largest_key(degree);
            let rest = &numerators.values[degree - numerators.keys[key].degree()];
            numerators.values.push(rest.iter().zip(&of_keys[key]).map(|(a, b)| a + b).collect());
        }
        numerators
    }

    fn largest_key(&self, degree: usize) -> usize {
        self.keys.partition_point(|key| key.degree() <= degree) - 1
    }

    /// The keys whose product has this degree.
    fn keys_of(&self, mut degree: usize) -> impl Iterator<Item = &ModPoly<M>> {
        std::iter::from_fn(move || {
            let key = &self.keys[(degree > 0).then(|| self.largest_key(degree))?];
            degree -= key.degree();
            Some(key)
        })
    }
}

/// Stainsby's MaxMin: the next numerator always raises the degree at the first prime where the value is least.
/// Returns for each step that prime, and the exponent of the denominator before it.
fn max_min<M: Plain>(factors: &Factors<'_, M>, numerators: &[Numerators<M>]) -> Vec<(usize, u64)> {
    let e: Vec<i64> = factors.leaves.iter().map(|leaf| leaf.valuation.ramification()).collect();
    let mut degrees = vec![0_usize; e.len()];
    let mut values = vec![0; e.len()];
    let mut steps = Vec::new();
    loop {
        let by_value = |&i: &usize, &j: &usize| (values[i] * e[j]).cmp(&(values[j] * e[i]));
        let open = (0..e.len()).filter(|&i| degrees[i] + 1 < numerators[i].values.len());
        let Some((prime, least)) = open.min_by(by_value).zip((0..e.len()).min_by(by_value)) else { return steps };
        steps.push((prime, (values[least] / e[least]) as u64));
        let [before, after] = [0, 1].map(|step| &numerators[prime].values[degrees[prime] + step]);
        values.iter_mut().enumerate().for_each(|(i, value)| *value += after[i] - before[i]);
        degrees[prime] += 1;
    }
}

/// The p-maximal order, if the leaves are all primes of the repeated factors. Its elements are integral by their
/// values, so it is the whole ring exactly when it has the index that the polygons gave. Otherwise there is `None`.
pub fn order<M: Plain>(factors: &Factors<'_, M>, index: u64) -> Option<Order> {
    let adic = factors.adic;
    let p = &factors.adic.p;
    let numerators: Vec<Numerators<M>> =
        (0..factors.leaves.len()).map(|prime| Numerators::new(factors, prime)).collect();
    let steps =
        Some(max_min(factors, &numerators)).filter(|steps| steps.iter().map(|step| step.1).sum::<u64>() == index)?;
    let rest = adic.ring.lift(&factors.product_and_rest().1);
    let mut basis: Vec<(ZPoly, BigInt)> =
        (0..rest.degree()).map(|i| (ZPoly::monomial(BigInt::one(), i), BigInt::one())).collect();
    with_modulus!(&power(p, steps.last().map_or(0, |step| step.1).max(1)), |scalars| {
        let ring = PolyRing::new(scalars);
        let mut degrees = vec![0_usize; numerators.len()];
        let mut numerator = ring.reduce(&rest);
        let reduced = |key| ring.reduce(&adic.ring.lift(key));
        for (prime, exponent) in steps {
            basis.push((ring.lift(&numerator), power(p, exponent)));
            // One more degree is a carry: the largest key whose degree divides the new one replaces all below it.
            let own = &numerators[prime];
            degrees[prime] += 1;
            let key = own
                .keys
                .iter()
                .rfind(|key| degrees[prime].is_multiple_of(key.degree()))
                .expect("the first key is linear");
            numerator =
                own.keys_of(key.degree() - 1).fold(numerator, |numerator, old| ring.div(&numerator, &reduced(old)));
            numerator = ring.mul(&numerator, &reduced(key));
        }
    });
    Some(Order::from_triangular(basis))
}

/// An element of this value at one prime, in units of 1/e and below e, that p divides at all other primes.
fn separating_element<M: Plain>(
    factors: &Factors<'_, M>,
    numerators: &Numerators<M>,
    prime: usize,
    value: i64,
) -> Polynomial {
    let ring = &factors.adic.ring;
    let leaf = &factors.leaves[prime];
    let cofactor = ring.div(factors.f, &leaf.key);
    let e = leaf.valuation.ramification();
    let excess = factors.value(prime, &cofactor) - value;
    let totals = numerators.values.iter().map(|values| values[prime] + excess);
    let (degree, total) =
        totals.enumerate().find(|(_, total)| total % e == 0).expect("the numerators have all values modulo 1");
    let numerator = ring.lift(&numerators.keys_of(degree).fold(cofactor, |product, key| ring.mul(&product, key)));
    let denominator = power(&factors.adic.p, (total / e) as u64);
    Polynomial::new(numerator.centred(&(&denominator * &factors.adic.p)), denominator)
}

/// For each leaf, an element that generates its prime together with p: it has value 1/e there, and is a unit elsewhere.
pub fn generators<M: Plain>(factors: &Factors<'_, M>) -> Vec<Polynomial> {
    let p = &factors.adic.p;
    let count = factors.leaves.len();
    let numerators: Vec<Numerators<M>> = (0..count).map(|prime| Numerators::new(factors, prime)).collect();
    let units: Vec<Polynomial> =
        (0..count).map(|prime| separating_element(factors, &numerators[prime], prime, 0)).collect();
    let (product, rest) = factors.product_and_rest();
    let at_others =
        Polynomial::integral(if rest.degree() > 0 { factors.adic.ring.lift(&product) } else { ZPoly::default() });
    let sum = |weights: &[i32], elements: &[Polynomial]| {
        combination(&weights.iter().map(|&w| w.into()).collect::<Vec<_>>(), elements, &BigInt::one())
    };
    let everywhere = sum(&vec![1; count + 1], &[&units[..], &[at_others]].concat());
    let generator = |prime: usize| {
        let own = match factors.leaves[prime].valuation.ramification() {
            1 => Polynomial::integral(ZPoly::default()),
            _ => separating_element(factors, &numerators[prime], prime, 1),
        };
        let x = sum(&[1, -1, 1], &[everywhere.clone(), units[prime].clone(), own]);
        Polynomial::new(x.numerator.centred(&(&x.denominator * p)), x.denominator)
    };
    (0..count).map(generator).collect()
}
