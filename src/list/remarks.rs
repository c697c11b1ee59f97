//! What the reader tells the user about a list, gathered by kind so that a long file gives a short report.

use crate::message::{Message, Note, Setting, message};
use crate::poly::print::list;

const LINES_SHOWN: usize = 20;

/// Something that was skipped, joined or read in one of two ways. It is a warning unless it is routine.
#[derive(Clone, Copy, PartialEq)]
pub enum Remark {
    Title,
    TypeRow,
    RepeatedHeader,
    Code,
    Footer,
    Joined,
    Unused,
    Missing,
    SkippedData,
    Lost,
    LostInComment,
    JoinedInDoubt,
    NotJoined,
    SplitInDoubt,
    Reading,
    GuessedKey,
    GuessedColumn,
    CommentedTerms,
    OtherColumns,
    OpenEnd,
    DefinedName,
    Total,
}

impl Remark {
    fn is_routine(self) -> bool {
        use Remark::*;
        matches!(self, Title | TypeRow | RepeatedHeader | Code | Footer | Joined | Unused)
    }

    fn text(self) -> &'static str {
        match self {
            Self::Title => "taken as a title or as code, and skipped",
            Self::TypeRow => "taken as the types of the columns, and skipped",
            Self::RepeatedHeader => "a repeated header is skipped",
            Self::Code => "taken as code or prose below the data, and skipped",
            Self::Footer => "taken as the end of a database's table, and skipped",
            Self::Joined => "a polynomial goes on from the line before",
            Self::Unused => "some cells are neither the polynomial nor the label, and are not used",
            Self::Missing => "a row has no polynomial, and is skipped",
            Self::SkippedData => "skipped as a title or as code, though it may hold a polynomial",
            Self::Lost => "skipped, and not searched, though it reads as a polynomial",
            Self::LostInComment => {
                "skipped as a comment, though it reads as a polynomial (quote a label that begins so)"
            }
            Self::JoinedInDoubt => "joined to the polynomial in the line before, as it begins with a sign",
            Self::NotJoined => "read as a polynomial of its own, though it may go on from the line before",
            Self::SplitInDoubt => {
                "a separator is taken to end a cell, though it may be inside a polynomial or a number"
            }
            Self::GuessedKey => "no key is named as a polynomial's, so the one that looks like it is taken",
            Self::GuessedColumn => "no heading names the polynomials, so a column of lists is taken for them",
            Self::CommentedTerms => {
                "a formula is skipped as a comment, though // may be Python's division and \\\\ LaTeX's line break"
            }
            Self::OtherColumns => {
                "every number of a row is taken as a coefficient, though the title may head other columns"
            }
            Self::OpenEnd => "coefficients that end in an empty cell or a backslash are taken as complete",
            Self::DefinedName => "the name of an earlier polynomial is taken as the variable, and not replaced",
            Self::Total => "read as a member, though its label suggests that it sums up the other rows",
            Self::Reading => "a cell may not mean what it is read as",
        }
    }
}

struct SimilarRemarks {
    remark: Remark,
    count: u64,
    lines: Vec<usize>,
    latest: usize,
    example: Message,
}

#[derive(Default)]
pub struct Remarks(Vec<SimilarRemarks>);

impl Remarks {
    pub fn add(&mut self, remark: Remark, line: usize) {
        self.add_with(remark, line, Message::default);
    }

    /// Only the first example of each kind is made.
    pub fn add_with<M: Into<Message>>(&mut self, remark: Remark, line: usize, example: impl FnOnce() -> M) {
        let Some(group) = self.0.iter_mut().find(|group| group.remark == remark) else {
            return self.0.push(SimilarRemarks {
                remark,
                count: 1,
                lines: vec![line],
                latest: line,
                example: example().into(),
            });
        };
        group.count += 1;
        group.latest = line;
        if group.lines.len() <= LINES_SHOWN && group.lines.last() != Some(&line) {
            group.lines.push(line);
        }
    }

    /// The same, unless it was just made about this line.
    pub fn add_once(&mut self, remark: Remark, line: usize) {
        if !self.0.iter().any(|group| group.remark == remark && group.latest == line) {
            self.add(remark, line);
        }
    }

    pub fn count(&self, remark: Remark) -> u64 {
        self.0.iter().find(|group| group.remark == remark).map_or(0, |group| group.count)
    }

    /// Whether it was made about more lines than are shown.
    pub fn is_full(&self, remark: Remark) -> bool {
        self.0.iter().any(|group| group.remark == remark && group.lines.len() > LINES_SHOWN)
    }

    pub fn into_notes(self) -> Vec<Note> {
        self.0.into_iter().map(SimilarRemarks::into_note).collect()
    }
}

impl SimilarRemarks {
    fn into_note(self) -> Note {
        let mut message = Message::from(self.remark.text());
        if self.remark == Remark::GuessedColumn {
            message = message![message, " (", Setting::Column, " confirms it)"];
        }
        Note { is_warning: !self.remark.is_routine(), message: message![message, ": ", self.details()] }
    }

    /// The lines and the example.
    fn details(self) -> Message {
        if matches!(self.remark, Remark::Unused | Remark::GuessedKey | Remark::GuessedColumn) {
            return self.example;
        }
        let mut note = format!("line {}", list(self.lines.iter().take(LINES_SHOWN)));
        if self.lines.len() > LINES_SHOWN {
            note += ", ...";
        }
        // The search for lost polynomials ends when enough are found, so they are not counted.
        if self.count > 1 && self.remark != Remark::Lost {
            note += &format!(" ({} in all)", self.count);
        }
        if self.example == Message::default() { note.into() } else { message![note, ": ", self.example] }
    }
}
