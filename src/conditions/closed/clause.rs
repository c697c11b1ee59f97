//! The parts of a closed condition, and their spelling for PARI/GP, for a reader and for LaTeX.

use crate::conditions::theorem::Style;
use crate::poly::print::list;

/// The valuations first, first + step, ..., last. Without a last one they go on for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Progression {
    pub first: u32,
    pub last: Option<u32>,
    pub step: u32,
}

impl Progression {
    pub const ALL: Self = Self::from(0, 1);

    pub const fn only(valuation: u32) -> Self {
        Self { first: valuation, last: Some(valuation), step: 1 }
    }

    pub const fn from(first: u32, step: u32) -> Self {
        Self { first, last: None, step }
    }

    pub fn is_single(self) -> bool {
        self.last == Some(self.first)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Test {
    /// A modulus, and the residues that are allowed.
    Residue(u64, Vec<u64>),
    Valuation(Progression),
    /// The same for the part prime to p. Clauses before it must rule out 0.
    Unit(u64, Vec<u64>),
}

/// A test on one quantity. The parameters come first, and then the discriminant or its factor.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Clause {
    pub quantity: usize,
    pub test: Test,
}

/// The shorter of a set of residues and of its complement among all, or among the units. True stands for the
/// complement.
fn shorter(modulus: u64, residues: &[u64], is_possible: impl Fn(u64) -> bool) -> (bool, Vec<u64>) {
    let others = (0..modulus).filter(|&r| is_possible(r) && residues.binary_search(&r).is_err());
    let others: Vec<u64> = others.take(residues.len()).collect();
    if others.len() < residues.len() { (true, others) } else { (false, residues.to_vec()) }
}

impl Clause {
    fn residues(&self, p: u64) -> Option<(u64, bool, Vec<u64>)> {
        let (Test::Residue(modulus, residues) | Test::Unit(modulus, residues)) = &self.test else { return None };
        let (is_negated, residues) =
            shorter(*modulus, residues, |r| matches!(self.test, Test::Residue(..)) || r % p != 0);
        Some((*modulus, is_negated, residues))
    }

    /// It evaluates to 0 or 1. A quantity that is a sum comes in brackets.
    pub fn for_pari(&self, x: &str, p: u64) -> String {
        let v = format!("valuation({}, {p})", x.strip_prefix('(').and_then(|x| x.strip_suffix(')')).unwrap_or(x));
        if let Some((modulus, is_negated, residues)) = self.residues(p) {
            let x = if matches!(self.test, Test::Unit(..)) {
                format!("{x}/{p}^{v}%{modulus}")
            } else {
                format!("{x}%{modulus}")
            };
            return match (&residues[..], is_negated) {
                ([r], _) => format!("{x} {} {r}", if is_negated { "!=" } else { "==" }),
                _ => format!("setsearch([{}], {x}) {} 0", list(residues), if is_negated { "==" } else { ">" }),
            };
        }
        let Test::Valuation(range @ Progression { first, last, step }) = self.test else {
            unreachable!("it has no residues")
        };
        if range.is_single() {
            return format!("{v} == {first}");
        }
        let parts = [
            (first >= step).then(|| format!("{v} >= {first}")),
            last.map(|last| format!("{v} <= {last}")),
            (step > 1).then(|| format!("{v}%{step} == {}", first % step)),
        ];
        Vec::from_iter(parts.into_iter().flatten()).join(" && ")
    }

    /// With v(x) for the valuation and x' for the part prime to p. The name is spelled for that style.
    pub fn in_words(&self, x: &str, p: u64, style: Style) -> String {
        if let Some((modulus, is_negated, residues)) = self.residues(p) {
            let x = if matches!(self.test, Test::Unit(..)) { format!("{x}'") } else { x.into() };
            return style.congruence(&x, is_negated, &residues, modulus);
        }
        let Test::Valuation(range @ Progression { first, last, step }) = self.test else {
            unreachable!("it has no residues")
        };
        let v = format!("v({x})");
        let [at_most, at_least] = style.choose(["≤", "≥"], ["\\le", "\\ge"]);
        let bounds = match last {
            _ if range.is_single() => return style.formula(format!("{v} = {first}")),
            Some(last) if first >= step => Some(format!("{first} {at_most} {v} {at_most} {last}")),
            Some(last) => Some(format!("{v} {at_most} {last}")),
            None => (first >= step).then(|| format!("{v} {at_least} {first}")),
        };
        let parity = ["even", "odd"][first as usize % 2];
        match (bounds, step) {
            (bounds, 1) => style.formula(bounds.unwrap_or(v)),
            (bounds, 2) => format!("{} is {parity}", style.formula(bounds.unwrap_or(v))),
            (bounds, _) => {
                let congruence = style.congruence(&v, false, &[(first % step).into()], step.into());
                list(bounds.map(|bounds| style.formula(bounds)).into_iter().chain([congruence]))
            }
        }
    }
}
