//! Newton polygons, drawn as Okutsu draws them.

use super::local::Local;
use super::number_field::NumberField;
use super::pure::{PureAt, radicand};
use super::working::note;
use crate::arith::integer::valuation;
use crate::error::Result;
use crate::poly::polygon::lower_hull;
use crate::poly::print::pairs;
use crate::poly::rational::Rational;
use num_bigint::BigInt;
use num_traits::Zero;

/// The lower convex hull of the points (i, v_p(a_i)) for T^n + a_1 T^(n-1) + ... + a_n.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NewtonPolygon {
    /// The vertices, from (0, 0) to (n, v_p(a_n)).
    pub vertices: Vec<(i64, i64)>,
    /// The slope of each side, increasing. A side of width w stands for w roots with that valuation.
    pub slopes: Vec<Rational>,
    /// The degrees of the irreducible factors over Q_p, increasing.
    pub factor_degrees: Vec<u64>,
}

impl NumberField {
    /// The Newton polygon of the defining polynomial at p, and the degrees of its factors over Q_p.
    pub fn newton_polygon(&self, p: &BigInt) -> Result<NewtonPolygon> {
        self.check_factorable(p)?;
        let given = &self.polynomial.numerator;
        let working = &self.working;
        let lead = valuation(&given.leading(), p) as i64;
        let terms = (0..).zip(given.coefficients().iter().rev()).filter(|(_, c)| !c.is_zero());
        let points: Vec<(i64, i64)> = terms.map(|(i, c)| (i, valuation(c, p) as i64 - lead)).collect();
        note!(
            working,
            "Write the polynomial, made monic, as T^n + a_1 T^(n-1) + ... + a_n. The points (i, v_{p}(a_i)) are {}.",
            pairs(&points)
        );
        let vertices = lower_hull(points.into_iter());
        note!(working, "Their lower convex hull has the vertices {}.", pairs(&vertices));
        let mut slopes = Vec::new();
        for side in vertices.windows(2) {
            let width = side[1].0 - side[0].0;
            let rise = side[1].1 - side[0].1;
            let slope = Rational::new(rise.into(), width.into());
            let verdict = if *slope.denominator() == width.into() {
                ", irreducible as the side has no lattice point inside"
            } else {
                ""
            };
            note!(
                working,
                "  The side of slope {slope} gives a factor over Q_{p} of degree {width} whose roots have that \
                 valuation{verdict}."
            );
            slopes.push(slope);
        }
        self.explain_okutsu(p);
        if let Local::General(montes) = Local::new(&self.f, p)
            && working.is_on()
            && !montes.reduction.repeated.is_empty()
        {
            note!(
                working,
                "For f = {}, write f = a_0 + a_1 φ + ... in powers of a key φ, and draw the points (s, v(a_s)).",
                self.f
            );
            montes.explain(working);
        }
        let splitting = self.splitting_type(p);
        note!(
            working,
            "The irreducible factors over Q_{p} match the primes above {p}, with (e, f) = {}. Each has degree e*f.",
            pairs(&splitting)
        );
        let mut factor_degrees: Vec<u64> = splitting.iter().map(|(e, f)| e * f).collect();
        factor_degrees.sort_unstable();
        Ok(NewtonPolygon { vertices, slopes, factor_degrees })
    }

    fn explain_okutsu(&self, p: &BigInt) {
        let Some(pure) = radicand(&self.f).and_then(|a| PureAt::new(self.degree() as u64, &a, p)) else { return };
        let working = &self.working;
        let (l, c) = pure.residual();
        match &pure {
            PureAt::Tame { n, t, .. } => note!(
                working,
                "Okutsu's decomposition: {p}^{t} exactly divides a, and gcd(n, {t}) = {l}. Each factor of T^{l} - \
                 ({c}) modulo {p} gives one factor, with e = {}.",
                n / l
            ),
            PureAt::Wild { p, s, r, .. } => {
                let shifted = (0..=*s).map(|k| (p.pow(*s) - p.pow(s - k), k)).chain([(p.pow(*s), *r)]);
                let hull = lower_hull(shifted.map(|(x, y)| (x as i64, y.into())));
                let bound = if *r == s + 2 { "at least " } else { "" };
                note!(
                    working,
                    "Okutsu's decomposition: n = {l} * {p}^{s}, and r = v_{p}(a^{} - 1) is {bound}{r}.",
                    p - 1
                );
                note!(working, "  The polygon of (T + a)^({p}^{s}) - a has the vertices {}.", pairs(&hull));
                note!(
                    working,
                    "  Each side, with each factor of T^{l} - ({c}) modulo {p}, gives one factor; for p = 2 the last \
                     side may give two."
                );
            }
        }
    }
}
