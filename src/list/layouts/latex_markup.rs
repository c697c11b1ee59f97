//! The commands of LaTeX that only affect the looks of a table or a formula, and how their arguments are found.

use super::Edit;
use std::ops::Range;

/// Commands that are dropped with so many arguments.
const DROPPED: [(&str, usize); 30] = [
    ("hline", 0),
    ("toprule", 0),
    ("midrule", 0),
    ("bottomrule", 0),
    ("addlinespace", 0),
    ("cline", 1),
    ("cmidrule", 1),
    ("hhline", 1),
    ("endhead", 0),
    ("endfirsthead", 0),
    ("endfoot", 0),
    ("endlastfoot", 0),
    ("caption", 1),
    ("footnote", 1),
    ("label", 1),
    ("tag", 1),
    ("nonumber", 0),
    ("notag", 0),
    ("item", 0),
    ("centering", 0),
    ("noindent", 0),
    ("small", 0),
    ("footnotesize", 0),
    ("bf", 0),
    ("rowcolor", 1),
    ("noalign", 1),
    ("vspace", 1),
    ("hspace", 1),
    ("phantom", 1),
    ("rule", 2),
];

/// Commands that stand for their last argument, with the number of arguments before that.
const UNWRAPPED: [(&str, usize); 10] = [
    ("text", 0),
    ("textbf", 0),
    ("textit", 0),
    ("textrm", 0),
    ("texttt", 0),
    ("emph", 0),
    ("mbox", 0),
    ("ensuremath", 0),
    ("multirow", 2),
    ("multicolumn", 2),
];

/// No argument is followed further, which keeps the time linear where braces never close.
const LONGEST_ARGUMENT: usize = 1 << 12;

/// The name of the command that opens a text: its letters, or else one character.
pub fn command_name(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('\\')?;
    let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
    Some(&rest[..if letters > 0 { letters } else { rest.chars().next()?.len_utf8() }])
}

/// The span of the group in braces at an offset.
pub fn group(text: &str, start: usize) -> Option<Range<usize>> {
    if !text[start..].starts_with('{') {
        return None;
    }
    let mut depth = 0;
    let length = text[start..].bytes().take(LONGEST_ARGUMENT).position(|byte| {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        depth == 0
    })?;
    Some(start..start + length + 1)
}

/// The offset after a star, and an option such as `[2pt]`, that may stand at an offset.
pub fn after_options(text: &str, start: usize) -> usize {
    let start = start + usize::from(text[start..].starts_with('*'));
    let Some(rest) = text[start..].strip_prefix('[') else { return start };
    match rest.bytes().take(40).position(|byte| byte == b']') {
        // With a comma it is rather a list of coefficients.
        Some(length) if !rest[..length].contains(',') => start + length + 2,
        _ => start,
    }
}

/// The offset after the options and so many groups.
pub fn after_arguments(text: &str, start: usize, count: usize) -> Option<usize> {
    // `\cmidrule(lr)` has its option in round brackets.
    let trims = ["(lr)", "(l)", "(r)"].into_iter().find(|option| text[start..].starts_with(option));
    let start = after_options(text, start + trims.map_or(0, str::len));
    (0..count).try_fold(start, |at, _| Some(group(text, at)?.end))
}

/// Overwrites comments and the commands of the two tables with spaces.
pub fn blanks(text: &str) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut at = 0;
    while let Some(distance) = text[at..].find(['\\', '%']) {
        let start = at + distance;
        at = match command_name(&text[start..]) {
            Some(name) => blank_command(text, start, name, &mut edits).unwrap_or(start + 1 + name.len()),
            None => {
                let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
                edits.push(Edit::new(start..end, ' '));
                end
            }
        };
    }
    edits
}

/// Returns where to read on, if the command is known and well formed.
fn blank_command(text: &str, start: usize, name: &str, edits: &mut Vec<Edit>) -> Option<usize> {
    let after_name = start + 1 + name.len();
    if name == "tabularnewline" {
        edits.extend([Edit::new(start..after_name, ' '), Edit::new(after_name - 2..after_name, '\\')]);
        return Some(after_name);
    }
    let arguments_end = |table: &[(&str, usize)]| {
        let &(_, count) = table.iter().find(|(known, _)| *known == name)?;
        after_arguments(text, after_name, count)
    };
    if let Some(end) = arguments_end(&DROPPED) {
        edits.push(Edit::new(start..end, ' '));
        return Some(end);
    }
    let content = group(text, arguments_end(&UNWRAPPED)?)?;
    edits.extend([Edit::new(start..content.start + 1, ' '), Edit::at(content.end - 1, ' ')]);
    // A cell that spans columns is put in the last of them, unless it is all of its row.
    let is_whole_row = text[content.end..].trim_start().starts_with("\\\\") && !ends_in_cell(&text[..start]);
    if name == "multicolumn" && !is_whole_row {
        let count = group(text, after_name).and_then(|span| text[span.start + 1..span.end - 1].parse::<usize>().ok());
        let padding = count.unwrap_or(1).saturating_sub(1).min(content.start - start);
        edits.push(Edit::new(start..start + padding, '&'));
    }
    Some(content.start + 1)
}

fn ends_in_cell(text: &str) -> bool {
    text.trim_end().ends_with('&')
}
