//! Sends the candidates of many members through the screening kernels together.

use crate::arith::modulus::{Modulus, Word};
use crate::error::Result;
use crate::family::member::Member;
use crate::kernel::{DenseTask, Kernels, SCREENED_DEGREE, SparseTask, Verdict};
use crate::poly::modular::PolyRing;
use crate::poly::sparse::SparsePoly;
use crate::poly::trinomial::Trinomial;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

/// A verdict for each pair of a monic member and a prime. What no kernel takes is declined.
pub fn screen<'a>(
    kernels: &dyn Kernels,
    pairs: impl Iterator<Item = (&'a Member, &'a BigInt)>,
) -> Result<Vec<Verdict>> {
    let mut verdicts = Vec::new();
    let mut dense_places = Vec::new();
    let mut dense_tasks = Vec::new();
    let mut sparse_places = Vec::new();
    let mut sparse_tasks = Vec::new();
    for (place, (member, p)) in pairs.enumerate() {
        verdicts.push(Verdict::Declined);
        let Some(p) = p.to_u32() else { continue };
        if let Some(task) = dense_task(member, p) {
            dense_places.push(place);
            dense_tasks.push(task);
        } else if let Member::Sparse(f) = member
            && let Some(task) = sparse_task(f, p)
        {
            sparse_places.push(place);
            sparse_tasks.push(task);
        }
    }
    let dense = dense_places.into_iter().zip(kernels.screen_dense(&dense_tasks)?);
    let sparse = sparse_places.into_iter().zip(kernels.screen_sparse(&sparse_tasks)?);
    for (place, verdict) in dense.chain(sparse) {
        verdicts[place] = verdict;
    }
    Ok(verdicts)
}

/// A member of low degree modulo p^2.
fn dense_task(member: &Member, p: u32) -> Option<DenseTask> {
    let wide = Word::of(u64::from(p).pow(2));
    let coefficients = match member {
        Member::Small(f) => f.coefficients().iter().map(|&c| wide.signed(c.into())).collect(),
        Member::Sparse(f) if f.degree() <= SCREENED_DEGREE as u64 => {
            f.reduce(&PolyRing::new(wide)).coefficients().to_vec()
        }
        _ => return None,
    };
    Some(DenseTask { p, coefficients })
}

/// The one evaluation that decides a trinomial at a tame prime, or a binomial at a prime of its degree.
fn sparse_task(f: &SparsePoly, prime: u32) -> Option<SparseTask> {
    let t = Trinomial::of(f)?;
    let p = u64::from(prime);
    let field = Word::of(p);
    let wide = Word::of(p * p);
    let a = t.a.reduce(&wide);
    let b = t.b.reduce(&wide);
    if t.a.is_zero() {
        let task = SparseTask { p: prime, root: field.neg(&(b % p)) as u32, terms: vec![(p, 1), (0, b)] };
        return (t.n.is_multiple_of(p) && b % p != 0).then_some(task);
    }
    // With Z = T^gcd(n, m), a repeated root has Z^(N-M) = u and Z^M = v, which leaves one choice of Z.
    let (_, n, m) = t.reduced_exponents();
    let inverse = |x: u64| field.try_inverse(&(x % p)).ok();
    let over_a = inverse(a)?;
    let over_n = inverse(n)?;
    let over_gap = inverse(n - m)?;
    if t.m.is_multiple_of(p) || b.is_multiple_of(p) {
        return None;
    }
    let product = |factors: [u64; 4]| factors.iter().fold(p - 1, |product, x| field.mul(&product, &(x % p)));
    let u = product([a, m, over_n, 1]);
    let v = product([b, n, over_a, over_gap]);
    let bezout = i128::from(n - m).extended_gcd(&m.into());
    Some(SparseTask {
        p: prime,
        root: field.mul(&field.signed_pow(u, bezout.x), &field.signed_pow(v, bezout.y)) as u32,
        terms: vec![(n, 1), (m, a), (0, b)],
    })
}
