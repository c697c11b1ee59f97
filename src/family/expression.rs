//! An expression as it was written, before anything is multiplied out.

use num_bigint::BigInt;

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(BigInt),
    Variable,
    Parameter(usize),
    Sum(Vec<Expr>),
    Product(Vec<Expr>),
    Negation(Box<Expr>),
    Reciprocal(Box<Expr>),
    Power(Box<Expr>, Box<Expr>),
}

impl Expr {
    /// Whether `leaf`, the variable or a parameter, occurs.
    pub fn mentions(&self, leaf: &Self) -> bool {
        match self {
            Self::Number(_) | Self::Variable | Self::Parameter(_) => self == leaf,
            Self::Sum(parts) | Self::Product(parts) => parts.iter().any(|part| part.mentions(leaf)),
            Self::Negation(inner) | Self::Reciprocal(inner) => inner.mentions(leaf),
            Self::Power(base, exponent) => base.mentions(leaf) || exponent.mentions(leaf),
        }
    }

    /// Text that parses back to this expression. Stored jobs are compared by it, so it must not change.
    pub fn spell(&self, names: &[String]) -> String {
        let rank = |e: &Expr| match e {
            Expr::Sum(_) => 0,
            Expr::Negation(_) => 1,
            Expr::Product(_) | Expr::Reciprocal(_) => 2,
            Expr::Power(..) => 3,
            _ => 4,
        };
        let at_least =
            |e: &Expr, least: u8| if rank(e) < least { format!("({})", e.spell(names)) } else { e.spell(names) };
        match self {
            Self::Number(n) => n.to_string(),
            Self::Variable => "T".into(),
            Self::Parameter(i) => names[*i].clone(),
            Self::Negation(e) => format!("-{}", at_least(e, 2)),
            Self::Reciprocal(e) => format!("/{}", at_least(e, 3)),
            Self::Power(base, exponent) => format!("{}^{}", at_least(base, 4), at_least(exponent, 4)),
            Self::Sum(terms) => terms[1..].iter().fold(at_least(&terms[0], 1), |text, term| match term {
                Self::Negation(e) => text + " - " + &at_least(e, 2),
                _ => text + " + " + &at_least(term, 2),
            }),
            Self::Product(factors) => factors[1..].iter().fold(at_least(&factors[0], 3), |text, factor| match factor {
                Self::Reciprocal(_) => text + &factor.spell(names),
                _ => text + "*" + &at_least(factor, 3),
            }),
        }
    }
}
