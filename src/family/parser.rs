//! The grammar of polynomials.

use super::token::{Token, tokenize};
use num_bigint::BigInt;

pub use super::token::{MAX_DIGITS, is_minus};

/// Keeps every recursion over an expression far from the end of the stack.
const MAX_DEPTH: usize = 100;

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
    pub fn mentions(&self, parameter: usize) -> bool {
        match self {
            Self::Number(_) | Self::Variable => false,
            Self::Parameter(i) => *i == parameter,
            Self::Sum(parts) | Self::Product(parts) => parts.iter().any(|part| part.mentions(parameter)),
            Self::Negation(inner) | Self::Reciprocal(inner) => inner.mentions(parameter),
            Self::Power(base, exponent) => base.mentions(parameter) || exponent.mentions(parameter),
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

/// A syntax error at a byte offset.
#[derive(Clone, Debug)]
pub struct Fault {
    pub offset: usize,
    pub message: String,
}

impl Fault {
    pub fn new(offset: usize, message: impl Into<String>) -> Self {
        Self { offset, message: message.into() }
    }

    /// The message, then the text near the fault with a caret under it.
    pub fn render(&self, text: &str) -> String {
        let shown = |c: char| if c.is_control() { ' ' } else { c };
        let before: Vec<char> = text[..self.offset].chars().rev().take(60).map(shown).collect();
        let after = text[self.offset..].chars().take(40).map(shown);
        let line: String = before.iter().rev().copied().chain(after).collect();
        format!("{}\n  {}\n  {}^", self.message, line.trim_end(), " ".repeat(before.len()))
    }
}

/// Parses an expression in the given parameters and one variable.
pub fn parse(text: &str, parameters: &[String]) -> Result<Expr, Fault> {
    let tokens = tokenize(text, parameters)?;
    let mut parser = Parser { tokens: &tokens, next: 0, end: text.trim_end().len(), depth: 0 };
    let expression = parser.sum()?;
    match parser.peek() {
        None => check_letters(&tokens).map(|()| expression),
        Some(Token::Symbol(')')) => Err(parser.fault("this bracket closes nothing")),
        Some(_) => Err(parser.fault("expected an operator")),
    }
}

/// The variable is T, x or X, or else the only letter that is no parameter.
fn check_letters(tokens: &[(usize, Token)]) -> Result<(), Fault> {
    let letters =
        || tokens.iter().filter_map(|(at, token)| if let Token::Letter(c) = token { Some((*at, *c)) } else { None });
    let usual = "TxX".chars().find(|&c| letters().any(|(_, letter)| letter == c));
    let variable = usual.or_else(|| letters().next().map(|(_, c)| c)).unwrap_or('T');
    letters().find(|&(_, c)| c != variable).map_or(Ok(()), |(at, c)| {
        let message = format!(
            "'{c}' is not the variable ({variable}) and has no value; in a search, give it a range with --param \
             {c}=RANGE"
        );
        Err(Fault::new(at, message))
    })
}

struct Parser<'a> {
    tokens: &'a [(usize, Token)],
    next: usize,
    end: usize,
    depth: usize,
}

impl Parser<'_> {
    fn peek(&self) -> Option<&Token> {
        self.tokens.get(self.next).map(|(_, token)| token)
    }

    fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.tokens.get(self.next).map_or(self.end, |(at, _)| *at), message)
    }

    fn take(&mut self, symbol: char) -> bool {
        let found = self.peek() == Some(&Token::Symbol(symbol));
        self.next += usize::from(found);
        found
    }

    /// Reads an optional sign, then what `operand` reads.
    fn signed(&mut self, operand: fn(&mut Self) -> Result<Expr, Fault>) -> Result<Expr, Fault> {
        if self.take('-') { Ok(Expr::Negation(Box::new(operand(self)?))) } else { operand(self) }
    }

    fn sum(&mut self) -> Result<Expr, Fault> {
        self.take('+');
        let mut terms = vec![self.signed(Self::product)?];
        loop {
            if self.take('+') {
                terms.push(self.signed(Self::product)?);
            } else if self.take('-') {
                terms.push(Expr::Negation(Box::new(self.signed(Self::product)?)));
            } else {
                return Ok(if terms.len() == 1 { terms.remove(0) } else { Expr::Sum(terms) });
            }
        }
    }

    fn product(&mut self) -> Result<Expr, Fault> {
        let mut factors = vec![self.power()?];
        loop {
            if self.take('*') {
                factors.push(self.signed(Self::power)?);
            } else if self.take('/') {
                factors.push(Expr::Reciprocal(Box::new(self.signed(Self::power)?)));
            } else if matches!(self.peek(), Some(Token::Letter(_) | Token::Parameter(_) | Token::Symbol('('))) {
                factors.push(self.power()?);
            } else {
                return Ok(if factors.len() == 1 { factors.remove(0) } else { Expr::Product(factors) });
            }
        }
    }

    /// Every recursion of the grammar passes through here.
    fn power(&mut self) -> Result<Expr, Fault> {
        if self.depth == MAX_DEPTH {
            return Err(self.fault(format!("the expression is nested too deeply: the limit is {MAX_DEPTH} levels")));
        }
        self.depth += 1;
        let base = self.atom()?;
        let result =
            if self.take('^') { Expr::Power(Box::new(base), Box::new(self.signed(Self::power)?)) } else { base };
        self.depth -= 1;
        Ok(result)
    }

    fn atom(&mut self) -> Result<Expr, Fault> {
        if self.take('(') {
            let inner = self.sum()?;
            return if self.take(')') { Ok(inner) } else { Err(self.fault("expected ')'")) };
        }
        let atom = match self.peek() {
            Some(Token::Number(n)) => Expr::Number(n.clone()),
            Some(Token::Letter(_)) => Expr::Variable,
            Some(Token::Parameter(i)) => Expr::Parameter(*i),
            _ => return Err(self.fault("expected a number, a letter or '('")),
        };
        self.next += 1;
        Ok(atom)
    }
}
