//! The functions and operators that an expression may call.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Function {
    Factorial,
    Binomial,
    Fibonacci,
    /// The arguments are the two ends and the term.
    Sum,
    Product,
    /// The arguments are f and g in f(g).
    Substitute,
    Iterate,
    Cyclotomic,
    Chebyshev,
    Hermite,
    Laguerre,
    Legendre,
    LucasU,
    LucasV,
    MinimalPolynomial,
    /// It has a value only inside the one before.
    RootOfUnity,
    Gcd,
    IsPrime,
    IsSquarefree,
    IsSquare,
    /// With one argument, it gives the largest exponent.
    IsPower,
    Valuation,
    Kronecker,
    Remainder,
    Compare(Comparison),
    And,
    Or,
    Not,
}

/// A comparison, by the orderings that satisfy it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Comparison {
    pub spelling: &'static str,
    /// For less, equal and greater.
    holds: [bool; 3],
}

impl Comparison {
    /// A spelling comes before any that it begins with.
    pub const ALL: [Self; 6] = [
        Self { spelling: "==", holds: [false, true, false] },
        Self { spelling: "!=", holds: [true, false, true] },
        Self { spelling: "<=", holds: [true, true, false] },
        Self { spelling: ">=", holds: [false, true, true] },
        Self { spelling: "<", holds: [true, false, false] },
        Self { spelling: ">", holds: [false, false, true] },
    ];

    pub fn holds(self, ordering: std::cmp::Ordering) -> bool {
        self.holds[(ordering as i8 + 1) as usize]
    }
}

/// What stands for an argument that is left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Argument {
    Needed,
    /// Nothing: the function has another meaning without it.
    Optional,
    Number(u8),
    Variable,
}

/// A function that is called by name, in PARI's spelling.
#[derive(Debug, PartialEq)]
pub struct Signature {
    pub function: Function,
    /// The name and its arguments, as a message shows them.
    pub usage: &'static str,
    pub arguments: &'static [Argument],
}

use Argument::{Needed, Number, Optional, Variable};

const fn signature(function: Function, usage: &'static str, arguments: &'static [Argument]) -> Signature {
    Signature { function, usage, arguments }
}

pub static SIGNATURES: [Signature; 22] = [
    signature(Function::Factorial, "factorial(n)", &[Needed]),
    signature(Function::Binomial, "binomial(n, k)", &[Needed; 2]),
    signature(Function::Fibonacci, "fibonacci(n)", &[Needed]),
    signature(Function::Sum, "sum(k=a, b, e)", &[Needed; 3]),
    signature(Function::Product, "prod(k=a, b, e)", &[Needed; 3]),
    signature(Function::Substitute, "subst(f, T, g)", &[Needed; 3]),
    signature(Function::Iterate, "iterate(f, n)", &[Needed; 2]),
    signature(Function::Cyclotomic, "polcyclo(n, T)", &[Needed, Variable]),
    signature(Function::Chebyshev, "polchebyshev(n, 1 or 2, T)", &[Needed, Number(1), Variable]),
    signature(Function::Hermite, "polhermite(n, T)", &[Needed, Variable]),
    signature(Function::Laguerre, "pollaguerre(n, a, T)", &[Needed, Number(0), Variable]),
    signature(Function::Legendre, "pollegendre(n, T)", &[Needed, Variable]),
    signature(Function::LucasU, "lucasu(n, P, Q)", &[Needed; 3]),
    signature(Function::LucasV, "lucasv(n, P, Q)", &[Needed; 3]),
    signature(Function::MinimalPolynomial, "minpoly(e, T)", &[Needed, Variable]),
    signature(Function::Gcd, "gcd(a, b)", &[Needed; 2]),
    signature(Function::IsPrime, "isprime(n)", &[Needed]),
    signature(Function::IsSquarefree, "issquarefree(n)", &[Needed]),
    signature(Function::IsSquare, "issquare(n)", &[Needed]),
    signature(Function::IsPower, "ispower(n, k)", &[Needed, Optional]),
    signature(Function::Valuation, "valuation(n, p)", &[Needed; 2]),
    signature(Function::Kronecker, "kronecker(a, b)", &[Needed; 2]),
];

pub static ZETA: Signature = signature(Function::RootOfUnity, "zeta(n)", &[Needed]);

impl Signature {
    pub fn name(&self) -> &'static str {
        self.usage.split('(').next().unwrap_or_default()
    }
}

impl Function {
    /// Whether its value is whole wherever its arguments are.
    pub fn keeps_integers(self) -> bool {
        !matches!(self, Self::Laguerre | Self::Legendre | Self::MinimalPolynomial)
    }

    /// Its name, or the sign of an operator.
    pub fn name(self) -> &'static str {
        match self {
            Self::Remainder => "%",
            Self::Compare(comparison) => comparison.spelling,
            Self::And => "&&",
            Self::Or => "||",
            Self::Not => "!",
            Self::RootOfUnity => ZETA.name(),
            _ => SIGNATURES.iter().find(|signature| signature.function == self).map_or("", Signature::name),
        }
    }
}
