//! Makes a member from an expression, and keeps its shape if it has one that the routes can use.

use super::blocks::{Kept, MovingBlocks};
use super::expand::{self, Binding, Keeping};
use super::{TRIAL_WORK, arithmetic::WORK, expression::Expr, member::Member, refusal::Refusal, tower};
use crate::poly::shaped::{Shape, Shaped};
use crate::poly::{circuit::Circuit, irreducibility::DENSE_DEGREE, small::SMALL_DEGREE};

/// Powers of polynomials are kept from these degrees on. The first gives the smallest W, and the second lets small
/// powers join other terms.
const KEPT_DEGREES: [u64; 2] = [2, 17];

/// Where the degree is too high to expand for printing, kept powers up to this degree are still multiplied out, since
/// they leave few terms.
const SPARSE_DEGREE: u64 = 64;

/// Whether the expression is more than a sum of products in which only T and numbers have exponents.
fn may_have_shape(expression: &Expr) -> bool {
    expression.has(&|part| match part {
        Expr::Power(base, ..) => **base != Expr::Variable && base.mentions(&Expr::Variable),
        Expr::Reciprocal(..) | Expr::Call(..) => part.mentions(&Expr::Variable),
        _ => false,
    })
}

pub fn evaluate(expression: &Expr, values: &[i64]) -> Result<Member, Refusal> {
    let expanded = || expand::value(expression, values).and_then(Member::from_form);
    if !may_have_shape(expression) {
        return expanded();
    }
    let shaped = |shape: Shape, expansion| Ok(Member::Shaped(Box::new(Shaped::new(shape, expansion))));
    if let Some(tower) = tower::recognise(expression, values) {
        return shaped(Shape::Tower(tower), None);
    }
    for degree in KEPT_DEGREES {
        let kept = match expand::keep(expression, &expand::fixed(values), WORK, degree) {
            Keeping::Plain(form) => return form.and_then(Member::from_form),
            Keeping::Kept(kept) => kept,
            Keeping::Failed => continue,
        };
        let Some(blocks) = kept.blocks().and_then(|blocks| blocks.at(0)) else { continue };
        let is_sparse = blocks.degree() > DENSE_DEGREE && kept.divisor.is_none() && kept.kept_degree() <= SPARSE_DEGREE;
        if is_sparse || blocks.degree() <= SMALL_DEGREE as u64 {
            break;
        }
        let is_lazy = blocks.degree() <= DENSE_DEGREE && !blocks.is_plain();
        let expansion = is_lazy.then(|| Some(expanded().ok()?.sparse()?.into_owned())).flatten();
        return shaped(Shape::Blocks(blocks), expansion);
    }
    expanded()
}

pub fn moving_blocks(expression: &Expr, bindings: &[Binding]) -> Option<(MovingBlocks, Kept)> {
    KEPT_DEGREES.into_iter().find_map(|degree| {
        let kept = match expand::keep(expression, bindings, TRIAL_WORK, degree) {
            Keeping::Plain(form) => Kept { numerator: form.ok()?, divisor: None, assumptions: Vec::new() },
            Keeping::Kept(kept) => kept,
            Keeping::Failed => return None,
        };
        Some((kept.blocks()?, kept))
    })
}
