//! The ring of integers, prime by prime, factoring no more of the discriminant than is needed.

use super::order::Order;
use super::round2;
use crate::arith::factoring::squarefree::{MOST_BITS, is_proved_squarefree, passes_base_two};
use crate::arith::factoring::trial_division::remove_small_primes;
use crate::arith::factoring::{Budget, find_divisor, least_root, seems_prime};
use crate::arith::integer::{coprime_base, divides, gcd, remove, valuation};
use crate::arith::modulus::Divisor;
use crate::arith::primality::certify;
use crate::error::{Result, abridge};
use crate::field::dedekind::small;
use crate::field::local::round2_cost;
use crate::field::montes::composite;
use crate::field::number_field::NumberField;
use crate::field::ore::Polygon;
use crate::field::pure::{PureAt, radicand};
use crate::field::working::note;
use crate::poly::print::{list, product};
use crate::poly::rational::Polynomial;
use crate::poly::small::SmallPoly;
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive};

/// Work modulo a composite is given up past this many products of words.
const COMPOSITE_WORK: f64 = 5e9;

/// The ring of integers O_K, or an order that is proved maximal except at the numbers in `unfactored`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MaximalOrder {
    /// A Z-basis in Hermite form: element i has degree i.
    pub basis: Vec<Polynomial>,
    /// The discriminant of that basis.
    pub discriminant: BigInt,
    /// The index of Z\[α\], if the defining polynomial or its negative is monic over Z.
    pub index: Option<BigInt>,
    /// Divisors of the discriminant that were neither split nor proved prime. The order is maximal at all other primes.
    pub unfactored: Vec<BigInt>,
}

impl MaximalOrder {
    /// Whether the order is proved to be O_K.
    pub fn is_proved(&self) -> bool {
        self.unfactored.is_empty()
    }
}

/// What became of one of the coprime pieces of the discriminant.
enum PartOutcome {
    Maximal(Option<Order>),
    Unproved(Option<Order>),
    Split(BigInt),
}

impl NumberField {
    /// The ring of integers.
    pub fn maximal_order(&self) -> Result<MaximalOrder> {
        let (order, unfactored) = self.largest_order(&[])?;
        let index = order.index();
        let root = self.root();
        let discriminant = self.discriminant() / index.pow(2);
        note!(
            self.working,
            "The sum of these orders has index {index} over Z[{root}], and discriminant disc(f)/{index}^2 = \
             {discriminant}."
        );
        let is_monic = self.polynomial.numerator.leading().magnitude().is_one() && self.polynomial.denominator.is_one();
        let basis = order.basis().map(|x| self.in_alpha(x)).collect();
        Ok(MaximalOrder { basis, discriminant, index: is_monic.then_some(index), unfactored })
    }

    /// The largest order within the effort, and the numbers at which it is unproved. `hints` may share their primes.
    pub(crate) fn largest_order(&self, hints: &[BigInt]) -> Result<(Order, Vec<BigInt>)> {
        let discriminant = self.factorable_discriminant()?;
        let working = &self.working;
        let mut rest = radicand(&self.f).map_or_else(|| discriminant.clone(), |a| a * self.degree()).abs();
        let thorough = rest.bits() > 2048;
        let small = remove_small_primes(&mut rest, thorough);
        let hints = hints.iter().chain(&self.known_primes).chain([&self.scale]).map(|hint| gcd(hint, &rest));
        let mut pending = coprime_base(hints.chain([rest.clone()]).collect());
        let with_exponent = |m: &BigInt| (abridge(m), valuation(discriminant, m));
        let sign = if discriminant.is_negative() { "-" } else { "" };
        note!(
            working,
            "disc(f) = {} = {sign}{}.",
            abridge(discriminant),
            product(small.iter().map(|(p, _)| p).chain(&pending).map(with_exponent))
        );
        note!(working, "Since disc(f) = index^2 * disc(K), only a prime whose square divides it can divide the index.");

        let mut orders = Vec::new();
        let mut unfactored = Vec::new();
        let mut budget = Budget::new(self.effort).until(&self.stop);
        for (p, _) in &small {
            orders.extend(self.order_at_divisor(p)?);
        }
        while let Some(m) = pending.pop() {
            match self.settle(&m, &mut budget)? {
                PartOutcome::Maximal(order) => orders.extend(order),
                PartOutcome::Unproved(order) => {
                    note!(
                        working,
                        "{} is neither split nor proved prime. The order may not be maximal at its primes.",
                        abridge(&m)
                    );
                    orders.extend(order);
                    unfactored.push(m);
                }
                PartOutcome::Split(d) => {
                    let pieces = coprime_base(vec![&m / &d, d]);
                    note!(
                        working,
                        "{} = {}.",
                        abridge(&m),
                        product(pieces.iter().map(|piece| (abridge(piece), valuation(&m, piece))))
                    );
                    pending.extend(pieces);
                }
            }
        }
        unfactored.sort();
        Ok((Order::sum(self.degree(), &orders), unfactored))
    }

    fn order_at_divisor(&self, p: &BigInt) -> Result<Option<Order>> {
        let passes_in_words = || {
            let (f, p) = SmallPoly::from_dense(&self.f).zip(p.to_u32())?;
            Some(small::repeated_factor(&f, p).is_none())
        };
        if !divides(&(p * p), self.discriminant()) || !self.working.is_on() && passes_in_words() == Some(true) {
            return Ok(None);
        }
        note!(self.working, "At p = {p}:");
        self.order_at(p).map(Some)
    }

    /// Deals with a piece m of the discriminant that has no small prime factor.
    fn settle(&self, m: &BigInt, budget: &mut Budget) -> Result<PartOutcome> {
        let is_long = m.bits() > 128;
        let as_prime =
            || self.order_at_divisor(m).map(if certify(m) { PartOutcome::Maximal } else { PartOutcome::Unproved });
        let is_simple = (65..=MOST_BITS).contains(&m.bits()) && valuation(self.discriminant(), m) == 1;
        if is_simple && passes_base_two(m) && is_proved_squarefree(m, budget) {
            note!(self.working, "Fermat's test shows that {} is squarefree.", abridge(m));
            return Ok(PartOutcome::Maximal(None));
        }
        if !is_long && seems_prime(m) {
            return as_prime();
        }
        let root = least_root(m);
        if root != *m {
            return Ok(PartOutcome::Split(root));
        }
        let mut order = None;
        if is_long || valuation(self.discriminant(), m) > 1 {
            match self.order_as_if_prime(m) {
                Err(Divisor(d)) => return Ok(PartOutcome::Split(d)),
                Ok(found) if self.exponent_left(&found, m) == 0 => {
                    note!(
                        self.working,
                        "Treating {} as a prime gives an order with discriminant prime to it, so it need not be \
                         factored.",
                        abridge(m)
                    );
                    note!(
                        self.working,
                        "  The denominators are {}.",
                        list(found.denominators().iter().filter(|d| !d.is_one()).map(abridge))
                    );
                    return Ok(PartOutcome::Maximal(Some(found)));
                }
                Ok(found) => order = Some(found),
            }
        }
        if is_long && seems_prime(m) {
            return as_prime();
        }
        Ok(self
            .factoring(|means| find_divisor(m, budget, means))
            .map_or(PartOutcome::Unproved(order), PartOutcome::Split))
    }

    /// The exponent of m in the discriminant of an order whose index is a power of m.
    fn exponent_left(&self, order: &Order, m: &BigInt) -> u64 {
        let in_index: u64 = order.denominators().iter().map(|d| valuation(d, m)).sum();
        valuation(self.discriminant(), m) - 2 * in_index
    }

    /// Works modulo m until the order is maximal there, if m is squarefree, or until a divisor shows. Ore's polygons
    /// mostly do, and else those of higher order. A step of Round 2 may still find a divisor (Buchmann and Lenstra).
    fn order_as_if_prime(&self, m: &BigInt) -> Result<Order, Divisor> {
        let f = &self.f;
        let n = self.degree();
        if let Some(pure) = radicand(f).and_then(|a| PureAt::new(n as u64, &a, m)) {
            return Ok(pure.order());
        }
        let mut order = Order::equation(n);
        if round2_cost(&order, m) / n as f64 > COMPOSITE_WORK {
            return Ok(order);
        }
        let repeated = composite::repeated_parts(f, m)?;
        let mut elements = Vec::new();
        for (part, multiplicity) in &repeated {
            elements.extend(Polygon::new(f, part.clone(), *multiplicity, m)?.elements(m));
        }
        order = enlarged_at(&order, &elements, m)?;
        if self.exponent_left(&order, m) >= 2 {
            order = composite::order(f, m, &repeated)?.unwrap_or(order);
        }
        let mut work = 0.0;
        while self.exponent_left(&order, m) >= 2 {
            work += round2_cost(&order, m);
            let multipliers = if work > COMPOSITE_WORK { Vec::new() } else { round2::step(f, &order, m)?.multipliers };
            if multipliers.is_empty() {
                break;
            }
            order = enlarged_at(&order, &multipliers, m)?;
        }
        Ok(order)
    }
}

/// Enlarges an order at m. A denominator that is no power of m shows a divisor.
fn enlarged_at(order: &Order, elements: &[Polynomial], m: &BigInt) -> Result<Order, Divisor> {
    let larger = order.enlarged(elements);
    for mut rest in larger.denominators().iter().cloned() {
        remove(&mut rest, m);
        if !rest.is_one() {
            return Err(Divisor(gcd(&rest, m)));
        }
    }
    Ok(larger)
}
