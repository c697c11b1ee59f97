//! Recognises two blocks in an expansion that kept its powers of polynomials.

use crate::arith::affine::Affine;
use crate::family::expand::form::{Base, Form};
use crate::family::member::Sign;
use crate::poly::dense::ZPoly;
use crate::poly::shapes::algebra::{Algebra, Symbolic};
use crate::poly::shapes::blocks::{BASES_DEGREE, Block, TwoBlocks, cluster, split_at_gap};
use crate::poly::sparse::SparsePoly;
use num_traits::One;
use std::collections::BTreeMap;

/// An expansion in which powers of polynomials, and a divisor, are left as they were written.
pub struct Kept {
    pub numerator: Form,
    pub divisor: Option<Form>,
    /// It is valid only where none of these is negative.
    pub assumptions: Vec<Affine>,
}

/// (X + Y)/C, with fixed bases and with exponents that may move with k.
#[derive(Clone, Debug)]
pub struct MovingBlocks {
    pub blocks: [Block<Affine>; 2],
    /// Monic.
    pub divisor: Option<ZPoly>,
}

fn fixed(block: Block) -> Block<Affine> {
    block.into_iter().map(|(base, exponent)| (base, Affine { slope: 0, constant: exponent as i64 })).collect()
}

impl Kept {
    /// The sum of the degrees of the powers that were kept, at k = 0.
    pub fn kept_degree(&self) -> u64 {
        let degrees =
            self.numerator.terms.iter().flat_map(|(monomial, _)| monomial).map(|(base, exponent)| match base {
                Base::Polynomial(g) => (g.degree() as u64).saturating_mul(exponent.constant.unsigned_abs()),
                _ => 0,
            });
        degrees.fold(0, u64::saturating_add)
    }

    /// The numerator and the divisor, with the signs that make the divisor monic.
    pub fn normalised(&self) -> Option<(Form, Option<ZPoly>)> {
        let numerator = Some(self.numerator.clone()).filter(|form| form.denominator.is_one())?;
        let Some(divisor) = &self.divisor else { return Some((numerator, None)) };
        let divisor =
            Some(divisor).filter(|form| form.denominator.is_one())?.clone().into_sparse().ok()?.expand(BASES_DEGREE)?;
        match divisor.leading() {
            lead if lead.is_one() => Some((numerator, Some(divisor))),
            lead => (-lead).is_one().then(|| (numerator.negated(), Some(divisor.map(|c| -c)))),
        }
    }

    /// The expansion times a sign, as two blocks. Terms belong to one block if they have the same kept powers, and
    /// their powers of T move together.
    pub fn blocks(&self, sign: Sign) -> Option<MovingBlocks> {
        let (numerator, divisor) = self.normalised()?;
        let numerator = if sign == Sign::Minus { numerator.negated() } else { numerator };
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (monomial, c) in numerator.terms {
            let (powers, rest): (Vec<_>, Vec<_>) =
                monomial.into_iter().partition(|(base, _)| matches!(base, Base::Polynomial(_)));
            let slope = rest.iter().find(|(base, _)| *base == Base::Variable).map_or(0, |(_, exponent)| exponent.slope);
            groups.entry((powers, slope)).or_default().push((rest, c));
        }
        if groups.len() > 2 {
            return None;
        }
        let mut parts = Vec::new();
        for ((powers, slope), terms) in groups {
            let terms = Form { terms, denominator: One::one() }.coefficients().ok()?;
            let least = terms.iter().map(|(exponent, _)| exponent.constant).min()?;
            let shifted = SparsePoly::new(
                terms.into_iter().map(|(exponent, c)| (exponent.constant.abs_diff(least), c)).collect(),
            );
            let powers = powers.into_iter().filter_map(|(base, exponent)| match base {
                Base::Polynomial(g) => Some(((&g).into(), exponent)),
                _ => None,
            });
            parts.push((
                shifted,
                powers.chain([(Symbolic.variable(), Affine { slope, constant: least })]).collect::<Block<Affine>>(),
            ));
        }
        let joined = |block: Block, powers: &Block<Affine>| [fixed(block), powers.clone()].concat();
        let mut blocks = match &parts[..] {
            [(f, of_f), (g, of_g)] => [joined(cluster(f.terms()), of_f), joined(cluster(g.terms()), of_g)],
            [(f, powers)] => split_at_gap(f)?.map(|block| joined(block, powers)),
            _ => return None,
        };
        blocks.iter_mut().for_each(|block| block.retain(|(_, exponent)| *exponent != Affine::default()));
        Some(MovingBlocks { blocks, divisor })
    }
}

impl MovingBlocks {
    pub fn exponents(&self) -> impl Iterator<Item = Affine> {
        self.blocks.iter().flatten().map(|(_, exponent)| *exponent)
    }

    /// The blocks at k, unless an exponent is negative or too large.
    pub fn blocks_at(&self, k: i64) -> Option<[Block; 2]> {
        let at = |block: &Block<Affine>| -> Option<Block> {
            block.iter().map(|(base, exponent)| Some((base.clone(), exponent.at(k).try_into().ok()?))).collect()
        };
        Some([at(&self.blocks[0])?, at(&self.blocks[1])?])
    }

    pub fn at(&self, k: i64) -> Option<TwoBlocks> {
        TwoBlocks::new(self.blocks_at(k)?, self.divisor.clone())
    }
}
