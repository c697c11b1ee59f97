//! Makes a member from an expression, and keeps its shape if it has one that the routes can use.

use super::blocks::{Kept, MovingBlocks};
use super::{rational_maps, tower};
use crate::family::expand::arithmetic::WORK;
use crate::family::expand::refusal::Refusal;
use crate::family::expand::{Binding, Keeping};
use crate::family::member::{Member, Sign};
use crate::family::syntax::expression::Expr;
use crate::family::{TRIAL_WORK, expand};
use crate::poly::shapes::circuit::Circuit;
use crate::poly::shapes::shaped::{PRINTED_DEGREE, Shape, Shaped};
use crate::poly::small::SMALL_DEGREE;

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

/// The value of an expression, whatever its leading coefficient.
pub fn evaluate(expression: &Expr, values: &[i64]) -> Result<Member, Refusal> {
    evaluate_with_signs(expression, values, &[Sign::Plus]).map(|(member, _)| member)
}

/// The value times whichever of these signs makes it monic. If none does, it is the value itself.
pub fn evaluate_with_signs(expression: &Expr, values: &[i64], signs: &[Sign]) -> Result<(Member, Sign), Refusal> {
    let signed = |member: Member| if signs.contains(&Sign::Minus) { member.with_sign() } else { (member, Sign::Plus) };
    let expanded = || expand::value(expression, values).and_then(Member::from_form).map(signed);
    if !may_have_shape(expression) {
        return expanded();
    }
    let maps = rational_maps::maps(expression, values);
    if !maps.is_empty() {
        return expanded().map(|(member, sign)| (rational_maps::with_shape(member, &maps), sign));
    }
    let shaped = |shape: Shape, expansion| Member::Shaped(Box::new(Shaped::new(shape, expansion)));
    if let Some((tower, sign)) = tower::recognise(expression, values).filter(|(_, sign)| signs.contains(sign)) {
        return Ok((shaped(Shape::Tower(tower), None), sign));
    }
    for degree in KEPT_DEGREES {
        let kept = match expand::keep(expression, &expand::fixed(values), WORK, degree) {
            Keeping::Plain(form) => return form.and_then(Member::from_form).map(signed),
            Keeping::Kept(kept) => kept,
            Keeping::Failed => continue,
        };
        let monic_blocks = |&sign: &Sign| Some((kept.blocks(sign)?.at(0)?, sign));
        let Some((blocks, sign)) = signs.iter().find_map(monic_blocks) else { continue };
        let is_sparse =
            blocks.degree() > PRINTED_DEGREE && kept.divisor.is_none() && kept.kept_degree() <= SPARSE_DEGREE;
        if is_sparse || blocks.degree() <= SMALL_DEGREE as u64 {
            break;
        }
        let is_lazy = blocks.degree() <= PRINTED_DEGREE && !blocks.is_plain();
        let expansion = is_lazy.then(|| Some(expanded().ok()?.0.sparse()?.into_owned())).flatten();
        return Ok((shaped(Shape::Blocks(blocks), expansion), sign));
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
        Some((kept.blocks(Sign::Plus)?, kept))
    })
}
