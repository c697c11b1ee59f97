//! Binary forms over Z, and the changes of variables that make them small.

use super::complex_roots;
use super::dense::ZPoly;
use super::print::write_form;
use super::resultant::discriminant;
use num_bigint::BigInt;
use num_traits::{FromPrimitive, One, Signed, Zero};
use std::fmt;

/// (x, y).
pub type Point = [BigInt; 2];

/// The images of (1, 0) and (0, 1).
#[derive(Clone, Debug)]
pub struct Substitution(pub [Point; 2]);

impl Substitution {
    pub fn of_words(images: [[i64; 2]; 2]) -> Self {
        Self(images.map(|image| image.map(BigInt::from)))
    }

    pub fn image(&self, [x, y]: &Point) -> Point {
        [0, 1].map(|i| x * &self.0[0][i] + y * &self.0[1][i])
    }

    /// This one, after another.
    fn after(&self, first: &Self) -> Self {
        Self([0, 1].map(|i| self.image(&first.0[i])))
    }
}

/// F(x, y), held as F(T, 1).
#[derive(Clone, Debug, PartialEq)]
pub struct BinaryForm {
    pub f: ZPoly,
    pub degree: usize,
}

impl BinaryForm {
    pub fn value(&self, [x, y]: &Point) -> BigInt {
        let mut power = BigInt::one();
        (0..self.degree).rev().fold(self.f.coefficient(self.degree), |value, i| {
            power *= y;
            value * x + self.f.coefficient(i) * &power
        })
    }

    pub fn substituted(&self, Substitution([first, second]): &Substitution) -> Self {
        let [x, y] = [0, 1].map(|i| ZPoly::new(vec![second[i].clone(), first[i].clone()]));
        let mut power = ZPoly::one();
        let f = (0..self.degree).rev().fold(ZPoly::new(vec![self.f.coefficient(self.degree)]), |value, i| {
            power = &power * &y;
            &(&value * &x) + &power.scaled(&self.f.coefficient(i))
        });
        Self { f, degree: self.degree }
    }

    /// F/m, if that is integral.
    pub fn divided(&self, m: &BigInt) -> Option<Self> {
        (self.f.content_with(m) == m.abs()).then(|| Self { f: self.f.divided(m), degree: self.degree })
    }

    pub fn discriminant(&self) -> BigInt {
        let mut moved = (0..).map(|k| self.substituted(&Substitution::of_words([[1, k], [0, 1]])).f);
        match moved.find(|f| f.degree() == self.degree || f.is_zero()) {
            Some(f) if !f.is_zero() => {
                let n = self.degree as u32;
                discriminant(&f.monic_transform()) / f.leading().pow((n - 1) * (n - 2))
            }
            _ => BigInt::ZERO,
        }
    }

    fn size(&self) -> BigInt {
        self.f.coefficients().iter().map(|c| c * c).sum()
    }

    /// Gauss's reduction of the sum of |x - ρy|^2 / |F'(ρ)|^(2/(n - 2)) over the roots, which is covariant (Stoll and
    /// Cremona). It goes only as far as doubles can see. For n above 4 the weights are those of a quartic.
    fn reducing_step(&self) -> Option<Substitution> {
        let roots = complex_roots::in_doubles(&self.f)?;
        let scale = roots.iter().map(|z| z.l1_norm()).fold(0.0, f64::max);
        let weight = |i: usize| {
            let others = roots.iter().enumerate().filter(|&(j, _)| j != i);
            let square: f64 = others.map(|(_, w)| ((roots[i] - w) / scale).norm_sqr().max(1e-60)).product();
            1.0 / if self.degree == 3 { square } else { square.sqrt() }
        };
        let weights: Vec<f64> = (0..self.degree).map(weight).collect();
        let total: f64 = weights.iter().sum();
        let mean: f64 = roots.iter().zip(&weights).map(|(z, w)| z.re * (w / total)).sum();
        let variance: f64 =
            roots.iter().zip(&weights).map(|(z, w)| ((z - mean) / scale).norm_sqr() * (w / total)).sum();
        let mut z = num_complex::Complex64::new(mean, variance.sqrt() * scale);
        let mut change = Substitution::of_words([[1, 0], [0, 1]]);
        for _ in 0..12 {
            let shift = z.re.round();
            change.0[1] = change.image(&[BigInt::from_f64(shift)?, BigInt::one()]);
            z.re -= shift;
            if z.norm_sqr() > 0.99 {
                break;
            }
            z = -z.inv();
            change = change.after(&Substitution::of_words([[0, 1], [-1, 0]]));
        }
        Some(change)
    }

    /// An equivalent form with small coefficients, and the substitution that gives it. F has no linear factor.
    pub fn reduced(&self) -> (Self, Substitution) {
        let mut form = self.clone();
        let mut change = Substitution::of_words([[1, 0], [0, 1]]);
        while let Some(step) = form.reducing_step().filter(|step| !(step.0[0][1].is_zero() && step.0[1][0].is_zero())) {
            let next = form.substituted(&step);
            if next.size() >= form.size() {
                break;
            }
            form = next;
            change = change.after(&step);
        }
        (form, change)
    }

    /// In two letters other than x and y.
    pub fn in_letters(&self, [x, y]: [char; 2]) -> String {
        let term = |i: usize| (self.f.coefficient(i), vec![(x, i), (y, self.degree - i)]);
        write_form((0..=self.degree).rev().map(term))
    }
}

impl fmt::Display for BinaryForm {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.in_letters(['x', 'y']))
    }
}
