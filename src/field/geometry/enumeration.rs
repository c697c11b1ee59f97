//! The short elements of O_K/Z up to sign, in the order of Schnorr and Euchner.

use super::short_basis::ShortBasis;
use crate::arith::interrupt;

/// Visits the coordinates of every element whose part of trace 0 has a T2 within a bound, and perhaps of a few more. It
/// leaves out the span of the first basis elements, as far as they lie in a subfield. `visit` may lower the bound.
///
/// Each step uses one of the nodes that are left. `None` if they run out.
pub fn each_element(
    basis: &ShortBasis,
    mut bound: f64,
    nodes: &mut u64,
    mut visit: impl FnMut(&[f64], &mut f64),
) -> Option<()> {
    let mu = &basis.mu;
    let count = mu.len();
    let mut z = vec![0.0f64; count];
    let mut centres = vec![0.0; count];
    // What to add to each coordinate next. It goes back and forth around its centre.
    let mut moves = vec![0.0f64; count];
    // The share of the squared length that the coordinates from each one up give.
    let mut lengths = vec![0.0; count + 1];
    // The last coordinate that is not 0 is positive, and only rises.
    let mut last = basis.in_subfield;
    let mut k = last;
    z[k] = 1.0;
    loop {
        *nodes = nodes.checked_sub(1)?;
        if nodes.is_multiple_of(1 << 12) {
            interrupt::check();
        }
        lengths[k] = lengths[k + 1] + (z[k] - centres[k]).powi(2) * mu[k][k];
        if lengths[k] > bound {
            k += 1;
            if k == count {
                return Some(());
            }
            last = last.max(k);
        } else if k > 0 {
            k -= 1;
            centres[k] = -(k + 1..=last).map(|j| z[j] * mu[j][k]).sum::<f64>();
            z[k] = (centres[k] + 0.5f64.copysign(centres[k])) as i64 as f64;
            moves[k] = 1.0f64.copysign(centres[k] - z[k]);
            continue;
        } else {
            visit(&z, &mut bound);
        }
        z[k] += if k == last { 1.0 } else { moves[k] };
        moves[k] = -moves[k] - 1.0f64.copysign(moves[k]);
    }
}
