//! Recognises a composition in an expression: one in which T, or some polynomial in it, occurs once at each level.

use crate::arith::integer::{divides, gcd, power};
use crate::family::TRIAL_WORK;
use crate::family::expand::{Keeping, fixed, keep};
use crate::family::member::Sign;
use crate::family::syntax::expression::Expr;
use crate::family::syntax::function::Function;
use crate::poly::dense::ZPoly;
use crate::poly::lazy::{EXPANDED_BITS, power_bits};
use crate::poly::shapes::circuit::Circuit;
use crate::poly::shapes::tower::{Layer, TOWER_DEGREE, Tower};
use crate::poly::small::SMALL_DEGREE;
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};
use std::cell::Cell;

/// The largest degree of a layer that is written out.
const LAYER_DEGREE: u64 = 64;

/// The most parts of an expression that are read. Nested iterates of a linear polynomial could have any number.
const MOST_STEPS: u32 = 1024;

/// The largest scalar that waits between layers, which keeps its gcds quick.
const SCALAR_BITS: u64 = 1 << 15;

/// (scale g + shift)/denominator, where g is made of monic layers over Z. Scalars wait here until a later layer takes
/// them in, so that 2 T_n(T/2) is found to be monic.
#[derive(Clone)]
struct Chain {
    layers: Vec<Layer>,
    scale: BigInt,
    shift: BigInt,
    denominator: BigInt,
}

fn exact(top: &BigInt, bottom: &BigInt) -> Option<BigInt> {
    divides(bottom, top).then(|| top / bottom)
}

impl Chain {
    /// (a x + b)/d, where x is this. Neither a nor d is 0.
    fn affine(self, a: &BigInt, b: &BigInt, d: &BigInt) -> Self {
        let scale = a * self.scale;
        let shift = a * self.shift + b * &self.denominator;
        let denominator = d * self.denominator;
        let common = if denominator.is_one() { BigInt::one() } else { gcd(&gcd(&denominator, &scale), &shift) };
        Self { layers: self.layers, scale: scale / &common, shift: shift / &common, denominator: denominator / common }
    }

    /// Makes the shift a layer, which leaves a multiple of the layers.
    fn without_shift(mut self) -> Option<Self> {
        let shift = exact(&std::mem::take(&mut self.shift), &self.scale)?;
        self.layers.extend((!shift.is_zero()).then(|| Layer::Plain((&ZPoly::new(vec![shift, BigInt::one()])).into())));
        Some(self)
    }

    fn push(mut self, layer: Layer) -> Option<Self> {
        if self.layers.degree().checked_mul(layer.degree())? > TOWER_DEGREE {
            return None;
        }
        self.layers.push(layer);
        Some(self)
    }

    /// D_n(x, a), by D_n(cy, a) = c^n D_n(y, a/c^2).
    fn dickson(self, n: u64, a: &BigInt) -> Option<Self> {
        if n <= 1 {
            return (n == 1).then_some(self);
        }
        let Self { layers, scale, shift, denominator } = self.without_shift()?;
        let a = exact(&(a * &denominator * &denominator), &(&scale * &scale))?;
        if [&a, &scale, &denominator].iter().any(|c| !c.is_zero() && power_bits(c, n) > EXPANDED_BITS) {
            return None;
        }
        Self { layers, scale: power(&scale, n), shift, denominator: power(&denominator, n) }.push(Layer::dickson(n, a))
    }

    /// f(x)/d, for an f that is not constant.
    fn plain(self, f: &ZPoly, d: &BigInt) -> Option<Self> {
        if f.degree() == 1 {
            return Some(self.affine(&f.leading(), &f.coefficient(0), d));
        }
        if self.scale.bits() + self.denominator.bits() > EXPANDED_BITS / LAYER_DEGREE {
            return None;
        }
        let linear = ZPoly::new(vec![self.shift, self.scale]);
        let mut value = ZPoly::default();
        let mut weight = BigInt::one();
        for c in f.coefficients().iter().rev() {
            value = &(&value * &linear) + &ZPoly::new(vec![c * &weight]);
            weight *= &self.denominator;
        }
        let scale = value.leading();
        let shift = value.coefficient(0);
        let monic = (&value - &ZPoly::new(vec![shift.clone()])).exact_quotient(&ZPoly::new(vec![scale.clone()]))?;
        let layer = Layer::Plain((monic.height_bits() < EXPANDED_BITS / 2).then(|| (&monic).into())?);
        Self { layers: self.layers, scale, shift, denominator: d * weight / self.denominator }.push(layer)
    }
}

struct Reader<'a> {
    whole: &'a Expr,
    values: &'a [i64],
    steps_left: Cell<u32>,
}

impl Reader<'_> {
    /// A small polynomial and its denominator, with no unevaluated power.
    fn small(&self, expression: &Expr) -> Option<(ZPoly, BigInt)> {
        let Keeping::Plain(Ok(form)) = keep(expression, &fixed(self.values), TRIAL_WORK, LAYER_DEGREE + 1) else {
            return None;
        };
        let denominator = form.denominator.clone();
        let f = form.into_sparse().ok().filter(|f| f.terms().iter().all(|(_, c)| c.plain().is_some()))?;
        Some((f.expand(LAYER_DEGREE)?, denominator))
    }

    fn fraction(&self, expression: &Expr) -> Option<(BigInt, BigInt)> {
        match expression {
            Expr::Number(n) => Some((n.clone(), BigInt::one())),
            Expr::Parameter(i) => Some((self.values[*i].into(), BigInt::one())),
            _ => self.small(expression).filter(|(f, _)| f.degree() == 0).map(|(f, d)| (f.coefficient(0), d)),
        }
    }

    fn integer(&self, expression: &Expr) -> Option<BigInt> {
        self.fraction(expression).and_then(|(top, bottom)| exact(&top, &bottom))
    }

    fn count(&self, expression: &Expr) -> Option<u64> {
        self.integer(expression)?.to_u64().filter(|&n| n <= TOWER_DEGREE)
    }

    /// The expression, with a chain for T.
    fn read(&self, expression: &Expr, inner: Chain) -> Option<Chain> {
        self.steps_left.set(self.steps_left.get().checked_sub(1)?);
        self.read_part(expression, inner)
            .filter(|x| [&x.scale, &x.shift, &x.denominator].iter().all(|c| c.bits() <= SCALAR_BITS))
    }

    fn read_part(&self, expression: &Expr, inner: Chain) -> Option<Chain> {
        let one = BigInt::one();
        let zero = BigInt::ZERO;
        let moves = |part: &&Expr| part.mentions(&Expr::Variable);
        let mut moving = expression.parts().filter(moves);
        let only = moving.next().filter(|_| moving.next().is_none());
        let mut constants = expression.parts().filter(|part| !moves(part)).map(|part| self.fraction(part));
        match (expression, only) {
            (Expr::Variable, _) => Some(inner),
            (Expr::Negation(_), Some(x)) => Some(self.read(x, inner)?.affine(&-&one, &zero, &one)),
            (Expr::Sum(_), Some(x)) => {
                constants.try_fold(self.read(x, inner)?, |x, c| c.map(|(b, d)| x.affine(&d, &b, &d)))
            }
            (Expr::Product(_), Some(x)) => constants.try_fold(self.read(x, inner)?, |x, c| {
                c.filter(|(a, _)| !a.is_zero()).map(|(a, d)| x.affine(&a, &zero, &d))
            }),
            (Expr::Power(x, n, _), Some(_)) => self.read(x, inner)?.dickson(self.count(n)?, &zero),
            (Expr::Call(Function::Substitute, arguments, _), _) => {
                self.read(&arguments[0], self.read(&arguments[1], inner)?)
            }
            (Expr::Call(Function::Iterate, arguments, _), _) => {
                (0..self.count(&arguments[1]).filter(|&n| n <= 64)?).try_fold(inner, |x, _| self.read(&arguments[0], x))
            }
            (Expr::Call(Function::LucasV, arguments, _), Some(_)) => {
                self.read(&arguments[1], inner)?.dickson(self.count(&arguments[0])?, &self.integer(&arguments[2])?)
            }
            // T_n(x) = D_n(2x, 1)/2.
            (Expr::Call(Function::Chebyshev, arguments, _), Some(_)) if self.count(&arguments[1]) == Some(1) => {
                let doubled = self.read(&arguments[2], inner)?.affine(&2.into(), &zero, &one);
                Some(doubled.dickson(self.count(&arguments[0])?, &one)?.affine(&one, &zero, &2.into()))
            }
            // Alone, it would be the only layer.
            _ if std::ptr::eq(expression, self.whole) => None,
            _ => self.small(expression).filter(|(f, _)| f.degree() > 0).and_then(|(f, d)| inner.plain(&f, &d)),
        }
    }
}

/// The member as a sign times a monic composition, if its layers tell more than its terms would.
pub fn recognise(expression: &Expr, values: &[i64]) -> Option<(Tower, Sign)> {
    let composes = |part: &Expr| match part {
        Expr::Power(base, ..) => **base != Expr::Variable && base.mentions(&Expr::Variable),
        Expr::Call(function, ..) => {
            matches!(function, Function::Substitute | Function::Iterate | Function::LucasV | Function::Chebyshev)
        }
        _ => false,
    };
    if !expression.has(&composes) {
        return None;
    }
    let start = Chain { layers: Vec::new(), scale: BigInt::one(), shift: BigInt::ZERO, denominator: BigInt::one() };
    let chain = Reader { whole: expression, values, steps_left: MOST_STEPS.into() }
        .read(expression, start)
        .filter(|chain| chain.scale.magnitude() == chain.denominator.magnitude())?;
    let sign = if chain.scale == chain.denominator { Sign::Plus } else { Sign::Minus };
    let layers = chain.without_shift()?.layers;
    // A polynomial in T^n is better kept as its terms, unless what is left is a composition itself.
    let powers = layers.iter().take_while(|layer| matches!(layer, Layer::Dickson { a, .. } if a.is_zero())).count();
    let rest = &layers[powers..];
    let is_composite = rest.iter().filter(|layer| layer.degree() > 1).count() > 1
        || rest.iter().any(|layer| matches!(layer, Layer::Dickson { .. }));
    (is_composite && rest.degree() > SMALL_DEGREE as u64).then_some((Tower(layers), sign))
}
