//! The names and labels of the groups that can be proved.

use super::table::{Groups, TABLE_DEGREE};
use crate::poly::irreducibility::DENSE_DEGREE;
use num_bigint::BigInt;
use std::borrow::Cow;

/// For each degree, in the order of the labels; `-` is no name. A name tells the group up to isomorphism, and D_n has
/// 2n elements.
const NAMES: [&[&str]; TABLE_DEGREE] = [
    &["C1"],
    &["C2"],
    &["C3", "S3"],
    &["C4", "V4", "D4", "A4", "S4"],
    &["C5", "D5", "F20", "A5", "S5"],
    &[
        "C6", "S3", "D6", "A4", "S3xC3", "A4xC2", "S4", "S4", "S3xS3", "-", "S4xC2", "PSL2(5)", "S3wrC2", "PGL2(5)",
        "A6", "S6",
    ],
    &["C7", "D7", "F21", "F42", "PSL3(2)", "A7", "S7"],
    &[
        "C8", "C4xC2", "C2xC2xC2", "D4", "Q8", "D8", "OD16", "QD16", "D4xC2", "-", "-", "SL2(3)", "A4xC2", "S4", "-",
        "-", "C4wrC2", "-", "-", "-", "-", "-", "GL2(3)", "S4xC2", "F56", "-", "-", "-", "-", "-", "-", "-", "-", "-",
        "C2wrD4", "-", "PSL2(7)", "C2wrA4", "-", "-", "-", "A4wrC2", "PGL2(7)", "C2wrS4", "-", "-", "S4wrC2",
        "AGL3(2)", "A8", "S8",
    ],
];

/// Other usual names, each with ours.
const SYNONYMS: [(&str, &str); 20] = [
    ("S1", "C1"),
    ("S2", "C2"),
    ("A3", "C3"),
    ("D3", "S3"),
    ("C2xC2", "V4"),
    ("C2^2", "V4"),
    ("D2", "V4"),
    ("F5", "F20"),
    ("F7", "F42"),
    ("F8", "F56"),
    ("C7:C3", "F21"),
    ("C2^3", "C2xC2xC2"),
    ("C2xC4", "C4xC2"),
    ("C2xD4", "D4xC2"),
    ("C3xS3", "S3xC3"),
    ("C2xA4", "A4xC2"),
    ("C2xS4", "S4xC2"),
    ("S3xC2", "D6"),
    ("SD16", "QD16"),
    ("GL3(2)", "PSL3(2)"),
];

/// How many transitive groups there are of each degree from 9 to 47 (Butler, McKay, Royle, Hulpke, Cannon and Holt).
/// The labels of A_n and S_n are the last two.
const COUNTS: [usize; 39] = [
    34, 45, 8, 301, 9, 63, 104, 1954, 10, 983, 8, 1117, 164, 59, 7, 25_000, 211, 96, 2392, 1854, 8, 5712, 12,
    2_801_324, 162, 115, 407, 121_279, 11, 76, 306, 315_842, 10, 9491, 10, 2113, 10_923, 56, 6,
];

/// A transitive group, up to conjugacy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transitive {
    /// The group nTk of the table.
    Listed {
        degree: usize,
        number: usize,
    },
    /// These two are of a higher degree.
    Alternating(usize),
    Symmetric(usize),
}

fn count(degree: usize) -> Option<usize> {
    match degree.checked_sub(TABLE_DEGREE + 1) {
        Some(place) => COUNTS.get(place).copied(),
        None => Some(NAMES[degree.checked_sub(1)?].len()),
    }
}

impl Transitive {
    fn listed() -> impl Iterator<Item = Self> {
        (1..=TABLE_DEGREE)
            .flat_map(|degree| (1..=NAMES[degree - 1].len()).map(move |number| Self::Listed { degree, number }))
    }

    /// The n and k of its label.
    fn numbers(self) -> Option<(usize, usize)> {
        match self {
            Self::Listed { degree, number } => Some((degree, number)),
            Self::Alternating(n) => Some((n, count(n)? - 1)),
            Self::Symmetric(n) => Some((n, count(n)?)),
        }
    }

    pub fn label(self) -> Option<String> {
        self.numbers().map(|(n, k)| format!("{n}T{k}"))
    }

    /// Its label, if it has no common name.
    pub fn name(self) -> Cow<'static, str> {
        match self {
            Self::Listed { degree, number } => match NAMES[degree - 1][number - 1] {
                "-" => self.label().unwrap_or_default().into(),
                name => name.into(),
            },
            Self::Alternating(n) => format!("A{n}").into(),
            Self::Symmetric(n) => format!("S{n}").into(),
        }
    }

    /// Such as `C4 (4T1)`.
    pub fn title(self) -> String {
        let name = self.name();
        self.label().filter(|label| *label != name).map_or(name.to_string(), |label| format!("{name} ({label})"))
    }

    pub fn order(self) -> BigInt {
        match self {
            Self::Listed { degree, number } => Groups::of_degree(degree).groups[number - 1].order.into(),
            Self::Alternating(n) => (3..=n).product(),
            Self::Symmetric(n) => (2..=n).product(),
        }
    }
}

/// A group as a user names it.
#[derive(Clone, Debug, PartialEq)]
pub enum Named {
    Label(usize, usize),
    /// Any group with the name of this one.
    Like(Transitive),
}

impl Named {
    /// Case, spaces and the form of PSL(2, 7) do not matter.
    pub fn read(text: &str) -> Option<Self> {
        let plain = |name: &str| name.to_lowercase().replace('×', "x").replace([' ', '_', '(', ')', ','], "");
        let text = plain(text);
        if let Some((n, k)) = text.split_once('t') {
            let (n, k) = (n.parse().ok()?, k.parse().ok()?);
            return (1..=count(n)?).contains(&k).then_some(Self::Label(n, k));
        }
        let text = SYNONYMS.iter().find(|(other, _)| plain(other) == text).map_or(text, |(_, ours)| plain(ours));
        let degree = |letter: char| {
            text.strip_prefix(letter)?.parse().ok().filter(|n| (TABLE_DEGREE + 1..=DENSE_DEGREE as usize).contains(n))
        };
        let large = degree('s').map(Transitive::Symmetric).or(degree('a').map(Transitive::Alternating));
        large.or_else(|| Transitive::listed().find(|group| plain(&group.name()) == text)).map(Self::Like)
    }

    /// All that [`Self::read`] takes, in words.
    pub fn choices() -> String {
        let mut names: Vec<&str> = Vec::new();
        for name in NAMES.concat() {
            if name != "-" && !names.contains(&name) {
                names.push(name);
            }
        }
        format!("{}, any S_n or A_n such as S60, or a label such as 8T26", names.join(", "))
    }

    pub fn is(&self, group: Transitive) -> bool {
        match self {
            Self::Label(n, k) => group.numbers() == Some((*n, *k)),
            Self::Like(like) => like.name() == group.name(),
        }
    }

    /// False if a group of this degree, of which no more is known, cannot be the one named.
    pub fn may_be(&self, degree: u64, is_imprimitive: bool) -> bool {
        let large = [Transitive::Symmetric(degree as usize), Transitive::Alternating(degree as usize)];
        match self {
            _ if is_imprimitive && large.into_iter().any(|group| self.is(group)) => false,
            Self::Label(n, _) => *n as u64 == degree,
            // A transitive group has an order that its degree divides, and that divides the factorial of that.
            Self::Like(Transitive::Symmetric(n) | Transitive::Alternating(n)) if degree < *n as u64 => false,
            Self::Like(like) => like.order() % degree == BigInt::ZERO,
        }
    }
}
