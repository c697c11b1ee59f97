//! A table in the words of a theorem, as plain text or in LaTeX.

use super::answer::{Answer, Question};
use super::class::Congruence;
use super::family::{Coefficients, Term};
use super::table::{Condition, ConditionTable};
use crate::family::syntax::latex::spell_name;
use crate::poly::print::list;
use crate::poly::rational::Rational;
use num_traits::{One, Signed};
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Text,
    Latex,
}

impl Style {
    pub fn choose<T>(self, text: T, latex: T) -> T {
        if self == Self::Text { text } else { latex }
    }

    pub fn formula(self, formula: impl std::fmt::Display) -> String {
        self.choose(formula.to_string(), format!("${formula}$"))
    }

    pub fn name(self, name: &str) -> String {
        self.choose(name.into(), spell_name(name))
    }

    pub fn discriminant(self) -> &'static str {
        self.choose("disc", "\\mathrm{disc}")
    }

    /// A polynomial in PARI's spelling, in T or in these names.
    pub fn polynomial(self, text: &str, names: &[String]) -> String {
        let factor = |factor: &str| {
            let (base, exponent) = factor.split_once('^').unwrap_or((factor, ""));
            let base = if names.iter().any(|name| name == base) { spell_name(base) } else { base.into() };
            let (digits, rest) = exponent.split_at(exponent.bytes().take_while(u8::is_ascii_digit).count());
            if digits.is_empty() { base } else { format!("{base}^{{{digits}}}{rest}") }
        };
        self.choose(text.into(), Vec::from_iter(text.split([' ', '*']).map(factor)).join(" "))
    }

    /// A list, with one line for each item.
    pub fn items(self, items: impl Iterator<Item = String>) -> String {
        let lines: String = items.map(|item| format!("  {}{item}\n", self.choose("", "\\item "))).collect();
        self.choose(lines.clone(), format!("\\begin{{itemize}}\n{lines}\\end{{itemize}}\n"))
    }

    pub fn claim(self, question: Question, p: u64, answer: &Answer) -> String {
        let p = self.formula(p);
        let field_index = self.formula("i(K)");
        let negation = if *answer == Answer::No { " not" } else { "" };
        match (question, answer) {
            (_, Answer::Undecided) => "The table is cut short, and decides nothing,".into(),
            (Question::Hit, Answer::No) => format!("The prime {p} does not divide the index"),
            (Question::Hit, _) => format!("The prime {p} divides the index"),
            (Question::Common, _) => format!("The prime {p} is{negation} a common index divisor"),
            (_, Answer::Formula { in_field, .. }) => {
                let v = format!("v({})", self.discriminant());
                let formula = if *in_field == 0 { format!("{v}/2") } else { format!("({v} - {in_field})/2") };
                format!("The exponent of {p} in the index is {}", self.formula(formula))
            }
            (_, Answer::Basis(elements)) => {
                let elements = elements.iter().map(|x| self.formula(self.polynomial(x, &[])));
                format!("The Hermite basis at {p} is {}", list(elements))
            }
            (Question::Index | Question::Basis, _) => {
                format!("The exponent of {p} in the index is {}", self.formula(answer))
            }
            (Question::FieldIndex, _) => format!("The exponent of {p} in {field_index} is {}", self.formula(answer)),
            (Question::Splitting, _) => {
                format!("The primes above {p} have {}", self.formula(format!("[e, f] = {answer}")))
            }
        }
    }

    /// The name is spelled for this style.
    pub fn congruence(self, name: &str, is_negated: bool, residues: &[u64], modulus: u64) -> String {
        let residues = list(residues);
        match (self, is_negated) {
            (Self::Text, _) => format!("{name} {} {residues} (mod {modulus})", if is_negated { '≢' } else { '≡' }),
            (Self::Latex, false) => format!("${name} \\equiv {residues} \\pmod{{{modulus}}}$"),
            (Self::Latex, true) => format!("${name} \\not\\equiv {residues} \\pmod{{{modulus}}}$"),
        }
    }
}

/// The expanded family in LaTeX.
pub fn latex_polynomial(Coefficients { terms, denominator, .. }: &Coefficients, names: &[String]) -> String {
    let mut terms: Vec<&Term> = terms.iter().collect();
    terms.sort_by_key(|term| std::cmp::Reverse(term.degree));
    let power = |(base, exponent): (String, u64)| if exponent == 1 { base } else { format!("{base}^{{{exponent}}}") };
    let spell = |term: &Term| {
        let factors = names.iter().map(|name| spell_name(name)).zip(term.exponents.iter().copied());
        let factors: Vec<String> =
            factors.chain([("T".into(), term.degree as u64)]).filter(|factor| factor.1 > 0).map(power).collect();
        let size = term.coefficient.abs();
        let number = if size.is_one() && !factors.is_empty() { String::new() } else { size.to_string() };
        format!(" {} {number}{}", if term.coefficient.is_negative() { '-' } else { '+' }, factors.join(" "))
    };
    let sum: String = terms.into_iter().map(spell).collect();
    let sum = sum.trim_start_matches(" + ");
    if denominator.is_one() { sum.into() } else { format!("({sum})/{denominator}") }
}

/// Rows that agree in all but the residue of their last parameter that matters.
struct Case {
    others: Vec<Congruence>,
    modulus: u64,
    residues: Vec<u64>,
}

impl ConditionTable {
    /// The table as a theorem, with lines such as "a ≡ 3 (mod 4) and b ≡ 0 (mod 8)".
    pub fn text(&self) -> String {
        self.theorem(Style::Text)
    }

    /// The same in LaTeX, which needs no package.
    pub fn latex(&self) -> String {
        self.theorem(Style::Latex)
    }

    fn theorem(&self, style: Style) -> String {
        let densities = self.densities();
        let f = style.formula(format!("f = {}", self.spellings[style as usize]));
        let is_cut_short = densities.iter().any(|(answer, _)| *answer == Answer::Undecided);
        let mut text =
            format!("Let {f} have a non-zero discriminant, and let {}.\n", style.formula(format!("p = {}", self.p)));
        for (answer, density) in &densities {
            let claim = style.claim(self.question, self.p, answer);
            let cases = self.cases(answer);
            if cases.is_empty() {
                text += &format!("\n{}, whatever the parameters are.\n", claim.trim_end_matches(','));
                continue;
            }
            let when = if is_cut_short { "if" } else { "if and only if" };
            text += &format!("\n{claim} {when} one of these holds ({}):\n", self.spell_density(density, style));
            text += &style.items(cases.iter().map(|case| self.spell_case(case, style)));
        }
        text
    }

    fn spell_density(&self, density: &Rational, style: Style) -> String {
        format!("density {}", style.formula(density))
    }

    /// None if the answer holds everywhere.
    fn cases(&self, answer: &Answer) -> Vec<Case> {
        let mut cases: BTreeMap<(&[Congruence], u64), Vec<u64>> = BTreeMap::new();
        for Condition { congruences, .. } in self.rows.iter().filter(|row| row.value == *answer) {
            if let Some(last) = congruences.iter().rposition(|congruence| congruence.modulus > 1) {
                cases
                    .entry((&congruences[..last], congruences[last].modulus))
                    .or_default()
                    .push(congruences[last].residue);
            }
        }
        cases
            .into_iter()
            .map(|((others, modulus), residues)| Case { others: others.to_vec(), modulus, residues })
            .collect()
    }

    fn spell_case(&self, Case { others, modulus, residues }: &Case, style: Style) -> String {
        let earlier = self.parameters.iter().zip(others).filter(|(_, congruence)| congruence.modulus > 1);
        let mut parts: Vec<String> =
            earlier.map(|(name, c)| style.congruence(&style.name(name), false, &[c.residue], c.modulus)).collect();
        let name = &style.name(&self.parameters[others.len()]);
        let coarser = modulus / self.p;
        // Most residues of one class are told by those that are left out.
        let is_most =
            2 * residues.len() as u64 > self.p + 3 && residues.iter().all(|r| r % coarser == residues[0] % coarser);
        if is_most {
            let class = (0..self.p).map(|digit| residues[0] % coarser + digit * coarser);
            let missing: Vec<u64> = class.filter(|residue| residues.binary_search(residue).is_err()).collect();
            parts.extend((coarser > 1).then(|| style.congruence(name, false, &[residues[0] % coarser], coarser)));
            parts.push(style.congruence(name, true, &missing, *modulus));
        } else {
            parts.push(style.congruence(name, false, residues, *modulus));
        }
        parts.join(" and ")
    }
}
