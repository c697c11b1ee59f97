//! The grammar of polynomials.

use super::token::{Spanned, Token, tokenize};
use super::{expression::Expr, fault::Fault, letters, pasted};

pub use super::token::{MAX_DIGITS, is_minus};

/// Keeps every recursion over an expression far from the end of the stack.
const MAX_DEPTH: usize = 100;

/// Room for the 65 largest coefficients that a dense polynomial may have.
pub const MAX_LENGTH: usize = 6 << 20;

pub struct Parsed {
    pub expression: Expr,
    /// The first place where the writer may have meant something else.
    pub doubt: Option<Fault>,
}

/// Parses an expression in the given parameters and one variable.
pub fn parse(text: &str, parameters: &[String]) -> Result<Parsed, Fault> {
    if text.len() > MAX_LENGTH {
        return Err(Fault::new(0, format!("the expression is too long: the limit is {} MB", MAX_LENGTH >> 20)));
    }
    let plain = pasted::plain(text);
    let in_original = |fault: Fault| {
        let offset = text.chars().take(plain[..fault.offset].chars().count()).map(char::len_utf8).sum();
        Fault { offset, ..fault }
    };
    let parsed = parse_plain(&plain, parameters).map_err(in_original)?;
    Ok(Parsed { doubt: parsed.doubt.map(in_original), ..parsed })
}

fn parse_plain(text: &str, parameters: &[String]) -> Result<Parsed, Fault> {
    let frame = pasted::frame(text)?;
    let tokens = tokenize(text, frame.body.clone(), parameters)?;
    let mut parser =
        Parser { tokens: &tokens, next: 0, end: frame.body.end, depth: 0, letters: Vec::new(), doubt: None };
    let expression = parser.sum()?;
    match parser.peek() {
        None => {}
        Some(Token::Symbol(')')) => return Err(parser.fault("this bracket closes nothing")),
        Some(_) => return Err(parser.fault("expected an operator: write numbers without spaces, and * for a product")),
    }
    let variable = letters::variable(text, &parser.letters, parameters)?;
    // In `ax = x^2 + 1` the left side is no name.
    let is_term = |name: &str| {
        let is_known = |(_, token): &Spanned| !matches!(token, Token::Letter(c) if *c != variable);
        tokenize(name, 0..name.len(), parameters).is_ok_and(|tokens| tokens.iter().all(is_known))
    };
    if frame.name.is_some_and(is_term) {
        return Err(pasted::equation(text[..frame.body.start].rfind('=').unwrap_or(0)));
    }
    Ok(Parsed { expression, doubt: parser.doubt })
}

struct Parser<'a> {
    tokens: &'a [Spanned],
    next: usize,
    end: usize,
    depth: usize,
    /// The letters that were taken for the variable, with their offsets.
    letters: Vec<(usize, char)>,
    doubt: Option<Fault>,
}

impl Parser<'_> {
    fn peek(&self) -> Option<&Token> {
        self.tokens.get(self.next).map(|(_, token)| token)
    }

    fn offset(&self) -> usize {
        self.tokens.get(self.next).map_or(self.end, |(span, _)| span.start)
    }

    fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.offset(), message)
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
            } else if matches!(
                self.peek(),
                Some(Token::Letter(_) | Token::Parameter(_) | Token::Symbol('(') | Token::Fraction)
            ) {
                let (first, factor) = (self.next, self.power()?);
                self.question_product(&factors[factors.len() - 1], &factor, first);
                factors.push(factor);
            } else {
                return Ok(if factors.len() == 1 { factors.remove(0) } else { Expr::Product(factors) });
            }
        }
    }

    /// A product without a sign is doubtful where its right factor, which opens with the token `first`, could as well
    /// belong to an exponent or a divisor.
    fn question_product(&mut self, left: &Expr, right: &Expr, first: usize) {
        if self.doubt.is_some() || right.mentions(&Expr::Variable) {
            return;
        }
        let ((before, last), (span, _)) = (&self.tokens[first - 1], &self.tokens[first]);
        let (is_touching, has_variable) = (before.end == span.start, left.mentions(&Expr::Variable));
        let advice = match left {
            Expr::Power(..) if *last == Token::Symbol(')') => return,
            Expr::Power(..) if is_touching || has_variable => "for a longer exponent write brackets, as in T^(2*n)",
            Expr::Reciprocal(_) => "for a longer divisor write brackets, as in a/(2*b)",
            _ if has_variable => "for a power write ^, as in T^n",
            _ => return,
        };
        self.doubt = Some(Fault::new(span.start, format!("this is read as a factor ({advice}; * silences this)")));
    }

    /// Every recursion of the grammar passes through here.
    fn nested(&mut self, read: fn(&mut Self) -> Result<Expr, Fault>) -> Result<Expr, Fault> {
        if self.depth == MAX_DEPTH {
            return Err(self.fault(format!("the expression is nested too deeply: the limit is {MAX_DEPTH} levels")));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn power(&mut self) -> Result<Expr, Fault> {
        self.nested(|parser| {
            let base = parser.atom()?;
            Ok(if parser.take('^') { Expr::Power(Box::new(base), Box::new(parser.signed(Self::power)?)) } else { base })
        })
    }

    fn atom(&mut self) -> Result<Expr, Fault> {
        if self.take('(') {
            let inner = self.sum()?;
            return if self.take(')') { Ok(inner) } else { Err(self.fault("expected ')'")) };
        }
        let atom = match self.peek() {
            Some(Token::Number(n)) => Expr::Number(n.clone()),
            Some(&Token::Letter(c)) => {
                self.letters.push((self.offset(), c));
                Expr::Variable
            }
            Some(Token::Parameter(i)) => Expr::Parameter(*i),
            Some(Token::Fraction) => {
                self.next += 1;
                let (numerator, denominator) = (self.nested(Self::atom)?, self.nested(Self::atom)?);
                return Ok(Expr::Product(vec![numerator, Expr::Reciprocal(Box::new(denominator))]));
            }
            _ => return Err(self.fault("expected a number, a letter or '('")),
        };
        self.next += 1;
        Ok(atom)
    }
}
