//! From the text of a family or a formula to an expression.

pub mod expression;
pub mod fault;
pub mod function;
mod grammar;
pub mod latex;
mod letters;
pub mod parser;
pub mod pasted;
mod radicals;
mod token;
