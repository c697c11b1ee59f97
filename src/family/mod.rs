//! Families of polynomials: expressions, ranges, members, and the discriminant of a pencil.

pub mod expression;
pub mod fault;
pub mod form;
pub mod grid;
mod latex;
mod letters;
pub mod member;
pub mod named;
pub mod parser;
mod pasted;
pub mod pencil;
pub mod primes;
pub mod range;
pub mod range_list;
#[cfg(test)]
mod tests;
mod token;

use crate::error::{Error, Result, abridge};
use crate::poly::print::list;
use crate::poly::{rational::Polynomial, rational::WRITTEN_DEGREE, small::SMALL_DEGREE, small::SmallPoly};
use expression::Expr;
use form::{Base, Form, Refusal};
use member::Member;
use num_traits::{One, ToPrimitive};

/// A term c T^degree times powers of parameters, in words.
#[derive(Clone, Debug)]
struct WordTerm {
    degree: usize,
    coefficient: i64,
    powers: Vec<(usize, u32)>,
}

/// An expression in T and named parameters.
#[derive(Clone, Debug)]
pub struct Family {
    expression: Expr,
    names: Vec<String>,
    /// The expansion, if it is a polynomial in the parameters of low degree in T.
    word_terms: Option<Vec<WordTerm>>,
    /// A warning that the text may mean something else.
    pub doubt: Option<String>,
}

impl Family {
    pub fn parse(text: &str, names: &[String]) -> Result<Self> {
        let parser::Parsed { expression, doubt } =
            parser::parse(text, names).map_err(|fault| Error::input(fault.render(text)))?;
        let doubt = doubt.map(|doubt| {
            format!("the family is taken to be {}: {}", abridge(expression.spell(names)), doubt.render(text))
        });
        let word_terms = Form::expand(&expression, &vec![None; names.len()]).ok().and_then(|form| word_terms(&form));
        Ok(Self { expression, names: names.to_vec(), word_terms, doubt })
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Whether parameter i occurs in the expression.
    pub fn uses(&self, i: usize) -> bool {
        self.expression.mentions(&Expr::Parameter(i))
    }

    /// The expression in one fixed spelling, by which a stored job is recognised.
    pub fn spelling(&self) -> String {
        self.expression.spell(&self.names)
    }

    /// Text such as `n = 3, a = -1`.
    pub fn describe(&self, values: &[i64]) -> String {
        list(self.names.iter().zip(values).map(|(name, value)| format!("{name} = {value}")))
    }

    /// Names a member in an error.
    pub fn blame(&self, values: &[i64], error: Error) -> Error {
        if values.is_empty() { error } else { error.at(format_args!("at {}", self.describe(values))) }
    }

    pub fn member(&self, values: &[i64]) -> Result<Member> {
        self.try_member(values).map_err(|refusal| self.blame(values, refusal.into()))
    }

    pub fn try_member(&self, values: &[i64]) -> Result<Member, Refusal> {
        if let Some(small) = self.small_member(values) {
            return Ok(Member::Small(small));
        }
        let bindings: Vec<Option<i64>> = values.iter().copied().map(Some).collect();
        Form::expand(&self.expression, &bindings).and_then(Member::from_form)
    }

    fn small_member(&self, values: &[i64]) -> Option<SmallPoly> {
        let mut coefficients = [0i64; SMALL_DEGREE + 1];
        for term in self.word_terms.as_ref()? {
            let value =
                term.powers.iter().try_fold(term.coefficient, |c, &(i, e)| c.checked_mul(values[i].checked_pow(e)?))?;
            coefficients[term.degree] = coefficients[term.degree].checked_add(value)?;
        }
        Some(SmallPoly::new(coefficients))
    }

    /// The expansion with one parameter left free, if it has one.
    pub fn line(&self, values: &[i64], free: usize) -> Option<Form> {
        let bindings: Vec<Option<i64>> =
            values.iter().enumerate().map(|(i, &value)| (i != free).then_some(value)).collect();
        Form::expand(&self.expression, &bindings).ok().filter(|form| form.denominator.is_one())
    }
}

fn word_terms(form: &Form) -> Option<Vec<WordTerm>> {
    let convert = |(monomial, coefficient): &(form::Monomial, num_bigint::BigInt)| {
        let mut term = WordTerm { degree: 0, coefficient: coefficient.to_i64()?, powers: Vec::new() };
        for (base, exponent) in monomial {
            let exponent = u32::try_from(exponent.fixed()?).ok()?;
            match base {
                Base::Variable if exponent as usize <= SMALL_DEGREE => term.degree = exponent as usize,
                Base::Parameter(i) => term.powers.push((*i, exponent)),
                _ => return None,
            }
        }
        Some(term)
    };
    form.denominator.is_one().then(|| form.terms.iter().map(convert).collect())?
}

impl std::str::FromStr for Polynomial {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let expression = parser::parse(text, &[]).map_err(|fault| Error::input(fault.render(text)))?.expression;
        let form = Form::expand(&expression, &[])?;
        let denominator = form.denominator.clone();
        let numerator = form.into_sparse()?.expand(WRITTEN_DEGREE).ok_or_else(|| {
            Refusal::TooLarge(format!(
                "{} is too large: the limits are degree {WRITTEN_DEGREE} and coefficients of 2^18 bits (`dedekind \
                 search --poly` takes sparse polynomials of any size)",
                abridge(text.trim())
            ))
        })?;
        Ok(Self::new(numerator, denominator))
    }
}
