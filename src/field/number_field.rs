//! The field of one irreducible polynomial, and what all questions about it share.

use super::dedekind::dense::DedekindTest;
use super::local::Local;
use super::orders::order::Order;
use super::pure::radicand;
use super::working::{Working, note};
use crate::arith::factoring::{Budget, InLanes, Means, Threads, cores};
use crate::arith::integer::power;
use crate::arith::primality::is_probable_prime;
use crate::arith::shared::Shared;
use crate::error::{Error, Result, abridge};
use crate::poly::dense::ZPoly;
use crate::poly::factoring::factor_z::{FactorSearch, split};
use crate::poly::irreducibility::capelli::capelli_factor;
use crate::poly::irreducibility::theorems::by_theorem;
use crate::poly::irreducibility::{DENSE_DEGREE, Nature};
use crate::poly::rational::{Polynomial, Rational, WRITTEN_DEGREE};
use crate::poly::resultant::{COMPUTED_BITS, discriminant, discriminant_bits};
use crate::poly::small::SmallPoly;
use crate::poly::sparse::SparsePoly;
use num_bigint::BigInt;
use num_traits::{One, Signed};
use std::collections::BTreeMap;
use std::panic::AssertUnwindSafe;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

const DEFAULT_EFFORT: u32 = 4;
const MAX_DISCRIMINANT_BITS: u64 = 1 << 18;
const MAX_PRIME_BITS: u64 = 4096;

/// Up to this degree the working includes the full factorization modulo each prime.
const EXPLAINED_DEGREE: usize = 200;

/// The number field K = Q(α), where α is a root of an irreducible polynomial over Q.
///
/// Elements go in and come out as [`Polynomial`]s in α.
///
/// ```
/// use dedekind::NumberField;
///
/// let field = NumberField::new(&"T^3 - T^2 - 2*T - 8".parse()?)?;
/// let order = field.maximal_order()?;
/// assert_eq!(order.discriminant, (-503).into());
/// assert_eq!(order.basis[2].to_string(), "1/2*T^2 + 1/2*T");
/// assert_eq!(field.split(&2.into())?.len(), 3);
/// assert_eq!(field.common_index_divisors()?, [2]);
/// # Ok::<(), dedekind::Error>(())
/// ```
#[derive(Debug)]
pub struct NumberField {
    pub(super) polynomial: Polynomial,
    /// The minimal polynomial of the algebraic integer theta = scale * alpha, in which all the work is done.
    pub(super) f: ZPoly,
    pub(super) scale: BigInt,
    pub(super) effort: u32,
    pub(super) stop: Arc<AtomicBool>,
    pub(crate) listener: Listener,
    pub(super) known_primes: Vec<BigInt>,
    pub(super) working: Working,
    discriminant: OnceLock<BigInt>,
    local_orders: Mutex<BTreeMap<BigInt, Order>>,
    /// O_K, once it is proved.
    pub(super) proved_order: OnceLock<Order>,
}

/// Is told the share that is done of the factoring of one number.
pub struct Listener(AssertUnwindSafe<Box<dyn Fn(f64) + Send + Sync>>);

impl Listener {
    pub fn new(listen: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self(AssertUnwindSafe(Box::new(listen)))
    }
}

impl std::fmt::Debug for Listener {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("Listener")
    }
}

impl NumberField {
    /// The field of a polynomial, which need not be monic or integral. Fails if it is constant, reducible or too large.
    pub fn new(polynomial: &Polynomial) -> Result<Self> {
        if polynomial.degree() == 0 {
            return Err(Error::input(format!("{} is a constant, and defines no field", abridge(polynomial))));
        }
        let primitive = polynomial.numerator.primitive();
        check_size(&primitive)?;
        if let Some(factor) = proper_factor(&primitive)? {
            return Err(Error::input(format!(
                "{} is reducible, and defines no field: it has the factor {factor}",
                abridge(polynomial)
            )));
        }
        Ok(Self {
            polynomial: polynomial.clone(),
            f: primitive.monic_transform(),
            scale: primitive.leading(),
            effort: DEFAULT_EFFORT,
            stop: Arc::default(),
            listener: Listener::new(|_| ()),
            known_primes: Vec::new(),
            working: Working::default(),
            discriminant: OnceLock::new(),
            local_orders: Mutex::default(),
            proved_order: OnceLock::new(),
        })
    }

    /// Sets how hard to try to factor: from 0 (words only) to 12. The default is 4, which splits any number of 280
    /// bits.
    pub fn with_effort(self, effort: u32) -> Result<Self> {
        Budget::check_effort(effort).map(|()| Self { effort, ..self })
    }

    /// Gives up factoring while another thread has this flag set. Results then list what is unfactored, and stay true.
    /// An [`Interrupt`](crate::Interrupt) stops every kind of work, and gives no result.
    pub fn with_stop(self, stop: Arc<AtomicBool>) -> Self {
        Self { stop, ..self }
    }

    /// Supplies primes that may divide the discriminant and would be hard to find. Fails on a composite.
    pub fn with_known_primes(self, known_primes: Vec<BigInt>) -> Result<Self> {
        known_primes.iter().try_for_each(check_prime).map(|()| Self { known_primes, ..self })
    }

    /// Keeps a step-by-step account of each later computation, for [`Self::take_working`].
    pub fn with_working(self) -> Self {
        let working = Working::new(true);
        if self.scale.is_one() {
            note!(
                working,
                "Let α be a root of f = {}, and K = Q(α). An element is written as a polynomial in T, meaning α.",
                self.f
            );
        } else {
            note!(
                working,
                "Let α be a root of {}, and K = Q(α). As α is no algebraic integer, work with θ = {}α,",
                self.polynomial,
                self.scale
            );
            note!(working, "a root of f = {}. In this working T means θ; in the result it means α.", self.f);
        }
        Self { working, ..self }
    }

    /// The lines of working since the last call. Their wording may change between releases.
    pub fn take_working(&self) -> Vec<String> {
        self.working.take()
    }

    /// The defining polynomial, as given.
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    /// The degree of K over Q.
    pub fn degree(&self) -> usize {
        self.f.degree()
    }

    /// The discriminant of the defining polynomial.
    pub fn polynomial_discriminant(&self) -> Rational {
        self.polynomial.discriminant_from(self.discriminant())
    }

    /// Dedekind's index theorem at p. Fails unless α is an algebraic integer.
    pub fn dedekind_test(&self, p: &BigInt) -> Result<DedekindTest> {
        self.check_factorable(p)?;
        if !self.scale.is_one() {
            return Err(Error::input(format!(
                "Dedekind's index theorem needs a monic polynomial over Z, such as {}",
                abridge(&self.f)
            )));
        }
        Ok(DedekindTest::new(&self.f, p, self.root(), &self.working))
    }

    /// Does some factoring on all cores, and tells the listener how it goes.
    pub(super) fn factoring<T>(&self, work: impl FnOnce(&Means<'_>) -> T) -> T {
        static OTHER_CORES: Shared<usize> = Shared::new(|| cores() - 1);
        let report = &**self.listener.0;
        let result = work(&Means { curves: &InLanes, threads: &Threads::new(*OTHER_CORES), report });
        report(1.0);
        result
    }

    /// The discriminant of f.
    pub(super) fn discriminant(&self) -> &BigInt {
        self.discriminant.get_or_init(|| {
            let n = self.degree() as u64;
            let of_binomial = |a: BigInt| power(&n.into(), n) * power(&-a, n - 1) * if n % 4 < 2 { 1 } else { -1 };
            radicand(&self.f).map_or_else(|| discriminant(&self.f), of_binomial)
        })
    }

    /// The discriminant of f, if it is small enough to be factored, in truth or by the estimate.
    pub(super) fn factorable_discriminant(&self) -> Result<&BigInt> {
        let bits = self.discriminant().bits();
        if bits.min(estimated_bits(&self.polynomial.numerator.primitive())) > MAX_DISCRIMINANT_BITS {
            return Err(Error::input(format!(
                "the polynomial is too large: its discriminant has {bits} bits, and the limit is 2^18; the splitting of \
                 one prime does not need it"
            )));
        }
        Ok(self.discriminant())
    }

    /// The name of theta in the working.
    pub(super) fn root(&self) -> &'static str {
        if self.scale.is_one() { "α" } else { "θ" }
    }

    /// Rewrites a polynomial in theta as one in alpha.
    pub(super) fn in_alpha(&self, x: Polynomial) -> Polynomial {
        if self.scale.is_one() { x } else { Polynomial::new(x.numerator.stretched(&self.scale), x.denominator) }
    }

    /// Rewrites a polynomial in alpha as a reduced one in theta.
    pub(super) fn in_theta(&self, x: &Polynomial) -> Result<Polynomial> {
        let degree = x.degree() as u64;
        let growth =
            (degree + 1).saturating_sub(self.degree() as u64) * self.f.height_bits() + degree * (self.scale.bits() - 1);
        if (x.numerator.height_bits() + x.denominator.bits() + growth) * self.degree() as u64
            > 4 * MAX_DISCRIMINANT_BITS
        {
            return Err(Error::input(format!(
                "the element {} is too large: its norm may have 2^20 bits at most",
                abridge(x)
            )));
        }
        let numerator: ZPoly =
            x.numerator.coefficients().iter().zip((0..=degree).rev()).map(|(c, k)| c * power(&self.scale, k)).collect();
        Ok(Polynomial::new(numerator.div_rem(&self.f).1, &x.denominator * power(&self.scale, degree)))
    }

    /// The order that is maximal at p and equal to Z\[theta\] elsewhere.
    pub(super) fn order_at(&self, p: &BigInt) -> Result<Order> {
        let cache = || self.local_orders.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(order) = cache().get(p) {
            return Ok(order.clone());
        }
        let explained = self.working.is_on() && self.degree() <= EXPLAINED_DEGREE;
        let order = if explained && DedekindTest::new(&self.f, p, self.root(), &self.working).offending.is_empty() {
            Order::equation(self.degree())
        } else {
            Local::new(&self.f, p).order(p, &self.working)?
        };
        cache().insert(p.clone(), order.clone());
        Ok(order)
    }

    /// The pairs (e, f) of the primes above p, sorted.
    pub(super) fn splitting_type(&self, p: &BigInt) -> Vec<(u64, u64)> {
        Local::new(&self.f, p).splitting_type()
    }

    /// Refuses a composite, and a prime modulo which f would take more than about a minute to factor.
    pub(super) fn check_factorable(&self, p: &BigInt) -> Result<()> {
        const MOST_WORD_PRODUCTS: f64 = 2e10;
        check_prime(p)?;
        let n = self.degree() as f64;
        let words = p.bits().div_ceil(64) as f64;
        // The Frobenius map takes three products of polynomials for each bit of p, and the splitting n more.
        let products_mod_p = n * n * (n + 3.0 * p.bits() as f64);
        let cost_of_product = if words > 1.0 { 40.0 + words * words } else { 1.0 };
        if products_mod_p * cost_of_product > MOST_WORD_PRODUCTS {
            return Err(Error::input(format!(
                "factoring a polynomial of degree {n} modulo a prime of {} bits is past the limit",
                p.bits()
            )));
        }
        Ok(())
    }

    pub(super) fn check_degree(&self, limit: usize, job: &str) -> Result<()> {
        if self.degree() > limit {
            return Err(Error::input(format!(
                "{job} is limited to degree {limit}, and this field has degree {}",
                self.degree()
            )));
        }
        Ok(())
    }
}

pub(super) fn check_prime(p: &BigInt) -> Result<()> {
    if p.bits() > MAX_PRIME_BITS {
        return Err(Error::input(format!(
            "a prime may have {MAX_PRIME_BITS} bits at most, and {} has {}",
            abridge(p),
            p.bits()
        )));
    }
    if !p.is_positive() || !is_probable_prime(p) {
        return Err(Error::input(format!("{} is not a prime", abridge(p))));
    }
    Ok(())
}

/// About the most bits that the discriminant of the monic form can have.
fn estimated_bits(primitive: &ZPoly) -> u64 {
    let n = primitive.degree() as u64;
    discriminant_bits(n, primitive.height_bits() + n * (primitive.leading().bits() - 1) / 2)
}

fn check_size(primitive: &ZPoly) -> Result<()> {
    let n = primitive.degree() as u64;
    let is_pure = radicand(primitive).is_some() && primitive.leading().is_one();
    if n > if is_pure { WRITTEN_DEGREE } else { DENSE_DEGREE } {
        return Err(Error::input(format!(
            "the degree {n} is too large: the limit is {DENSE_DEGREE}, or {WRITTEN_DEGREE} for T^n - a"
        )));
    }
    let bits = estimated_bits(primitive);
    if bits > COMPUTED_BITS {
        return Err(Error::input(format!(
            "the polynomial is too large: the proof of its discriminant would need about {bits} bits, and the limit is \
             2^21; take one with smaller coefficients for the same field"
        )));
    }
    Ok(())
}

/// A factor of a reducible primitive polynomial, as text.
fn proper_factor(f: &ZPoly) -> Result<Option<String>> {
    if f.leading().is_one() {
        if let Some(a) = radicand(f) {
            return Ok(capelli_factor(f.degree() as u64, &a).map(abridge));
        }
        let by_kronecker = SmallPoly::from_dense(f).and_then(|f| f.is_irreducible()) == Some(true);
        if by_kronecker || f.degree() > 16 && by_theorem(&SparsePoly::from(f)) == Some(Nature::Irreducible) {
            return Ok(None);
        }
    }
    match split(f) {
        FactorSearch::Irreducible => Ok(None),
        FactorSearch::Factor(g) => {
            Ok(f.exact_quotient(&g).into_iter().chain([g]).min_by_key(ZPoly::degree).map(abridge))
        }
        FactorSearch::Undecided => Err(Error::input(
            "cannot prove the polynomial irreducible: it has too many factors modulo every prime tried",
        )),
    }
}
