//! The values of the functions, given those of their arguments.

use super::arithmetic::{Arithmetic, Outcome};
use super::form::{Base, Form};
use super::ratio::Ratio;
use super::refusal::{invalid, too_large};
use crate::arith::affine::Affine;
use crate::arith::factoring::prime_divisors;
use crate::family::syntax::function::Function;
use crate::poly::classical;
use crate::poly::dense::ZPoly;
use crate::poly::lazy::EXPANDED_BITS;
use crate::poly::shapes::tower::TOWER_DEGREE;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

/// The largest degree of a named polynomial. It may exceed that of a member, since it may be divided or evaluated.
const NAMED_DEGREE: u64 = 1 << 13;

/// The largest degree of an iterate, or of a Lucas sequence of polynomials, that is multiplied out.
const WRITTEN_DEGREE: u64 = 1 << 10;

fn whole(value: Ratio, function: Function) -> Outcome<BigInt> {
    value.polynomial()?.whole(function.name())
}

/// An argument that counts something.
pub fn count(value: Ratio, function: Function) -> Outcome<u64> {
    let n = whole(value, function)?;
    if n.is_negative() {
        return invalid(format!(
            "{} is not defined for a negative number such as {}",
            function.name(),
            crate::error::abridge(n)
        ));
    }
    n.to_u64().map_or_else(|| too_large(format!("an argument of {} is too large", function.name())), Ok)
}

fn degree(n: &BigInt) -> Outcome<u64> {
    let degree = n.to_u64().filter(|&n| n <= NAMED_DEGREE);
    degree
        .map_or_else(|| too_large(format!("the polynomial is too large: its degree may be {NAMED_DEGREE} at most")), Ok)
}

/// Refuses at once what would use up all the work, and slowly, since its coefficients are large too.
fn check_dense(degree: u128) -> Outcome<()> {
    if degree > WRITTEN_DEGREE.into() {
        return too_large(format!(
            "the polynomial is too large to multiply out: its degree may be {WRITTEN_DEGREE} at most, or \
             {TOWER_DEGREE} in the search of a monic composition"
        ));
    }
    Ok(())
}

impl Arithmetic {
    /// Any function that takes its arguments as values.
    pub fn call(&mut self, function: Function, arguments: Vec<Ratio>) -> Outcome<Ratio> {
        let mut arguments = arguments.into_iter();
        let mut next = || arguments.next().expect("the parser counts the arguments");
        let number = |n: BigInt| Ok(Form::integer(n).into());
        match function {
            Function::Factorial => {
                let n = count(next(), function)?;
                number(self.falling_factorial(&n.into(), n)?)
            }
            Function::Binomial => self.binomial(next(), whole(next(), function)?),
            Function::Fibonacci => {
                let n = whole(next(), function)?;
                let size = count(Form::integer(n.abs()).into(), function)?;
                let (value, _) = self.lucas(size, &Form::integer(1).into(), &Form::integer(-1).into())?;
                Ok(if n.is_negative() && size % 2 == 0 { value.negated() } else { value })
            }
            Function::LucasU | Function::LucasV => {
                self.lucas_sequence(function, count(next(), function)?, next(), next())
            }
            Function::Substitute => self.compose(next(), &next()),
            Function::Iterate => self.iterate(next(), count(next(), function)?),
            Function::Cyclotomic => self.cyclotomic(count(next(), function)?, next()),
            Function::Chebyshev => self.chebyshev(whole(next(), function)?, whole(next(), function)?, &next()),
            Function::Hermite => self.named(classical::hermite(degree(&count(next(), function)?.into())?), 0, &next()),
            Function::Legendre => {
                let n = whole(next(), function)?;
                let n = degree(&if n.is_negative() { -n - 1 } else { n })?;
                self.named(classical::scaled_legendre(n), n, &next())
            }
            Function::Laguerre => {
                self.laguerre(degree(&count(next(), function)?.into())?, next().polynomial()?, &next())
            }
            Function::Gcd
            | Function::Remainder
            | Function::IsPrime
            | Function::IsSquarefree
            | Function::IsSquare
            | Function::IsPower
            | Function::Valuation
            | Function::Kronecker => {
                let numbers: Vec<Form> = arguments.map(Ratio::polynomial).collect::<Outcome<_>>()?;
                number(self.number_function(function, numbers)?)
            }
            Function::Compare(comparison) => {
                let difference = self.total(vec![next(), next().negated()])?.polynomial()?.split_denominator().0;
                number(comparison.holds(difference.whole(function.name())?.cmp(&BigInt::ZERO)).into())
            }
            Function::Sum
            | Function::Product
            | Function::And
            | Function::Or
            | Function::Not
            | Function::MinimalPolynomial
            | Function::RootOfUnity => {
                unreachable!("these choose what to evaluate")
            }
        }
    }

    fn falling_factorial(&mut self, top: &BigInt, count: u64) -> Outcome<BigInt> {
        // The factors have at most two bits less than the largest, on average.
        let largest = top.abs().max(count.into());
        if count.saturating_mul(largest.bits().saturating_sub(3).max(1)) > EXPANDED_BITS {
            return too_large("the number is too large: the limit is 2^18 bits");
        }
        self.spend_on_bits(count * largest.bits())?;
        Ok(classical::falling_factorial(top, count))
    }

    /// As in PARI: 0 for a negative k, and else a polynomial in n.
    fn binomial(&mut self, n: Ratio, k: BigInt) -> Outcome<Ratio> {
        let top = n.clone().polynomial().and_then(|n| n.whole("")).ok();
        let k = top.as_ref().filter(|top| !top.is_negative()).map_or(k.clone(), |top| (top - &k).min(k));
        if k.is_negative() {
            return Ok(Form::integer(0).into());
        }
        let k = k.to_u64().unwrap_or(u64::MAX);
        let bottom = self.falling_factorial(&k.into(), k)?;
        if let Some(top) = top {
            return Ok(Form::integer(self.falling_factorial(&top, k)? / bottom).into());
        }
        let mut product: Ratio = Form::integer(1).into();
        for i in 0..k {
            let factor = self.total(vec![n.clone(), Form::integer(i).negated().into()])?;
            product = self.times(&product, &factor)?;
        }
        self.times(&product, &Form::integer(bottom).inverse()?.into())
    }

    /// U_n or V_n. For a polynomial P and a number Q, they are Dickson's polynomials at P.
    fn lucas_sequence(&mut self, function: Function, n: u64, p: Ratio, q: Ratio) -> Outcome<Ratio> {
        let number = q.clone().polynomial().and_then(|q| q.whole("")).ok();
        if let Some(q) = number.filter(|q| n > 0 && p.top.mentions_variable() && q.bits() <= 64) {
            let n = degree(&n.into())?;
            let is_first = function == Function::LucasV;
            return self.named(
                if is_first { classical::dickson_first(n, &q) } else { classical::dickson_second(n - 1, &q) },
                0,
                &p,
            );
        }
        if p.top.terms.len() + q.top.terms.len() > 1 {
            check_dense(u128::from(n / 2) * u128::from((2 * p.top.degree()).max(q.top.degree())))?;
        }
        let (u, following) = self.lucas(n, &p, &q)?;
        if function == Function::LucasU { Ok(u) } else { self.lucas_v(&u, &following, &p) }
    }

    /// V_n = 2 U_(n+1) - P U_n.
    fn lucas_v(&mut self, u: &Ratio, following: &Ratio, p: &Ratio) -> Outcome<Ratio> {
        let product = self.times(p, u)?;
        self.total(vec![following.clone(), following.clone(), product.negated()])
    }

    /// U_n and U_(n+1), by U_2k = U_k V_k and U_(2k+1) = U_(k+1)^2 - Q U_k^2.
    fn lucas(&mut self, n: u64, p: &Ratio, q: &Ratio) -> Outcome<(Ratio, Ratio)> {
        let (mut u, mut following): (Ratio, Ratio) = (Form::integer(0).into(), Form::integer(1).into());
        for bit in (0..u64::BITS - n.leading_zeros()).rev() {
            let v = self.lucas_v(&u, &following, p)?;
            let square = self.times(&u, &u)?;
            let odd = vec![self.times(&following, &following)?, self.times(q, &square)?.negated()];
            u = self.times(&u, &v)?;
            following = self.total(odd)?;
            if n >> bit & 1 == 1 {
                let parts = vec![self.times(p, &following)?, self.times(q, &u)?.negated()];
                u = following;
                following = self.total(parts)?;
            }
        }
        Ok((u, following))
    }

    /// f composed with itself n times. For a large n, f is squared, which a linear f survives.
    fn iterate(&mut self, mut f: Ratio, mut n: u64) -> Outcome<Ratio> {
        if f.top.terms.len() > 1 {
            check_dense(u128::from(f.degree()).saturating_pow(n.min(128) as u32))?;
        }
        let mut result: Ratio = Form::symbol(Base::Variable).into();
        while n > 0 {
            if n > 64 && n.is_multiple_of(2) {
                f = self.compose(f.clone(), &f)?;
                n /= 2;
            } else {
                result = self.compose(f.clone(), &result)?;
                n -= 1;
            }
        }
        Ok(result)
    }

    /// f(x) / 2^halvings.
    fn named(&mut self, f: ZPoly, halvings: u64, x: &Ratio) -> Outcome<Ratio> {
        self.spend(f.degree() as u64 * (1 + f.height_bits() / 1024))?;
        let f = Form::from_dense(&f, BigInt::from(1) << halvings)?;
        self.compose(f.into(), x)
    }

    /// That of the radical of n, at a power of x. So it stays sparse.
    fn cyclotomic(&mut self, n: u64, x: Ratio) -> Outcome<Ratio> {
        if n == 0 {
            return invalid("polcyclo is defined from 1 on");
        }
        degree(&prime_divisors(n).map(|p| BigInt::from(p - 1)).product())?;
        let radical: u64 = prime_divisors(n).product();
        let power = self.raised(x, super::form::checked_exponent(0, (n / radical).into())?)?;
        self.named(classical::cyclotomic_of_squarefree(radical), 0, &power)
    }

    /// As in PARI: T_(-n) = T_n, U_(-1) = 0 and U_(-n) = -U_(n-2).
    fn chebyshev(&mut self, n: BigInt, kind: BigInt, x: &Ratio) -> Outcome<Ratio> {
        match (kind.to_u8(), n.to_i8()) {
            (Some(1), _) => self.named(classical::chebyshev_first(degree(&n.abs())?), 0, x),
            (Some(2), Some(-1)) => Ok(Form::integer(0).into()),
            (Some(2), _) if n.is_negative() => Ok(self.chebyshev(-n - 2, kind, x)?.negated()),
            (Some(2), _) => self.named(classical::chebyshev_second(degree(&n)?), 0, x),
            _ => invalid("the kind of polchebyshev, its second argument, must be 1 or 2"),
        }
    }

    /// The coefficient of x^i in n! L_n^a is (-1)^i binomial(n, i) (a + i + 1) ... (a + n).
    fn laguerre(&mut self, n: u64, a: Form, x: &Ratio) -> Outcome<Ratio> {
        let mut rising = Form::integer(1);
        let mut signed_binomial = BigInt::from(if n.is_multiple_of(2) { 1 } else { -1 });
        let mut terms = Vec::new();
        for i in (0..=n).rev() {
            terms.push((
                Affine { slope: 0, constant: i as i64 },
                self.multiply(&rising, &Form::integer(signed_binomial.clone()))?,
            ));
            let factor = self.sum(vec![a.clone(), Form::integer(i)])?;
            rising = self.multiply(&rising, &factor)?;
            signed_binomial = -signed_binomial * i / (n - i + 1);
        }
        let scaled = self.evaluate(terms, x)?;
        self.times(&scaled, &Form::integer(classical::factorial(n)).inverse()?.into())
    }
}
