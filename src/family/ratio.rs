//! Values with a polynomial divisor that does not divide yet, as in 1/(T - 1)*(T^n - 1).

use super::arithmetic::{Arithmetic, Outcome};
use super::expression::At;
use super::form::{Base, Form, Monomial};
use super::refusal::{Refusal, invalid};
use crate::arith::affine::Affine;
use crate::error::abridge;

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

    pub fn into_parts(self) -> (Form, Option<Form>) {
        (self.top, self.bottom.map(|(bottom, _)| bottom))
    }

    pub fn polynomial(self) -> Outcome<Form> {
        let Some((bottom, at)) = self.bottom else { return Ok(self.top) };
        let spell = |form: Form| super::member::Member::from_form(form).map_or("?".into(), abridge);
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

    /// f(g).
    pub fn compose(&mut self, f: Ratio, g: &Ratio) -> Outcome<Ratio> {
        let top = self.evaluate(powers_of_variable(f.top), g)?;
        let Some((bottom, at)) = f.bottom else { return Ok(top) };
        let bottom = self.evaluate(powers_of_variable(bottom), g)?;
        let inverse = self.reciprocal(bottom, at)?;
        self.times(&top, &inverse)
    }

    /// The sum of the c g^e, for terms (e, c) with the highest e first.
    pub fn evaluate(&mut self, terms: Vec<(Affine, Form)>, g: &Ratio) -> Outcome<Ratio> {
        if g.bottom.is_none() && g.top.terms.len() <= 1 {
            let mut values = Vec::with_capacity(terms.len());
            for (exponent, c) in terms {
                let power = self.written_power(&g.top, exponent)?;
                values.push(self.multiply(&c, &power)?);
            }
            return Ok(self.sum(values)?.into());
        }
        // Horner's rule for g = top/bottom: `value` is the result so far times `scale`, a power of the bottom.
        let (top, number) = g.top.clone().split_denominator();
        let bottom = g.bottom.as_ref().map_or(Ok(number.clone()), |(bottom, _)| self.multiply(bottom, &number))?;
        let (mut value, mut scale) = (Form::integer(0), Form::integer(1));
        let mut reached = terms.first().map_or(Affine::default(), |(exponent, _)| *exponent);
        for (exponent, c) in terms.into_iter().chain([(Affine::default(), Form::integer(0))]) {
            let gap = std::mem::replace(&mut reached, exponent).minus(exponent);
            gap.fixed().ok_or_else(Refusal::shapeless)?;
            let (up, down) = (self.written_power(&top, gap)?, self.written_power(&bottom, gap)?);
            scale = self.multiply(&scale, &down)?;
            let parts = vec![self.multiply(&value, &up)?, self.multiply(&c, &scale)?];
            value = self.sum(parts)?;
        }
        match &g.bottom {
            Some((_, at)) if scale.mentions_variable() => self.ratio(value, Some((scale, *at))),
            _ => Ok(self.multiply(&value, &scale.inverse()?)?.into()),
        }
    }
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
