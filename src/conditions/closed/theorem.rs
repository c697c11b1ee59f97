//! A closed table in the words of a theorem, as plain text or in LaTeX.

use super::clause::{Clause, Test};
use super::table::{Case, ClosedTable};
use crate::conditions::answer::{Answer, Question};
use crate::conditions::theorem::Style;
use crate::family::syntax::latex::spell_name;
use crate::poly::print::list;
use crate::poly::rational::Rational;

/// A condition as it was typed, in a typewriter font.
fn verbatim(text: &str) -> String {
    let character = |c: char| match c {
        '%' | '&' | '#' | '$' => format!("\\{c}"),
        '^' | '_' | '{' | '}' | '\\' | '~' => format!("\\symbol{{{}}}", c as u8),
        _ if c.is_ascii() => c.into(),
        _ => format!("${}$", spell_name(&c.to_string())),
    };
    format!("\\texttt{{{}}}", text.chars().map(character).collect::<String>())
}

fn joined(mut parts: Vec<String>) -> String {
    let last = parts.pop().unwrap_or_default();
    if parts.is_empty() { last } else { format!("{} and {last}", list(parts)) }
}

impl ClosedTable {
    /// The table as a theorem.
    pub fn text(&self) -> String {
        self.theorem(Style::Text)
    }

    /// The same in LaTeX, which needs no package.
    pub fn latex(&self) -> String {
        self.theorem(Style::Latex)
    }

    /// The name of the discriminant's factor, which no parameter has.
    fn factor_name(&self) -> String {
        let names = std::iter::once("D".into()).chain((0..).map(|i| format!("D_{i}")));
        names.into_iter().find(|name| !self.subject.free.contains(name)).unwrap_or_default()
    }

    fn spell_case(&self, case: &Case, style: Style) -> String {
        let name = |quantity: usize| match (self.subject.free.get(quantity), &self.cases.factor) {
            (Some(name), _) => style.name(name),
            (None, Some(_)) => style.name(&self.factor_name()),
            (None, None) => style.discriminant().into(),
        };
        joined(case.clauses.iter().map(|clause| clause.in_words(&name(clause.quantity), self.p, style)).collect())
    }

    fn supposing(&self, style: Style) -> String {
        let hypotheses = self.subject.hypotheses.iter().map(|text| style.choose(text.clone(), verbatim(text)));
        if self.subject.hypotheses.is_empty() {
            String::new()
        } else {
            format!(", where {}", joined(hypotheses.collect()))
        }
    }

    /// The one sentence for a table with one answer. A member that scales has the field of one that does not.
    fn sentence(&self, answer: &Answer, style: Style) -> String {
        let f = style.formula(self.subject.spellings[style as usize].trim_end_matches(','));
        let claim = match (self.subject.question, answer) {
            (Question::Common, Answer::No) => {
                format!("The prime {} is never a common index divisor", style.formula(self.p))
            }
            (question, _) => style.claim(question, self.p, answer),
        };
        format!("{claim} for {f}{}.\n", self.supposing(style))
    }

    fn notation(&self, style: Style) -> Vec<String> {
        let clauses = || self.cases.cases.iter().chain(&self.cases.scaling).flat_map(|case| &case.clauses);
        let has_formula = self.rows.iter().any(|row| matches!(row.value, Answer::Formula { .. }));
        let speaks_of_third = clauses().any(|clause| clause.quantity == self.subject.free.len());
        let is_plain = |clause: &Clause| matches!(clause.test, Test::Residue(..));
        let definition = |factor: &String| {
            let factor = style.polynomial(factor, &self.subject.free);
            style.formula(format!("{} = {factor}", style.name(&self.factor_name())))
        };
        let parts = [
            (has_formula || speaks_of_third && self.cases.factor.is_none()).then(|| {
                format!("{} for the discriminant of {}", style.formula(style.discriminant()), style.formula("f"))
            }),
            self.cases.factor.as_ref().filter(|_| speaks_of_third).map(definition),
            (has_formula || !clauses().all(is_plain)).then(|| {
                format!(
                    "{} for the exponent of {} in {}",
                    style.formula("v(x)"),
                    style.formula("p"),
                    style.formula("x")
                )
            }),
            clauses()
                .any(|clause| matches!(clause.test, Test::Unit(..)))
                .then(|| style.formula(style.choose("x' = x/p^v(x)", "x' = x/p^{v(x)}"))),
        ];
        parts.into_iter().flatten().collect()
    }

    fn paragraph(&self, answer: &Answer, density: &Rational, style: Style) -> String {
        let cases: Vec<&Case> = self.cases.cases.iter().filter(|case| case.value == *answer).collect();
        let claim = style.claim(self.subject.question, self.p, answer);
        let density = format!("density {}", style.formula(density));
        // One index may be given both as a number and by a formula.
        let is_exclusive =
            self.obstacle.is_none() && !self.rows.iter().any(|row| matches!(row.value, Answer::Formula { .. }));
        let when = if is_exclusive { "if and only if" } else { "if" };
        match &cases[..] {
            _ if *answer == Answer::Undecided => {
                format!("\nNothing is decided on {} further cases ({density}), which the CSV lists.\n", cases.len())
            }
            [] => format!("\n{claim} in all other cases ({density}).\n"),
            [only] => format!("\n{claim} {when} {} ({density}).\n", self.spell_case(only, style)),
            _ => format!(
                "\n{claim} {when} one of these holds ({density}):\n{}",
                style.items(cases.iter().map(|case| self.spell_case(case, style)))
            ),
        }
    }

    fn theorem(&self, style: Style) -> String {
        let mut densities = self.densities();
        densities.retain(|(answer, _)| *answer != Answer::Scales);
        let is_of_field =
            matches!(self.subject.question, Question::Common | Question::FieldIndex | Question::Splitting);
        let covers_scaled = self.cases.scaling.is_none() || is_of_field && self.subject.hypotheses.is_empty();
        if let ([(answer, _)], true, None) = (&densities[..], covers_scaled, &self.obstacle) {
            return self.sentence(answer, style);
        }
        let f = style.formula(format!("f = {}", self.subject.spellings[style as usize]));
        let p = style.formula(format!("p = {}", self.p));
        let mut text = format!("Let {f} have a non-zero discriminant{}, and let {p}.\n", self.supposing(style));
        let notation = self.notation(style);
        if !notation.is_empty() {
            text += &format!("Write {}.\n", joined(notation));
        }
        if let Some(case) = &self.cases.scaling {
            let substitution = style.formula(style.choose("T → pT", "T \\to pT"));
            let case = self.spell_case(case, style);
            text +=
                &format!("If {case}, then {substitution} gives a smaller member with the same field; suppose not.\n");
        }
        // The plainest answer holds in all other cases, so it comes last.
        densities.sort_by_key(|(answer, _)| Some(answer) == self.subject.question.plainest_answer().as_ref());
        text + &densities.iter().map(|(answer, density)| self.paragraph(answer, density, style)).collect::<String>()
    }
}
