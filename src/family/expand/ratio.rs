//! Values with a polynomial divisor that does not divide yet, as in 1/(T - 1)*(T^n - 1).

use super::arithmetic::{Arithmetic, Outcome};
use super::form::{Base, Form, Monomial};
use super::refusal::{Refusal, invalid};
use crate::arith::affine::Affine;
use crate::error::abridge;
use crate::family::syntax::expression::At;
use crate::poly::irreducibility::DENSE_DEGREE;
use crate::poly::resultant::gcd;
use num_bigint::BigInt;
use num_traits::One;

/// Common factors are sought up to this degree, which leaves room for a member's denominators.
const CANCELLED_DEGREE: u64 = 2 * DENSE_DEGREE;

/// Up to this degree a division is carried out, even in an expansion that keeps them.
const DIVIDED_DEGREE: u64 = 16;

#[derive(Clone)]
pub struct Ratio {
    pub top: Form,
    /// A polynomial in T that does not divide the top, and where it was written.
    bottom: Option<(Form, At)>,
}

impl From<Form> for Ratio {
    fn from(top: Form) -> Self {
        Self { top, bottom: None }
    }
}

impl Ratio {
    pub fn negated(self) -> Self {
        Self { top: self.top.negated(), ..self }
    }

    fn is_monomial(&self) -> bool {
        self.bottom.is_none() && self.top.terms.len() <= 1
    }

    /// The larger of the degrees of its numerator and its denominator.
    pub fn degree(&self) -> u64 {
        self.top.degree().max(self.bottom.as_ref().map_or(0, |(bottom, _)| bottom.degree()))
    }

    pub fn into_parts(self) -> (Form, Option<Form>) {
        (self.top, self.bottom.map(|(bottom, _)| bottom))
    }

    pub fn polynomial(self) -> Outcome<Form> {
        let Some((bottom, at)) = self.bottom else { return Ok(self.top) };
        let spell = |form: Form| crate::family::member::Member::from_form(form).map_or("?".into(), abridge);
        let message = format!("the division is not exact: {} does not divide {}", spell(bottom), spell(self.top));
        invalid(message).map_err(|refusal| refusal.at(at))
    }
}

impl Arithmetic {
    /// Divides where that is exact, and otherwise keeps the divisor for later.
    fn ratio(&mut self, top: Form, bottom: Option<(Form, At)>) -> Outcome<Ratio> {
        let Some((divisor, at)) = bottom else { return Ok(top.into()) };
        let is_moving = || top.terms.iter().flat_map(|(monomial, _)| monomial).any(|(_, exponent)| exponent.slope != 0);
        if self.kept_degree.is_some() && (top.degree() > DIVIDED_DEGREE || top.has_kept_power() || is_moving()) {
            self.has_kept = true;
            return Ok(Ratio { top, bottom: Some((divisor, at)) });
        }
        Ok(match self.exact_quotient(&top, &divisor).map_err(|refusal| refusal.at(at))? {
            Some(quotient) => quotient.into(),
            None => Ratio { top, bottom: Some((divisor, at)) },
        })
    }

    pub fn reciprocal(&mut self, value: Ratio, at: At) -> Outcome<Ratio> {
        let top = value.bottom.map_or(Form::integer(1), |(bottom, _)| bottom);
        if value.top.mentions_variable() {
            return self.ratio(top, Some((value.top, at)));
        }
        let inverse = value.top.inverse()?;
        Ok(self.multiply(&top, &inverse)?.into())
    }

    pub fn times(&mut self, a: &Ratio, b: &Ratio) -> Outcome<Ratio> {
        let bottom = match (&a.bottom, &b.bottom) {
            (Some((f, at)), Some((g, _))) => Some((self.multiply(f, g)?, *at)),
            (one, None) | (None, one) => one.clone(),
        };
        let top = self.multiply(&a.top, &b.top)?;
        self.ratio(top, bottom)
    }

    pub fn total(&mut self, terms: Vec<Ratio>) -> Outcome<Ratio> {
        let mut common: Option<(Form, At)> = None;
        for (bottom, at) in terms.iter().filter_map(|term| term.bottom.as_ref()) {
            common = Some(match common {
                Some((so_far, at)) => (self.common_multiple(so_far, bottom)?, at),
                None => (bottom.clone(), *at),
            });
        }
        let mut tops = Vec::with_capacity(terms.len());
        for term in terms {
            tops.push(match (&common, term.bottom) {
                (None, _) => term.top,
                (Some((common, _)), None) => self.multiply(&term.top, common)?,
                (Some((common, _)), Some((own, _))) => {
                    let cofactor = self.exact_quotient(common, &own)?.expect("a common multiple");
                    self.multiply(&term.top, &cofactor)?
                }
            });
        }
        let top = self.sum(tops)?;
        self.ratio(top, common)
    }

    /// The larger if one divides the other, as with powers of one divisor; else the product.
    fn common_multiple(&mut self, f: Form, g: &Form) -> Outcome<Form> {
        if self.exact_quotient(&f, g)?.is_some() {
            Ok(f)
        } else if self.exact_quotient(g, &f)?.is_some() {
            Ok(g.clone())
        } else {
            self.multiply(&f, g)
        }
    }

    pub fn raised(&mut self, base: Ratio, exponent: Affine) -> Outcome<Ratio> {
        let top = self.power(base.top, exponent)?;
        match base.bottom {
            Some((bottom, at)) if exponent != Affine::default() => {
                Ok(Ratio { top, bottom: Some((self.power(bottom, exponent)?, at)) })
            }
            _ => Ok(top.into()),
        }
    }

    /// The product of some powers. Common factors cancel before anything is multiplied out.
    pub fn cancelled_product(&mut self, powers: Vec<(Ratio, Affine)>) -> Outcome<Ratio> {
        let mut tops: Vec<(Form, Affine)> = Vec::new();
        let mut waiting: Vec<(Form, Affine, At)> = Vec::new();
        for (Ratio { top, bottom }, exponent) in powers {
            tops.push((top, exponent));
            waiting.extend(bottom.map(|(bottom, at)| (bottom, exponent, at)));
        }
        let mut bottoms = Vec::new();
        while let Some((mut bottom, exponent, at)) = waiting.pop() {
            // The factors that are added to the tops are tried too.
            let mut i = 0;
            while i < tops.len() {
                if let Some(excess) = tops[i].1.minus(exponent).fixed()
                    && let Some(common) = self.take_common_factor(&mut tops[i].0, &mut bottom)?
                {
                    let left = Affine { slope: 0, constant: excess.abs() };
                    match excess {
                        1.. => tops.push((common, left)),
                        0 => {}
                        _ => waiting.push((common, left, at)),
                    }
                }
                i += 1;
            }
            bottoms.push((bottom, exponent, at));
        }
        let mut product = Ratio::from(Form::integer(1));
        for (top, exponent) in tops {
            let power = self.power(top, exponent)?;
            product = self.times(&product, &power.into())?;
        }
        for (bottom, exponent, at) in bottoms {
            let power = self.power(bottom, exponent)?;
            let inverse = self.reciprocal(power.into(), at)?;
            product = self.times(&product, &inverse)?;
        }
        Ok(product)
    }

    /// Divides two polynomials in T alone by their gcd, and returns that unless it is constant.
    fn take_common_factor(&mut self, a: &mut Form, b: &mut Form) -> Outcome<Option<Form>> {
        let dense = |form: &Form| form.clone().into_sparse().ok()?.expand(CANCELLED_DEGREE).filter(|f| f.degree() > 0);
        let (Some(f), Some(g)) = (dense(a), dense(b)) else { return Ok(None) };
        // A gcd modulo one prime takes a few nanoseconds for each pair of terms.
        self.spend(a.weight() * b.weight() / 64 + a.weight() + b.weight())?;
        let common = gcd(&f, &g);
        if common.degree() == 0 {
            return Ok(None);
        }
        for (form, numerator) in [(a, f), (b, g)] {
            self.spend((common.degree() * (numerator.degree() - common.degree()) / 2) as u64)?;
            let quotient = numerator.exact_quotient(&common).expect("the gcd divides it");
            *form = Form::from_dense(&quotient, form.denominator.clone())?;
        }
        Form::from_dense(&common, BigInt::one()).map(Some)
    }

    /// f(g).
    pub fn compose(&mut self, f: Ratio, g: &Ratio) -> Outcome<Ratio> {
        let Some((bottom, at)) = f.bottom else { return self.evaluate(powers_of_variable(f.top), g) };
        let [of_top, of_bottom] = [f.top, bottom].map(powers_of_variable);
        // Both parts are made homogeneous of one degree, so that the powers of g's denominator never come in.
        let degree = highest_exponent(&of_top).max(highest_exponent(&of_bottom));
        let top = self.homogeneous(of_top, degree, g)?;
        let bottom = self.homogeneous(of_bottom, degree, g)?;
        let inverse = self.reciprocal(bottom.into(), at)?;
        self.times(&top.into(), &inverse)
    }

    /// The sum of the c g^e, for terms (e, c) with the highest e first.
    pub fn evaluate(&mut self, terms: Vec<(Affine, Form)>, g: &Ratio) -> Outcome<Ratio> {
        let degree = highest_exponent(&terms);
        let value = self.homogeneous(terms, degree, g)?;
        if g.is_monomial() {
            return Ok(value.into());
        }
        let (_, bottom) = self.whole_parts(g)?;
        let scale = self.written_power(&bottom, degree)?;
        match &g.bottom {
            Some((_, at)) if scale.mentions_variable() => self.ratio(value, Some((scale, *at))),
            _ => Ok(self.multiply(&value, &scale.inverse()?)?.into()),
        }
    }

    /// A numerator with whole coefficients, and the denominator.
    fn whole_parts(&mut self, g: &Ratio) -> Outcome<(Form, Form)> {
        let (top, number) = g.top.clone().split_denominator();
        match &g.bottom {
            Some((bottom, _)) => Ok((top, self.multiply(bottom, &number)?)),
            None => Ok((top, number)),
        }
    }

    /// The sum of the c top^e bottom^(degree - e), for those parts of g. For a monomial g it is the sum of the c g^e.
    fn homogeneous(&mut self, terms: Vec<(Affine, Form)>, degree: Affine, g: &Ratio) -> Outcome<Form> {
        if g.is_monomial() {
            let mut values = Vec::with_capacity(terms.len());
            for (exponent, c) in terms {
                let power = self.written_power(&g.top, exponent)?;
                values.push(self.multiply(&c, &power)?);
            }
            return self.sum(values);
        }
        // Horner's rule, in which `scale` is the power of the bottom that the next term takes.
        let (top, bottom) = self.whole_parts(g)?;
        let mut value = Form::integer(0);
        let mut scale = Form::integer(1);
        let mut reached = degree;
        let gap_to = |from: Affine, to: Affine| Some(from.minus(to)).filter(|gap| gap.slope == 0);
        for (exponent, c) in terms {
            let gap = gap_to(reached, exponent).ok_or_else(Refusal::shapeless)?;
            reached = exponent;
            let up = self.written_power(&top, gap)?;
            let down = self.written_power(&bottom, gap)?;
            scale = self.multiply(&scale, &down)?;
            let parts = vec![self.multiply(&value, &up)?, self.multiply(&c, &scale)?];
            value = self.sum(parts)?;
        }
        let lowest = gap_to(reached, Affine::default()).ok_or_else(Refusal::shapeless)?;
        let up = self.written_power(&top, lowest)?;
        self.multiply(&value, &up)
    }
}

fn highest_exponent(terms: &[(Affine, Form)]) -> Affine {
    terms.first().map_or(Affine::default(), |(exponent, _)| *exponent)
}

/// A form as terms (e, c) of the c T^e, with the highest e first.
fn powers_of_variable(form: Form) -> Vec<(Affine, Form)> {
    let split = |(mut monomial, c): (Monomial, _)| {
        let exponent = match monomial.first() {
            Some((Base::Variable, _)) => monomial.remove(0).1,
            _ => Affine::default(),
        };
        (exponent, Form { denominator: form.denominator.clone(), ..Form::term(monomial, c) })
    };
    let mut terms: Vec<(Affine, Form)> = form.terms.iter().cloned().map(split).collect();
    terms.sort_by_key(|(exponent, _)| std::cmp::Reverse(*exponent));
    terms
}
