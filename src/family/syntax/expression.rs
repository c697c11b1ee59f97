//! An expression as it was written, before anything is multiplied out. Routes may read its structure.

use super::function::Function;
use crate::poly::print::list;
use num_bigint::BigInt;

/// Where a part of an expression was written, for the caret of an error. It does not count in comparisons.
#[derive(Clone, Copy, Debug)]
pub struct At(pub usize);

impl PartialEq for At {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(BigInt),
    Variable,
    Parameter(usize),
    /// The index of an enclosing sum or product, by the number of those around that one, and by name.
    Index(usize, String),
    Sum(Vec<Expr>),
    Product(Vec<Expr>),
    Negation(Box<Expr>),
    Reciprocal(Box<Expr>, At),
    Power(Box<Expr>, Box<Expr>, At),
    /// Arguments that were left out are filled in. A sum or a product has its index as a last argument.
    Call(Function, Vec<Expr>, At),
}

/// How tightly each kind of expression binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Rank {
    Logic,
    Comparison,
    Sum,
    Negation,
    Product,
    Power,
    Factorial,
    Atom,
}

impl Expr {
    /// The expressions of which it is made.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let (many, few): (&[Self], [Option<&Self>; 2]) = match self {
            Self::Number(_) | Self::Variable | Self::Parameter(_) | Self::Index(..) => (&[], [None; 2]),
            Self::Sum(parts) | Self::Product(parts) | Self::Call(_, parts, _) => (parts, [None; 2]),
            Self::Negation(inner) | Self::Reciprocal(inner, _) => (&[], [Some(inner), None]),
            Self::Power(base, exponent, _) => (&[], [Some(base), Some(exponent)]),
        };
        many.iter().chain(few.into_iter().flatten())
    }

    /// Whether it, or any part of it, passes a test.
    pub fn has(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.parts().any(|part| part.has(test))
    }

    /// Whether `leaf`, the variable or a parameter, occurs.
    pub fn mentions(&self, leaf: &Self) -> bool {
        self.has(&|part| part == leaf)
    }

    /// The same expression, with others in the places of some parameters.
    pub fn with(&self, values: &[(usize, Self)]) -> Self {
        let each = |parts: &[Self]| parts.iter().map(|part| part.with(values)).collect();
        let boxed = |part: &Self| Box::new(part.with(values));
        match self {
            Self::Parameter(i) => values.iter().find(|(name, _)| name == i).map_or(self, |(_, value)| value).clone(),
            Self::Number(_) | Self::Variable | Self::Index(..) => self.clone(),
            Self::Sum(terms) => Self::Sum(each(terms)),
            Self::Product(factors) => Self::Product(each(factors)),
            Self::Negation(inner) => Self::Negation(boxed(inner)),
            Self::Reciprocal(inner, at) => Self::Reciprocal(boxed(inner), *at),
            Self::Power(base, exponent, at) => Self::Power(boxed(base), boxed(exponent), *at),
            Self::Call(function, arguments, at) => Self::Call(*function, each(arguments), *at),
        }
    }

    pub fn divides_by_polynomial(&self) -> bool {
        self.has(&|part| matches!(part, Self::Reciprocal(divisor, _) if divisor.mentions(&Self::Variable)))
    }

    /// The number of its nodes.
    pub fn size(&self) -> u64 {
        1 + self.parts().map(Self::size).sum::<u64>()
    }

    fn rank(&self) -> Rank {
        match self {
            Self::Call(Function::And | Function::Or, ..) => Rank::Logic,
            Self::Call(Function::Compare(_), ..) => Rank::Comparison,
            // Programs disagree on how tightly % binds, so it gets brackets in any arithmetic.
            Self::Sum(_) | Self::Call(Function::Remainder | Function::Not, ..) => Rank::Sum,
            Self::Negation(_) => Rank::Negation,
            Self::Product(_) | Self::Reciprocal(..) => Rank::Product,
            Self::Power(..) => Rank::Power,
            Self::Call(Function::Factorial, ..) => Rank::Factorial,
            _ => Rank::Atom,
        }
    }

    /// In brackets, unless it binds at least so tightly.
    fn spell_at(&self, least: Rank, names: &[String]) -> String {
        if self.rank() < least { format!("({})", self.spell(names)) } else { self.spell(names) }
    }

    /// Text that parses back to this expression. Stored jobs are compared by it, so it must not change.
    pub fn spell(&self, names: &[String]) -> String {
        let at_least = |e: &Self, least: Rank| e.spell_at(least, names);
        match self {
            Self::Number(n) => n.to_string(),
            Self::Variable => "T".into(),
            Self::Parameter(i) => names[*i].clone(),
            Self::Index(_, name) => name.clone(),
            Self::Negation(e) => format!("-{}", at_least(e, Rank::Product)),
            Self::Reciprocal(e, _) => format!("/{}", at_least(e, Rank::Power)),
            Self::Power(base, exponent, _) => {
                format!("{}^{}", at_least(base, Rank::Atom), at_least(exponent, Rank::Atom))
            }
            Self::Sum(terms) => terms[1..].iter().fold(at_least(&terms[0], Rank::Negation), |text, term| match term {
                Self::Negation(e) => text + " - " + &at_least(e, Rank::Product),
                _ => text + " + " + &at_least(term, Rank::Product),
            }),
            Self::Product(factors) => {
                factors[1..].iter().fold(at_least(&factors[0], Rank::Power), |text, factor| match factor {
                    Self::Reciprocal(..) => text + &factor.spell(names),
                    _ => text + "*" + &at_least(factor, Rank::Power),
                })
            }
            Self::Call(function, arguments, _) => spell_call(*function, arguments, names),
        }
    }
}

fn spell_call(function: Function, arguments: &[Expr], names: &[String]) -> String {
    let name = function.name();
    let spelled = |i: usize| arguments[i].spell(names);
    let between =
        |least: Rank| arguments.iter().map(|e| e.spell_at(least, names)).collect::<Vec<_>>().join(&format!(" {name} "));
    match function {
        Function::Factorial => format!("{}!", arguments[0].spell_at(Rank::Atom, names)),
        Function::Not => format!("!{}", arguments[0].spell_at(Rank::Atom, names)),
        Function::Remainder => between(Rank::Power),
        Function::Compare(_) => between(Rank::Sum),
        Function::And | Function::Or => between(Rank::Comparison),
        Function::Sum | Function::Product => {
            format!("{name}({}={}, {}, {})", spelled(3), spelled(0), spelled(1), spelled(2))
        }
        Function::Substitute => format!("{name}({}, T, {})", spelled(0), spelled(1)),
        _ => format!("{name}({})", list((0..arguments.len()).map(spelled))),
    }
}
