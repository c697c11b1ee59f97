//! Lets tests and benchmarks overrule the estimates of cost, through the variable `DEDEKIND_FORCE`.

use super::kind::RouteKind;

/// How the candidates in a part of a discriminant are found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    Written,
    Kernel,
    PrimeByPrime,
}

/// The word of a kind of route, then perhaps a comma and `written`, `kernel` or `prime-by-prime`.
#[derive(Clone, Debug, Default)]
pub struct Forced {
    pub route: Option<String>,
    /// It is taken for every part that has it.
    pub way: Option<Way>,
}

impl Forced {
    pub fn from_environment() -> Self {
        let Ok(text) = std::env::var("DEDEKIND_FORCE") else { return Self::default() };
        let (route, way) = match text.split_once(',') {
            Some((route, "written")) => (route, Some(Way::Written)),
            Some((route, "kernel")) => (route, Some(Way::Kernel)),
            Some((route, "prime-by-prime")) => (route, Some(Way::PrimeByPrime)),
            _ => (text.as_str(), None),
        };
        Self { route: Some(route.into()).filter(|route: &String| !route.is_empty()), way }
    }

    pub fn allows(&self, kind: RouteKind) -> bool {
        self.route.as_ref().is_none_or(|word| word == kind.word())
    }
}
