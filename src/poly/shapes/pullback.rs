//! Polynomials Q^d g(P/Q), for a polynomial g of degree d and a rational map P/Q. Here g may be of that form again,
//! as it is in the numerator of an iterate of the map.
//!
//! Away from the primes of Res(P, Q), the denominator is a unit at every root. So such a polynomial is singular modulo
//! p only above a singular point of g, or where the map branches: at a root of P'Q - PQ'.

use crate::poly::dense::ZPoly;
use num_traits::One;

/// P/Q, where P is monic and has a higher degree than Q, and at least 2.
#[derive(Clone, Debug, PartialEq)]
pub struct RationalMap {
    pub top: ZPoly,
    pub bottom: ZPoly,
}

impl RationalMap {
    /// `None` unless the map has that form, up to the signs of both parts.
    pub fn new(top: ZPoly, bottom: ZPoly) -> Option<Self> {
        let sign = top.leading();
        let is_fit = sign.magnitude().is_one() && top.degree() > bottom.degree().max(1);
        is_fit.then(|| Self { top: top.scaled(&sign), bottom: bottom.scaled(&sign) })
    }

    /// P'Q - PQ'.
    pub fn critical(&self) -> ZPoly {
        &(&self.top.derivative() * &self.bottom) - &(&self.top * &self.bottom.derivative())
    }

    /// The g with f = Q^d g(P/Q), if there is one. Modulo P, f is g(0) Q^d, which gives one coefficient after another.
    fn outer(&self, f: &ZPoly) -> Option<ZPoly> {
        if !f.degree().is_multiple_of(self.top.degree()) {
            return None;
        }
        let d = f.degree() / self.top.degree();
        let mut rest = f.clone();
        let mut power = self.bottom.power(d as u64);
        let mut coefficients = Vec::with_capacity(d + 1);
        for _ in 0..d {
            let (quotient, remainder) = rest.div_rem(&self.top);
            let (power_quotient, power_remainder) = power.div_rem(&self.top);
            if power_remainder.is_zero() {
                return None;
            }
            let c = remainder.exact_quotient(&power_remainder).filter(|c| c.degree() == 0)?.coefficient(0);
            rest = &quotient - &power_quotient.scaled(&c);
            power = power.exact_quotient(&self.bottom)?;
            coefficients.push(c);
        }
        coefficients.push(rest.leading());
        Some(ZPoly::new(coefficients))
    }
}

/// One polynomial, and the map along which it is the pullback of the next.
#[derive(Clone, Debug, PartialEq)]
pub struct Stage {
    pub polynomial: ZPoly,
    pub map: RationalMap,
}

/// A monic polynomial as a series of pullbacks.
#[derive(Clone, Debug, PartialEq)]
pub struct Pullback {
    /// At least one, from the polynomial itself on.
    pub stages: Vec<Stage>,
    /// The g of the last stage.
    pub outer: ZPoly,
}

impl Pullback {
    /// Takes a monic f apart, as long as one of some maps fits. `None` if none does.
    pub fn new(f: ZPoly, maps: &[RationalMap]) -> Option<Self> {
        let mut stages = Vec::new();
        let mut outer = f;
        while let Some((g, map)) = maps.iter().find_map(|map| Some((map.outer(&outer)?, map))) {
            stages.push(Stage { polynomial: std::mem::replace(&mut outer, g), map: map.clone() });
        }
        (!stages.is_empty()).then_some(Self { stages, outer })
    }

    pub fn polynomial(&self) -> &ZPoly {
        &self.stages[0].polynomial
    }
}
