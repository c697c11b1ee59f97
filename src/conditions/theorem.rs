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
enum Style {
    Text,
    Latex,
}

impl Style {
    fn choose<T>(self, text: T, latex: T) -> T {
        if self == Self::Text { text } else { latex }
    }

    fn formula(self, formula: impl std::fmt::Display) -> String {
        self.choose(formula.to_string(), format!("${formula}$"))
    }

    fn name(self, name: &str) -> String {
        self.choose(name.into(), spell_name(name))
    }

    fn congruence(self, name: &str, is_negated: bool, residues: &[u64], modulus: u64) -> String {
        let name = self.name(name);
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
            let claim = self.claim(answer, style);
            let cases = self.cases(answer);
            if cases.is_empty() {
                text += &format!("\n{}, whatever the parameters are.\n", claim.trim_end_matches(','));
                continue;
            }
            let when = if is_cut_short { "if" } else { "if and only if" };
            text += &format!("\n{claim} {when} one of these holds ({}):\n", self.spell_density(density, style));
            let lines: String = cases
                .iter()
                .map(|case| format!("  {}{}\n", style.choose("", "\\item "), self.spell_case(case, style)))
                .collect();
            text += &style.choose(lines.clone(), format!("\\begin{{itemize}}\n{lines}\\end{{itemize}}\n"));
        }
        text
    }

    fn spell_density(&self, density: &Rational, style: Style) -> String {
        format!("density {}", style.formula(density))
    }

    fn claim(&self, answer: &Answer, style: Style) -> String {
        let p = style.formula(self.p);
        let field_index = style.formula("i(K)");
        let negation = if *answer == Answer::No { " not" } else { "" };
        match (self.question, answer) {
            (_, Answer::Undecided) => "The table is cut short, and decides nothing,".into(),
            (Question::Hit, Answer::No) => format!("The prime {p} does not divide the index"),
            (Question::Hit, _) => format!("The prime {p} divides the index"),
            (Question::Common, _) => format!("The prime {p} is{negation} a common index divisor"),
            (Question::Index, _) => format!("The exponent of {p} in the index is {}", style.formula(answer)),
            (Question::FieldIndex, _) => format!("The exponent of {p} in {field_index} is {}", style.formula(answer)),
            (Question::Splitting, _) => {
                format!("The primes above {p} have {}", style.formula(format!("[e, f] = {answer}")))
            }
        }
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
            earlier.map(|(name, c)| style.congruence(name, false, &[c.residue], c.modulus)).collect();
        let name = &self.parameters[others.len()];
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
