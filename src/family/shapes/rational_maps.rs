//! Finds the rational maps that an expression substitutes or iterates, and takes its value apart along them.

use crate::family::expand::form::Form;
use crate::family::member::Member;
use crate::family::syntax::expression::Expr;
use crate::family::syntax::function::Function;
use crate::family::{TRIAL_WORK, expand};
use crate::poly::dense::ZPoly;
use crate::poly::irreducibility::DENSE_DEGREE;
use crate::poly::resultant::gcd;
use crate::poly::shapes::pullback::{Pullback, RationalMap};
use crate::poly::shapes::shaped::{Shape, Shaped};
use crate::poly::small::SMALL_DEGREE;

/// The largest degree of a map.
const MAP_DEGREE: u64 = 32;

/// What a call substitutes or iterates, if that is written with a division by a polynomial.
pub fn written_map(expression: &Expr) -> Option<&Expr> {
    let argument = match expression {
        Expr::Call(Function::Iterate, arguments, _) => &arguments[0],
        Expr::Call(Function::Substitute, arguments, _) => &arguments[1],
        _ => return None,
    };
    argument.divides_by_polynomial().then_some(argument)
}

/// The maps of an expression, at fixed values of the parameters.
pub fn maps(expression: &Expr, values: &[i64]) -> Vec<RationalMap> {
    let own = written_map(expression).and_then(|map| evaluate(map, values));
    own.into_iter().chain(expression.parts().flat_map(|part| maps(part, values))).collect()
}

/// In lowest terms.
fn evaluate(map: &Expr, values: &[i64]) -> Option<RationalMap> {
    if map.has(&|part| matches!(part, Expr::Index(..))) {
        return None;
    }
    let (top, bottom) = expand::quotient(map, values, TRIAL_WORK).ok()?;
    let bottom = bottom?;
    let dense = |form: &Form| form.clone().into_sparse().ok()?.expand(MAP_DEGREE);
    let numerator = dense(&top)?.scaled(&bottom.denominator);
    let denominator = dense(&bottom)?.scaled(&top.denominator);
    let content = numerator.content_with(&denominator.content_with(&0.into()));
    let common = gcd(&numerator, &denominator).scaled(&content);
    let reduced = |f: &ZPoly| f.exact_quotient(&common);
    RationalMap::new(reduced(&numerator)?, reduced(&denominator)?)
}

/// The member with its shape, if it is a pullback along some of the maps.
pub fn with_shape(member: Member, maps: &[RationalMap]) -> Member {
    let pullback = match &member {
        Member::Sparse(f) if f.is_monic() && f.degree() > SMALL_DEGREE as u64 => {
            f.expand(DENSE_DEGREE).and_then(|f| Pullback::new(f, maps))
        }
        _ => None,
    };
    match (pullback, member) {
        (Some(pullback), Member::Sparse(f)) => {
            Member::Shaped(Box::new(Shaped::new(Shape::Pullback(pullback), Some(f))))
        }
        (_, member) => member,
    }
}
