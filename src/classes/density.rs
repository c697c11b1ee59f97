//! Proved bounds on the density of a union of residue classes, by Bonferroni's inequalities.

use num_integer::Integer;

/// Overlaps are computed among this many of the densest classes, and triple overlaps among fewer.
const PAIRED: usize = 6000;
const TRIPLED: usize = 200;

/// Far more than the rounding of a few million additions.
pub const ROUNDING: f64 = 1e-10;

/// Classes (modulus, residue): the densest are kept, and the others only add to the upper bound.
#[derive(Default)]
pub struct Union {
    kept: Vec<(u64, u64)>,
    rest: f64,
}

/// The gcd of the moduli, if two classes meet.
fn meet(a: (u64, u64), b: (u64, u64)) -> Option<u64> {
    Some(a.0.gcd(&b.0)).filter(|&g| a.1 % g == b.1 % g)
}

impl Union {
    pub fn add(&mut self, modulus: u64, residue: u64) {
        self.kept.push((modulus, residue));
        if self.kept.len() > 8 * PAIRED {
            self.trim();
        }
    }

    fn trim(&mut self) {
        self.kept.sort_unstable();
        self.rest +=
            self.kept.drain(PAIRED.min(self.kept.len())..).map(|(modulus, _)| 1.0 / modulus as f64).sum::<f64>();
    }

    /// Each class adds its density times the chance that a member of it is in no earlier class.
    pub fn bounds(mut self) -> (f64, f64) {
        self.trim();
        let mut lower = 0.0;
        let mut upper = self.rest;
        for (i, &class) in self.kept.iter().enumerate() {
            // Within this class, an earlier one that meets it is a class of modulus m/gcd.
            let earlier: Vec<((u64, u64), u64)> =
                self.kept[..i].iter().filter_map(|&other| Some((other, other.0 / meet(class, other)?))).collect();
            let singles: f64 = earlier.iter().map(|&(_, modulus)| 1.0 / modulus as f64).sum();
            let mut covered = earlier.iter().map(|&(_, modulus)| 1.0 / modulus as f64).fold(0.0, f64::max);
            if i < TRIPLED {
                let pairs = earlier.iter().enumerate().flat_map(|(j, a)| earlier[..j].iter().map(move |b| (a, b)));
                let doubles: f64 = pairs
                    .filter(|(a, b)| meet(a.0, b.0).is_some())
                    .map(|(a, b)| a.1.gcd(&b.1) as f64 / a.1 as f64 / b.1 as f64)
                    .sum();
                covered = covered.max(singles - doubles);
            }
            lower += (1.0 - singles).max(0.0) / class.0 as f64;
            upper += (1.0 - covered) / class.0 as f64;
        }
        match self.kept.first() {
            None => (0.0, 0.0),
            Some((1, _)) => (1.0, 1.0),
            Some(_) => ((lower - ROUNDING).max(0.0), (upper + ROUNDING).min(1.0)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bounds_enclose_the_counted_density() {
        let mut rng = crate::arith::rng::Rng::new(22);
        let moduli: Vec<u64> = (4..=5040).filter(|d| 5040 % d == 0).collect();
        for size in (1..30).chain([2, 2, 2]) {
            let classes: Vec<(u64, u64)> =
                (0..size).map(|_| (moduli[rng.below(moduli.len() as u64) as usize], rng.below(4))).collect();
            let truth = (0..5040).filter(|n| classes.iter().any(|(modulus, residue)| n % modulus == *residue)).count()
                as f64
                / 5040.0;
            let (lower, upper) = Union { kept: classes, rest: 0.0 }.bounds();
            assert!(lower <= truth && truth <= upper && (size > 2 || upper - lower < 1e-9));
        }
    }
}
