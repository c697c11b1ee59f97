//! The grammar of expressions, from the loosest operator to the tightest.

use super::expression::{At, Expr};
use super::fault::Fault;
use super::function::{Argument, Function, Signature};
use super::pasted;
use super::token::{Dialect, IMPLICIT_PRODUCT, Spanned, Stack, Token};
use crate::message::Message;

/// Keeps every recursion over an expression far from the end of the stack.
const MAX_DEPTH: usize = 100;

type Step<'a> = fn(&mut Parser<'a>) -> Result<Expr, Fault>;

pub struct Parser<'a> {
    tokens: &'a [Spanned],
    next: usize,
    end: usize,
    depth: usize,
    dialect: Dialect,
    /// The parameters, of which there are so many, and then the indices.
    names: &'a [String],
    parameters: usize,
    /// The names that the sums and products around have as their indices.
    bound: Vec<usize>,
    /// The letters that were taken for the variable, with their offsets.
    pub letters: Vec<(usize, char)>,
    pub doubt: Option<Fault>,
}

fn single_or(mut parts: Vec<Expr>, several: impl FnOnce(Vec<Expr>) -> Expr) -> Expr {
    if parts.len() == 1 { parts.remove(0) } else { several(parts) }
}

fn is_signed_number(term: &Expr) -> bool {
    if let Expr::Negation(inner) = term { is_signed_number(inner) } else { matches!(term, Expr::Number(_)) }
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a [Spanned], end: usize, dialect: Dialect, names: &'a [String], parameters: usize) -> Self {
        Self {
            tokens,
            next: 0,
            end,
            depth: 0,
            dialect,
            names,
            parameters,
            bound: Vec::new(),
            letters: Vec::new(),
            doubt: None,
        }
    }

    fn peek(&self) -> Option<&'a Token> {
        self.tokens.get(self.next).map(|(_, token)| token)
    }

    fn offset(&self) -> usize {
        self.tokens.get(self.next).map_or(self.end, |(span, _)| span.start)
    }

    fn fault(&self, message: impl Into<Message>) -> Fault {
        Fault::new(self.offset(), message)
    }

    fn take(&mut self, symbol: char) -> bool {
        let found = self.peek() == Some(&Token::Symbol(symbol));
        self.next += usize::from(found);
        found
    }

    /// All the tokens.
    pub fn whole(&mut self) -> Result<Expr, Fault> {
        let expression = self.loosest()?;
        match self.peek() {
            None => Ok(expression),
            Some(Token::Symbol(')')) => Err(self.fault("this bracket closes nothing")),
            _ => Err(self.unexpected("expected an operator: write numbers without spaces, and * for a product")),
        }
    }

    /// The fault at a token that has no place here.
    fn unexpected(&self, otherwise: &str) -> Fault {
        match self.peek() {
            Some(Token::Symbol(',')) => self.fault(
                "unexpected ',': write numbers exactly and without separators, and give one expression at a time",
            ),
            Some(Token::Symbol('=')) if self.dialect == Dialect::Condition => self.fault("write == to compare"),
            Some(Token::Symbol('=')) if self.dialect == Dialect::Polynomial => pasted::equation(self.offset()),
            _ => self.fault(otherwise),
        }
    }

    fn loosest(&mut self) -> Result<Expr, Fault> {
        if self.dialect == Dialect::Condition { self.chain('|', Function::Or, Self::conjunction) } else { self.sum() }
    }

    fn conjunction(&mut self) -> Result<Expr, Fault> {
        self.chain('&', Function::And, Self::comparison)
    }

    fn chain(&mut self, symbol: char, function: Function, operand: Step<'a>) -> Result<Expr, Fault> {
        let follows_or = self.next > 0 && self.tokens[self.next - 1].1 == Token::Symbol('|');
        let at = self.offset();
        let mut parts = vec![operand(self)?];
        while self.take(symbol) {
            parts.push(operand(self)?);
        }
        if follows_or && parts.len() > 1 {
            let doubt =
                "a || b && c is read as a || (b && c), where PARI/GP reads (a || b) && c; brackets silence this";
            self.doubt.get_or_insert(Fault::new(at, doubt));
        }
        if parts.len() > 1 && parts.iter().any(is_signed_number) {
            let doubt = "a number by itself is a condition, and true unless it is 0: repeat the comparison, as in \
                         n == 1 || n == 3";
            self.doubt.get_or_insert(Fault::new(at, doubt));
        }
        Ok(single_or(parts, |parts| Expr::Call(function, parts, At(at))))
    }

    fn comparison(&mut self) -> Result<Expr, Fault> {
        let left = self.sum()?;
        let at = At(self.offset());
        let Some(&Token::Compare(comparison)) = self.peek() else { return Ok(left) };
        self.next += 1;
        let right = self.sum()?;
        if let Some(Token::Compare(_)) = self.peek() {
            return Err(self.fault("join two comparisons with &&, as in a < b && b < c"));
        }
        let is_reduced = |side: &Expr| matches!(side, Expr::Call(Function::Remainder, ..));
        if is_reduced(&right) && right.parts().all(is_signed_number) && !is_reduced(&left) {
            let doubt = "only the right side is reduced: write a congruence as n % 4 == 1";
            self.doubt.get_or_insert(Fault::new(at.0, doubt));
        }
        Ok(Expr::Call(Function::Compare(comparison), vec![left, right], at))
    }

    fn sum(&mut self) -> Result<Expr, Fault> {
        self.take('+');
        let mut terms = vec![self.product()?];
        let mut has_constant = is_signed_number(&terms[0]);
        loop {
            let sign = self.next;
            let term = match self.take('+') {
                true => self.product()?,
                false if self.take('-') => Expr::Negation(Box::new(self.product()?)),
                false => return Ok(single_or(terms, Expr::Sum)),
            };
            if is_signed_number(&term) && std::mem::replace(&mut has_constant, true) {
                self.question_constant(sign);
            }
            terms.push(term);
        }
    }

    /// Whether white space stands before this token.
    fn is_spaced(&self, token: usize) -> bool {
        self.tokens[token - 1].0.end < self.tokens[token].0.start
    }

    /// A second constant term that is written as a signed number may be the next column of a table.
    fn question_constant(&mut self, sign: usize) {
        if self.is_spaced(sign) && !self.is_spaced(sign + 1) {
            let doubt = "this is added to the constant term (drop it if it is something else, such as a discriminant)";
            self.doubt.get_or_insert(Fault::new(self.tokens[sign].0.start, doubt));
        }
    }

    /// A product with an optional sign. As in PARI, `-a*b % m` is the remainder of -ab.
    fn product(&mut self) -> Result<Expr, Fault> {
        let mut is_negative = self.take('-');
        let mut factors = vec![self.power()?];
        let depth = self.depth;
        let mut close = |factors: Vec<Expr>| match single_or(factors, Expr::Product) {
            product if std::mem::take(&mut is_negative) => Expr::Negation(Box::new(product)),
            product => product,
        };
        loop {
            let at = At(self.offset());
            if self.take('*') {
                factors.push(self.signed_power()?);
            } else if self.take('/') {
                factors.push(Expr::Reciprocal(Box::new(self.signed_power()?), at));
            } else if self.take('%') {
                // Each remainder wraps what stands before it.
                self.depth += 1;
                factors = vec![Expr::Call(Function::Remainder, vec![close(factors), self.signed_power()?], at)];
            } else if self.is_at_factor() {
                let first = self.next;
                self.take(IMPLICIT_PRODUCT);
                let factor = self.power()?;
                self.question_product(&factors[factors.len() - 1], &factor, first);
                factors.push(factor);
            } else {
                self.depth = depth;
                return Ok(close(factors));
            }
        }
    }

    fn is_at_factor(&self) -> bool {
        matches!(
            self.peek(),
            Some(
                Token::Letter(_)
                    | Token::Name(_)
                    | Token::Symbol('(' | IMPLICIT_PRODUCT)
                    | Token::Function(_)
                    | Token::Stacked(_)
                    | Token::Radical(_)
                    | Token::RootOfUnity(_)
            )
        )
    }

    /// A product without a sign is doubtful where its right factor, which opens with the token `first`, could as well
    /// belong to an exponent or a divisor.
    fn question_product(&mut self, left: &Expr, right: &Expr, first: usize) {
        if self.doubt.is_some() || right.mentions(&Expr::Variable) {
            return;
        }
        let (_, last) = &self.tokens[first - 1];
        let (span, _) = &self.tokens[first];
        let is_touching = !self.is_spaced(first);
        let has_variable = left.mentions(&Expr::Variable);
        let advice = match left {
            _ if !is_touching && matches!(right, Expr::Number(_)) => "drop it if it numbers the equation",
            Expr::Power(..) if *last == Token::Symbol(')') => return,
            Expr::Power(..) if is_touching || has_variable => "for a longer exponent write brackets, as in T^(2*n)",
            Expr::Reciprocal(..) | Expr::Call(Function::Remainder, ..) => {
                "for a longer divisor write brackets, as in a/(2*b)"
            }
            _ if has_variable => "for a power write ^, as in T^n",
            _ => return,
        };
        self.doubt = Some(Fault::new(span.start, format!("this is read as a factor ({advice}; * silences this)")));
    }

    /// Every recursion of the grammar passes through here.
    fn nested(&mut self, read: Step<'a>) -> Result<Expr, Fault> {
        if self.depth >= MAX_DEPTH {
            return Err(self.fault(format!("the expression is nested too deeply: the limit is {MAX_DEPTH} levels")));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn signed_power(&mut self) -> Result<Expr, Fault> {
        if self.take('-') { Ok(Expr::Negation(Box::new(self.power()?))) } else { self.power() }
    }

    fn power(&mut self) -> Result<Expr, Fault> {
        self.nested(|parser| {
            let at = At(parser.offset());
            if parser.dialect == Dialect::Condition && parser.take('!') {
                return Ok(Expr::Call(Function::Not, vec![parser.power()?], at));
            }
            let base = parser.factorial()?;
            let at = At(parser.offset());
            Ok(if parser.take('^') { Expr::Power(Box::new(base), Box::new(parser.signed_power()?), at) } else { base })
        })
    }

    fn factorial(&mut self) -> Result<Expr, Fault> {
        let atom = self.atom()?;
        let at = At(self.offset());
        if !self.take('!') {
            return Ok(atom);
        }
        if self.peek() == Some(&Token::Symbol('!')) {
            return Err(self.fault("n!! has two meanings: write (n!)!, or the double factorial with prod"));
        }
        Ok(Expr::Call(Function::Factorial, vec![atom], at))
    }

    fn atom(&mut self) -> Result<Expr, Fault> {
        let at = self.offset();
        let token = self.peek();
        self.next += 1;
        match token {
            Some(Token::Symbol('(')) => {
                let inner = self.loosest()?;
                if self.take(')') { Ok(inner) } else { Err(self.unexpected("expected ')'")) }
            }
            Some(Token::Number(n)) => Ok(Expr::Number(n.clone())),
            Some(&Token::Letter(c)) => Ok(self.letter(at, c)),
            Some(&Token::Name(i)) => self.name(at, i),
            Some(Token::Function(signature)) => self.call(signature, At(at)),
            Some(&Token::Radical(degree)) => {
                let inverse = Expr::Reciprocal(Box::new(Expr::Number(degree.into())), At(at));
                let exponent = Expr::Product(vec![Expr::Number(1.into()), inverse]);
                let is_negative = self.take('-');
                let atom = self.nested(Self::atom)?;
                let radicand = if is_negative { Expr::Negation(Box::new(atom)) } else { atom };
                Ok(Expr::Power(Box::new(radicand), Box::new(exponent), At(at)))
            }
            Some(&Token::RootOfUnity(n)) => Ok(Expr::Call(Function::RootOfUnity, vec![Expr::Number(n.into())], At(at))),
            Some(Token::Stacked(stack)) => {
                let top = self.nested(Self::atom)?;
                let bottom = self.nested(Self::atom)?;
                Ok(match stack {
                    Stack::Fraction => Expr::Product(vec![top, Expr::Reciprocal(Box::new(bottom), At(at))]),
                    Stack::Binomial => Expr::Call(Function::Binomial, vec![top, bottom], At(at)),
                })
            }
            _ => Err(Fault::new(at, "expected a number, a letter or '('")),
        }
    }

    fn letter(&mut self, at: usize, c: char) -> Expr {
        self.letters.push((at, c));
        Expr::Variable
    }

    /// An index hides a parameter of its name.
    fn name(&mut self, at: usize, i: usize) -> Result<Expr, Fault> {
        let name = &self.names[i];
        match (self.bound.iter().rposition(|&bound| bound == i), name.parse::<char>()) {
            (Some(level), _) => Ok(Expr::Index(level, name.clone())),
            _ if i < self.parameters => Ok(Expr::Parameter(i)),
            (_, Ok(c @ ('x' | 'X'))) => Ok(self.letter(at, c)),
            _ => Err(Fault::new(at, format!("{name} has a value only in the last argument of its sum or product"))),
        }
    }

    fn call(&mut self, signature: &Signature, at: At) -> Result<Expr, Fault> {
        let misuse = |offset: usize, what: &str| Fault::new(offset, format!("{what}: write {}", signature.usage));
        self.take('(');
        let is_series = matches!(signature.function, Function::Sum | Function::Product);
        let index = is_series
            .then(|| self.index().ok_or_else(|| misuse(self.offset(), "expected an index, other than T, and =")))
            .transpose()?;
        let mut arguments = Vec::new();
        let mut first_letters = vec![self.letters.len()];
        for (i, argument) in signature.arguments.iter().enumerate() {
            let is_given = (i == 0 || self.take(',')) && !matches!(self.peek(), Some(Token::Symbol(',' | ')')) | None);
            self.bound.extend(index.filter(|_| i == 2));
            match argument {
                _ if is_given => arguments.push(self.loosest()?),
                Argument::Needed => return Err(misuse(self.offset(), "too few arguments")),
                Argument::Optional => {}
                Argument::Number(n) => arguments.push(Expr::Number((*n).into())),
                Argument::Variable => arguments.push(Expr::Variable),
            }
            first_letters.push(self.letters.len());
        }
        if !self.take(')') {
            return Err(misuse(
                self.offset(),
                if self.peek() == Some(&Token::Symbol(',')) { "too many arguments" } else { "expected ')'" },
            ));
        }
        if let Some(index) = index {
            self.bound.pop();
            arguments.push(Expr::Index(self.bound.len(), self.names[index].clone()));
        }
        if signature.function == Function::Substitute {
            if arguments.remove(1) != Expr::Variable {
                return Err(misuse(at.0, "the second argument must be the variable of the first"));
            }
            self.release_letters(first_letters[0]..first_letters[2])?;
        }
        Ok(Expr::Call(signature.function, arguments, at))
    }

    /// Reads `k=`.
    fn index(&mut self) -> Option<usize> {
        let Some(&Token::Name(i)) = self
            .peek()
            .filter(|_| self.tokens.get(self.next + 1).is_some_and(|(_, token)| *token == Token::Symbol('=')))
        else {
            return None;
        };
        (self.names[i] != "T").then(|| self.next += 2).map(|()| i)
    }

    /// In `subst(f, y, g)`, the letters of f must all be y, which may differ from the variable outside.
    fn release_letters(&mut self, inner: std::ops::Range<usize>) -> Result<(), Fault> {
        let inner: Vec<(usize, char)> = self.letters.drain(inner).collect();
        let (_, variable) = inner[inner.len() - 1];
        match inner.into_iter().find(|&(_, c)| c != variable) {
            Some((at, c)) => Err(Fault::new(
                at,
                format!("'{c}' is neither {variable}, which subst replaces here, nor a parameter with a range"),
            )),
            None => Ok(()),
        }
    }
}
