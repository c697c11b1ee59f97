//! The ranges and conditions of a search as its caller gave them, and the box that they make.

use crate::error::{Error, Result};
use crate::family::ranges::axis::Axis;
use crate::family::ranges::counting::Counter;
use crate::family::ranges::grid::Grid;
use crate::family::ranges::range;
use crate::family::syntax::expression::Expr;
use crate::family::syntax::fault::Fault;
use crate::family::syntax::parser::{Dialect, parse_as};
use crate::family::{Allowance, WORK};
use crate::message::{Message, Setting, Warn, message};
use std::ops::RangeInclusive;

/// A first member is looked for among this many points, within the work of one expansion.
const TRIED_POINTS: u64 = 1 << 21;

/// A step that depends on earlier parameters is tried at their extremes, and at this many of their first values.
const STEP_SAMPLES: u64 = 256;

#[derive(Clone, Debug)]
pub enum Values {
    Plain(RangeInclusive<i64>),
    Text(String),
}

#[derive(Clone, Debug, Default)]
pub struct Ranges {
    pub names: Vec<String>,
    pub values: Vec<Values>,
    pub conditions: Vec<String>,
}

fn in_condition(fault: Fault, text: &str) -> Message {
    message!["in ", Setting::Condition, ": ", fault.render(text)]
}

/// The conditions of `--where`, on parameters with these names.
pub fn read_conditions(texts: &[String], names: &[String], warn: Warn<'_>) -> Result<Vec<Expr>> {
    let mut conditions = Vec::new();
    for text in texts {
        let parsed =
            parse_as(Dialect::Condition, text, names).map_err(|fault| Error::input(in_condition(fault, text)))?;
        if let Some(doubt) = parsed.doubt {
            warn(in_condition(doubt, text));
        }
        conditions.push(parsed.expression);
    }
    Ok(conditions)
}

impl Ranges {
    pub fn grid(&self, warn: Warn<'_>) -> Result<Grid> {
        let mut axes: Vec<Axis> = Vec::new();
        for (name, values) in self.names.iter().zip(&self.values) {
            let axis = self.axis(name, values, &axes, warn)?;
            axes.push(axis);
        }
        if axes.is_empty() && !self.conditions.is_empty() {
            return Err(Error::input(message![
                Setting::Condition,
                " chooses among the values of parameters, and there are none"
            ]));
        }
        let conditions = read_conditions(&self.conditions, &self.names, warn)?;
        let grid = Grid::new(axes, &conditions)?;
        if is_empty(&grid) {
            let fault = Fault::new(0, "no values of the parameters meet the condition");
            return Err(Error::input(in_condition(fault, &self.conditions.join(" && "))));
        }
        Ok(grid)
    }

    fn axis(&self, name: &str, values: &Values, earlier: &[Axis], warn: Warn<'_>) -> Result<Axis> {
        let text = match values {
            Values::Plain(plain) => return range::checked(plain.clone()).map(Axis::plain),
            Values::Text(text) => text,
        };
        let explain = |fault: Fault| message![format!("in the range of {name}: "), fault.render(text)];
        let bounds: Vec<(i64, i64)> = earlier.iter().map(Axis::bounds).collect();
        let (axis, doubt) = Axis::read(text, &range::EarlierParameters { names: &self.names, earlier: &bounds })
            .map_err(|fault| Error::input(explain(fault)))?;
        doubt.map(explain).into_iter().for_each(warn);
        let has_fraction = |before: Grid| {
            let first = before.take(&mut (0..before.size()), STEP_SAMPLES).into_iter().map(|i| before.values(i));
            first.chain(before.extremes()).any(|values| !axis.has_whole_steps(&values))
        };
        if !axis.is_exact() && Grid::new(earlier.to_vec(), &[]).is_ok_and(has_fraction) {
            let at = text.rfind(':').map_or(0, |colon| colon + 1);
            return Err(Error::input(explain(Fault::new(at, "a step must be a whole number"))));
        }
        let is_void = || Grid::new([earlier, std::slice::from_ref(&axis)].concat(), &[]).map(|grid| is_empty(&grid));
        if axis.runs_backward(earlier.len()) || axis.has_gaps() && is_void()? {
            return Err(Error::input(explain(Fault::new(0, "the range is empty"))));
        }
        Ok(axis)
    }
}

/// Whether a short search shows that there is no member. If it gives up, the search itself will tell.
fn is_empty(grid: &Grid) -> bool {
    let allowance = Allowance::new(WORK);
    let mut point = 0;
    for _ in 0..TRIED_POINTS {
        match grid.skip(point) {
            Some(next) if next >= grid.size() => return true,
            Some(next) if !allowance.is_spent() => point = next,
            _ => return false,
        }
    }
    Counter::count_all(grid) == Some(0)
}
