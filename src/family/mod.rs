//! Families of polynomials: expressions, ranges, members, and the discriminant of a pencil.

pub mod expand;
pub mod member;
pub mod named;
pub mod ranges;
pub mod shapes;
pub mod syntax;
#[cfg(test)]
mod tests;

use crate::arith::affine::Affine;
use crate::error::{Error, Result, abridge};
use crate::message::{Message, message};
use crate::poly::print::list;
use crate::poly::small::{SMALL_DEGREE, SmallPoly};
pub use expand::arithmetic::{Allowance, WORK};
use expand::form::{Base, Form};
use expand::refusal::Refusal;
use expand::{Binding, expand, form};
use member::{Member, Sign};
use num_traits::{One, ToPrimitive};
use shapes::blocks::{Kept, MovingBlocks};
use shapes::shape;
pub use shapes::shape::evaluate;
use syntax::expression::Expr;
use syntax::parser;

/// The work that is spent on an expansion in free parameters that only serves speed. One that needs more is too
/// large for any shortcut.
const TRIAL_WORK: u64 = WORK / 30;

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
    text: String,
    pub expression: Expr,
    names: Vec<String>,
    /// The expansion, if it is a polynomial in the parameters of low degree in T.
    word_terms: Option<Vec<WordTerm>>,
    /// A warning that the text may mean something else.
    pub doubt: Option<Message>,
    /// The signs that may make a member monic.
    signs: &'static [Sign],
}

impl Family {
    pub fn parse(text: &str, names: &[String]) -> Result<Self> {
        let parser::Parsed { expression, doubt } =
            parser::parse(text, names).map_err(|fault| Error::input(fault.render(text)))?;
        let doubt = doubt.map(|doubt| {
            message![format!("the family is taken to be {}: ", abridge(expression.spell(names))), doubt.render(text)]
        });
        let word_terms = expand(&expression, &vec![Binding::ITSELF; names.len()], TRIAL_WORK)
            .ok()
            .and_then(|form| word_terms(&form));
        Ok(Self {
            text: text.into(),
            expression,
            names: names.to_vec(),
            word_terms,
            doubt,
            signs: &[Sign::Plus, Sign::Minus],
        })
    }

    /// The same family, in which a leading coefficient -1 stays.
    pub fn without_negation(self) -> Self {
        Self { signs: &[Sign::Plus], ..self }
    }

    /// The family -f, whose lines are monic where those of f have the leading coefficient -1. `None` if such members
    /// are not searched.
    pub fn negative(&self) -> Option<Self> {
        let expression = Expr::Negation(Box::new(self.expression.clone()));
        self.signs.contains(&Sign::Minus).then(|| Self { expression, word_terms: None, ..self.clone() })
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

    /// The error for a member that cannot be made, with a caret.
    pub fn explain(&self, values: &[i64], refusal: Refusal) -> Error {
        self.blame(values, refusal.explain(&self.text))
    }

    pub fn member(&self, values: &[i64]) -> Result<Member> {
        self.try_member(values).map_err(|refusal| self.explain(values, refusal))
    }

    pub fn try_member(&self, values: &[i64]) -> Result<Member, Refusal> {
        self.signed_member(values).map(|(member, _)| member)
    }

    pub fn signed_member(&self, values: &[i64]) -> Result<(Member, Sign), Refusal> {
        match self.small_member(values) {
            Some(f) if f.is_monic() || !self.signs.contains(&Sign::Minus) => Ok((Member::Small(f), Sign::Plus)),
            Some(f) => Ok(Member::Small(f).with_sign()),
            None => shape::evaluate_with_signs(&self.expression, values, self.signs),
        }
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

    /// The expansion with one parameter left free, as a function of k, if it has one.
    pub fn line(&self, values: &[i64], free: usize, function: Affine) -> Option<Form> {
        let bindings = bindings(values, free, function);
        // Which lines of a plain expression have a sieve is part of the stored format, so those get all the work.
        let work = if self.expression.has(&|part| matches!(part, Expr::Call(..))) { TRIAL_WORK } else { WORK };
        expand(&self.expression, &bindings, work).ok().filter(|form| form.denominator.is_one())
    }

    /// What `read` makes of that expansion, or else of its negative.
    pub fn monic_line<T>(
        &self,
        values: &[i64],
        free: usize,
        function: Affine,
        read: impl Fn(&Form) -> Option<T>,
    ) -> Option<T> {
        let form = self.line(values, free, function)?;
        match read(&form) {
            None if self.signs.contains(&Sign::Minus) => read(&form.negated()),
            found => found,
        }
    }

    /// The expansion with any parameters left free.
    pub fn expansion(&self, bindings: &[Binding]) -> Result<Form, Refusal> {
        expand(&self.expression, bindings, WORK)
    }

    /// A line as two blocks, with the expansion in which they were found.
    pub fn blocks_along(&self, values: &[i64], free: usize, function: Affine) -> Option<(MovingBlocks, Kept)> {
        shape::moving_blocks(&self.expression, &bindings(values, free, function))
    }
}

fn bindings(values: &[i64], free: usize, function: Affine) -> Vec<Binding> {
    let mut bindings = expand::fixed(values);
    bindings[free] = Binding::Free(function);
    bindings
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
