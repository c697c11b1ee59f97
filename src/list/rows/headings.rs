//! The words by which the headings of columns, and the keys of objects, are known.

pub const POLYNOMIAL_HEADINGS: [&str; 9] = [
    "polynomial",
    "polynomials",
    "coeffs",
    "coefficients",
    "poly",
    "pol",
    "minpoly",
    "definingpolynomial",
    "minimalpolynomial",
];
pub const SHORT_HEADINGS: [&str; 3] = ["f", "fx", "ft"];
const LABEL_HEADINGS: [&str; 5] = ["label", "name", "id", "field", "lmfdblabel"];

/// How the headings of columns of other numbers begin.
const NUMBER_HEADINGS: [&str; 8] = ["disc", "deg", "row", "index", "class", "signature", "conductor", "label"];

/// Whether a title may head rows of this many numbers, not all of which are coefficients.
pub fn may_head_numbers(title: &str, numbers: usize) -> bool {
    let words: Vec<String> = title.split_whitespace().map(heading).collect();
    let is_other = |word: &String| NUMBER_HEADINGS.iter().any(|start| word.starts_with(start));
    let names_coefficients = |word: &String| word.starts_with("coef") || word.starts_with("pol");
    words.len() == numbers || words.iter().any(is_other) && words.iter().any(names_coefficients)
}

/// What databases, R and Python call a column of text or of lists.
pub const TYPES: [&str; 24] = [
    "text",
    "varchar",
    "character",
    "char",
    "chr",
    "string",
    "str",
    "numeric",
    "decimal",
    "integer",
    "int",
    "bigint",
    "smallint",
    "double",
    "real",
    "float",
    "json",
    "array",
    "list",
    "object",
    "vector",
    "vec",
    "poly",
    "tpol",
];

/// A heading in lower case, without spaces and marks. LMFDB's are formulas whose last quotation is the heading.
pub fn heading(text: &str) -> String {
    let text = if text.starts_with('=') { text.rsplit('"').nth(1).unwrap_or(text) } else { text };
    text.chars().take(200).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub fn has_word(text: &str, letters: usize) -> bool {
    text.split(|c: char| !c.is_alphabetic())
        .any(|word| word.chars().count() >= letters && !word.eq_ignore_ascii_case("poly"))
}

/// The column that a heading names as the label's.
pub fn label_column(headings: &[String]) -> Option<usize> {
    LABEL_HEADINGS.iter().find_map(|name| headings.iter().position(|heading| heading == name))
}

/// Whether a text is one of the headings of a column of polynomials.
pub fn names_polynomials(text: &str) -> bool {
    let heading = heading(text);
    POLYNOMIAL_HEADINGS.into_iter().chain(SHORT_HEADINGS).any(|name| name == heading)
}
