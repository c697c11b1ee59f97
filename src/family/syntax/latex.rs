//! The commands of LaTeX that occur in polynomials.

use super::token::{Stack, Token};

const SPACES: [&str; 7] = [",", ";", ":", "!", " ", "displaystyle", "textstyle"];
const SIZES: [&str; 14] =
    ["left", "right", "big", "Big", "bigg", "Bigg", "bigl", "bigr", "Bigl", "Bigr", "biggl", "biggr", "Biggl", "Biggr"];
const FONTS: [&str; 2] = ["mathrm", "mathit"];

/// Fonts and accents that make another symbol of a letter. They may stand in the name of a polynomial or of a ring.
const STYLES: [&str; 17] = [
    "mathbb",
    "Bbb",
    "mathbf",
    "bf",
    "mathcal",
    "cal",
    "mathscr",
    "mathfrak",
    "frak",
    "mathsf",
    "boldsymbol",
    "tilde",
    "widetilde",
    "hat",
    "widehat",
    "bar",
    "overline",
];

const GREEK: [(&str, char); 15] = [
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("delta", 'δ'),
    ("epsilon", 'ε'),
    ("varepsilon", 'ε'),
    ("zeta", 'ζ'),
    ("eta", 'η'),
    ("theta", 'θ'),
    ("lambda", 'λ'),
    ("mu", 'μ'),
    ("nu", 'ν'),
    ("xi", 'ξ'),
    ("tau", 'τ'),
    ("ell", 'ℓ'),
];

pub const ELLIPSIS: &str = "terms that are left out cannot be guessed: write them all, or use sum(k=a, b, term)";

/// A parameter's name in a formula. Whatever follows its first digit or underscore is a subscript.
pub fn spell_name(name: &str) -> String {
    let letter = |c: char| match GREEK.iter().find(|(_, greek)| *greek == c) {
        Some((command, _)) => format!("\\{command} "),
        None if c == '_' => "\\_".into(),
        None if c.is_ascii() => c.into(),
        None => format!("\\mbox{{{c}}}"),
    };
    let spell = |part: &str| part.chars().map(letter).collect::<String>().trim_end().to_string();
    let (stem, subscript) = name.split_at(name.find(|c: char| !c.is_alphabetic()).unwrap_or(name.len()));
    let stem = if stem.chars().count() > 1 { format!("\\mathit{{{}}}", spell(stem)) } else { spell(stem) };
    if subscript.is_empty() {
        stem
    } else {
        format!("{stem}_{{{}}}", spell(subscript.strip_prefix('_').unwrap_or(subscript)))
    }
}

/// A name without its fonts, accents, sizes, spaces and braces: `{\mathcal F}` is `F`.
pub fn unstyled(text: &str) -> String {
    let mut parts = text.split('\\');
    let mut plain = parts.next().unwrap_or_default().to_string();
    for part in parts {
        let letters = part.bytes().take_while(u8::is_ascii_alphabetic).count();
        let name = &part[..letters];
        let is_style = STYLES.contains(&name) || FONTS.contains(&name) || SIZES.contains(&name);
        plain += if is_style { &part[letters..] } else { part.trim_start_matches([',', ';', '!']) };
    }
    plain.retain(|c| !c.is_whitespace() && !"{}~".contains(c));
    plain
}

/// Reads the command that opens `text`: its length, and its token unless it only affects the looks.
pub fn command(text: &str, parameters: &[String]) -> Result<(usize, Option<Token>), String> {
    let letters = text[1..].bytes().take_while(u8::is_ascii_alphabetic).count();
    let length = 1 + if letters > 0 { letters } else { text[1..].chars().next().map_or(0, char::len_utf8) };
    let name = &text[1..length];
    let rest = &text[length..];
    let token = match name {
        _ if SIZES.contains(&name) && rest.starts_with(['[', ']']) => {
            return Ok((length + 1, Some(Token::Symbol(if rest.starts_with('[') { '(' } else { ')' }))));
        }
        _ if SPACES.contains(&name) || SIZES.contains(&name) || FONTS.contains(&name) => return Ok((length, None)),
        "cdot" | "times" | "ast" => Token::Symbol('*'),
        "{" => Token::Symbol('('),
        "}" => Token::Symbol(')'),
        "frac" | "dfrac" | "tfrac" => Token::Stacked(Stack::Fraction),
        "binom" | "dbinom" | "tbinom" => Token::Stacked(Stack::Binomial),
        "sum" | "prod" => return Err(format!("the reach of \\{name} cannot be told: write {name}(k=a, b, term)")),
        "dots" | "cdots" | "ldots" | "dotsb" => return Err(ELLIPSIS.into()),
        "quad" | "qquad" if rest.trim_start().starts_with(['+', '\\']) || rest.trim_start().starts_with("- ") => {
            return Ok((length, None));
        }
        "quad" | "qquad" | "\\" => return Err(format!("\\{name} sets two things apart: give only the polynomial")),
        "pm" | "mp" => return Err(format!("\\{name} stands for two polynomials: give each, or use a parameter")),
        _ => {
            let unknown = || format!("cannot read the LaTeX command \\{}", crate::error::abridge(name));
            let &(_, letter) = GREEK.iter().find(|(spelled, _)| *spelled == name).ok_or_else(unknown)?;
            let parameter = parameters.iter().position(|given| given == name || given.chars().eq([letter]));
            parameter.map_or(Token::Letter(letter), Token::Name)
        }
    };
    Ok((length, Some(token)))
}
