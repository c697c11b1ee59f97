//! Draws a result file as SVG: the hits, and the running share of members that are hit.
//!
//! Hits are gathered on a fixed grid, so the size of the picture does not grow with the file.

use super::member_scale::MemberScale;
use super::reading::ResultFile;
use super::record::RunRecord;
use super::rows::Table;
use crate::error::{Error, Result};
use crate::search::description::Subject;
use num_traits::ToPrimitive;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const WIDTH: f64 = 900.0;
const HEIGHT: f64 = 680.0;
const LEFT: f64 = 84.0;
const RIGHT: f64 = 868.0;
/// The top and the bottom of each panel.
const HITS: (f64, f64) = (84.0, 404.0);
const SHARE: (f64, f64) = (470.0, 620.0);
/// The side of a cell of the grid, in pixels.
const CELL: f64 = 3.0;
const INK: &str = "#1f5fa8";

/// A scale from values to pixels.
struct Scale {
    low: f64,
    high: f64,
    is_log: bool,
    pixels: (f64, f64),
}

impl Scale {
    fn place(&self, value: f64) -> f64 {
        let scale = |x: f64| if self.is_log { x.ln() } else { x };
        self.pixels.0
            + (self.pixels.1 - self.pixels.0) * (scale(value) - scale(self.low)) / (scale(self.high) - scale(self.low))
    }

    /// Round values with their labels.
    fn ticks(&self) -> Vec<(f64, String)> {
        let decades = (self.high / self.low).log10();
        let values: Vec<f64> = if self.is_log && decades >= 1.0 {
            let multiples: &[f64] = if decades < 2.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
            (0..309)
                .step_by((decades / 10.0).ceil() as usize)
                .flat_map(|k| multiples.iter().map(move |m| m * 10f64.powi(k)))
                .collect()
        } else {
            let rough = (self.high - self.low) / 6.0;
            let unit = 10f64.powf(rough.log10().floor());
            let step = unit * [1.0, 2.0, 5.0].into_iter().find(|m| m * unit >= rough).unwrap_or(10.0);
            (0..8).map(|i| ((self.low / step).ceil() + f64::from(i)) * step).collect()
        };
        let label = |value: f64| match value.log10() {
            k if self.is_log && k >= 4.0 && (k - k.round()).abs() < 1e-9 => {
                format!("10<tspan dy=\"-5\" font-size=\"10\">{}</tspan>", k.round())
            }
            _ => format!("{value:.9}").trim_end_matches('0').trim_end_matches('.').to_string(),
        };
        values
            .into_iter()
            .filter(|value| (self.low..=self.high).contains(value))
            .map(|value| (value, label(value)))
            .collect()
    }
}

fn escape(text: &str) -> String {
    let visible: String =
        text.chars().filter(|&c| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}')).take(110).collect();
    visible.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// The keys that place a member. The row of a list does so alone, whatever its parameters.
fn placing_keys(table: &Table) -> Vec<String> {
    let count = if table.has_labels { 1 } else { table.keys.len() };
    table.keys.iter().take(count).cloned().collect()
}

/// Calls `visit` with the key and the prime of each row, and returns the names of the keys.
fn each_hit(path: &Path, record: Option<&RunRecord>, mut visit: impl FnMut(Vec<i64>, f64)) -> Result<Vec<String>> {
    let mut file = ResultFile::open(path, &["p"])?;
    if let Some(record) = record {
        file.headings.adopt(&record.table());
    }
    let keys = placing_keys(&file.headings.table);
    while let Some(row) = file.next_record()? {
        let hit = file.headings.key(&row).and_then(|key| {
            Ok((
                key,
                file.headings.prime(&row)?.to_f64().filter(|p| (2.0..1e300).contains(p)).ok_or("p is out of range")?,
            ))
        });
        let (mut key, p) = hit.map_err(|message| file.error(row.line, message))?;
        key.truncate(keys.len());
        visit(key, p);
    }
    Ok(keys)
}

fn panel(x: &Scale, y: &Scale, heading: &str, side: &str) -> String {
    let (bottom, top) = y.pixels;
    let mut svg = format!("<text x=\"{LEFT}\" y=\"{}\" font-weight=\"bold\">{heading}</text>\n", top - 10.0);
    for (at, label) in x.ticks().into_iter().map(|(value, label)| (x.place(value), label)) {
        svg += &format!(
            "<path d=\"M{at:.1} {top}V{bottom}\" stroke=\"#e3e3e3\"/><text x=\"{at:.1}\" y=\"{}\" \
             text-anchor=\"middle\">{label}</text>\n",
            bottom + 20.0
        );
    }
    for (at, label) in y.ticks().into_iter().map(|(value, label)| (y.place(value), label)) {
        svg += &format!(
            "<path d=\"M{LEFT} {at:.1}H{RIGHT}\" stroke=\"#e3e3e3\"/><text x=\"{}\" y=\"{:.1}\" \
             text-anchor=\"end\">{label}</text>\n",
            LEFT - 8.0,
            at + 4.0
        );
    }
    svg += &format!("<path d=\"M{LEFT} {top}H{RIGHT}V{bottom}H{LEFT}z\" fill=\"none\" stroke=\"#777\"/>\n");
    svg + &format!(
        "<text transform=\"translate(22 {}) rotate(-90)\" text-anchor=\"middle\">{side}</text>\n",
        top.midpoint(bottom)
    )
}

/// A dot for each filled cell (row, column); neighbours in a row join into one stroke.
fn dots(cells: &BTreeSet<(u32, u32)>) -> String {
    let cells: Vec<(u32, u32)> = cells.iter().copied().collect();
    let stroke = |run: &[(u32, u32)]| {
        format!(
            "M{} {}h{}",
            f64::from(run[0].1) * CELL,
            f64::from(run[0].0) * CELL,
            (run.len() - 1) as f64 * CELL + 0.1
        )
    };
    let path: String = cells.chunk_by(|a, b| *b == (a.0, a.1 + 1)).map(stroke).collect();
    format!(
        "<path d=\"{path}\" fill=\"none\" stroke=\"{INK}\" stroke-width=\"{}\" stroke-linecap=\"round\"/>\n",
        if cells.len() < 300 { 6 } else { 3 }
    )
}

/// The SVG picture of a result file. Its run record, if there is one, supplies the title and the ranges.
pub fn plot(path: impl AsRef<Path>) -> Result<String> {
    let path = path.as_ref();
    let record = RunRecord::load(path)?;
    if record.as_ref().is_some_and(|record| !record.finished) {
        return Err(Error::input(format!(
            "the search of {} is unfinished: run its command again to finish it",
            path.display()
        )));
    }
    let (mut ranges, mut primes, mut rows): (Vec<(i64, i64)>, (f64, f64), u64) = (Vec::new(), (f64::MAX, 2.0), 0);
    let mut keys = each_hit(path, record.as_ref(), |key, p| {
        ranges.resize(key.len(), (i64::MAX, i64::MIN));
        ranges.iter_mut().zip(key).for_each(|(range, k)| *range = (range.0.min(k), range.1.max(k)));
        primes = (primes.0.min(p), primes.1.max(p));
        rows += 1;
    })?;
    let ranges = match record.as_ref().map(|record| (&record.job.description.subject, placing_keys(&record.table()))) {
        Some((Subject::Family { parameters, .. }, names)) if names == keys || rows == 0 => {
            keys = names;
            parameters.iter().map(|&(_, low, high)| (low, high)).collect()
        }
        Some((Subject::List { rows, .. }, names)) if names == keys => vec![(1, *rows as i64)],
        _ => {
            if rows == 0 {
                vec![(1, 10); keys.len()]
            } else {
                ranges
            }
        }
    };
    let own_record = record.as_ref().filter(|record| placing_keys(&record.table()) == keys);
    let members = MemberScale::new(&keys, ranges, own_record);
    let searched = record.as_ref().and_then(|record| record.job.description.primes);
    let (first, last) = members.ends();
    let x = Scale {
        low: first,
        high: last.max(first + first.abs().max(1e9) * 1e-9),
        is_log: first > 0.0,
        pixels: (LEFT + 8.0, RIGHT - 8.0),
    };
    let (least, greatest) = searched.map_or((primes.0.min(primes.1), primes.1), |(low, high)| {
        (primes.0.min(low as f64), primes.1.max(high as f64))
    });
    let y = Scale { low: least / 1.3, high: greatest * 1.3, is_log: true, pixels: (HITS.1, HITS.0) };

    // For each column of pixels: the members first hit in it, and the last of them.
    let mut cells = BTreeSet::new();
    let mut columns = BTreeMap::new();
    let mut previous = None;
    each_hit(path, record.as_ref(), |key, p| {
        let position = members.position(&key).clamp(first, last);
        cells.insert(((y.place(p) / CELL).round() as u32, (x.place(position) / CELL).round() as u32));
        if previous.replace(key.clone()) != Some(key) {
            let column: &mut (f64, f64) = columns.entry(x.place(position) as u32).or_insert((0.0, position));
            *column = (column.0 + 1.0, column.1.max(position));
        }
    })?;
    let mut hit = 0.0;
    let mut curve = Vec::new();
    for pixel in x.pixels.0 as u32..=x.pixels.1 as u32 {
        let along = (f64::from(pixel) - x.pixels.0) / (x.pixels.1 - x.pixels.0);
        let edge = if x.is_log { x.low * (x.high / x.low).powf(along) } else { x.low + (x.high - x.low) * along };
        let (count, position) = columns.get(&pixel).copied().unwrap_or((0.0, edge.floor().clamp(first, last)));
        hit += count;
        curve.push((pixel, (100.0 * hit / members.members_up_to(position)).min(100.0)));
    }
    let share = Scale {
        low: 0.0,
        high: 1.1 * curve.iter().fold(1e-4, |most: f64, (_, share)| most.max(*share)),
        is_log: false,
        pixels: (SHARE.1, SHARE.0),
    };
    let points: Vec<String> =
        curve.iter().map(|&(pixel, value)| format!("{pixel},{:.1}", share.place(value))).collect();

    let title = escape(&record.as_ref().map_or_else(
        || path.file_name().unwrap_or_default().to_string_lossy().into(),
        |record| record.job.to_string(),
    ));
    let basis = match &record {
        None => " (ranges taken from the rows)",
        Some(record) if record.counts.uncounted > 0 => " points of the box, not all of which are members",
        Some(_) if members.is_approximate() => " (the running share takes the members to be evenly spread)",
        Some(_) => "",
    };
    let total =
        format!("{rows} hits on {hit} members, {:.4}% of all{basis}", 100.0 * hit / members.members_up_to(last));
    Ok([
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {HEIGHT}\" width=\"{WIDTH}\" \
             height=\"{HEIGHT}\" font-family=\"sans-serif\" font-size=\"13\" fill=\"#222\">\n"
        ),
        format!("<title>{title}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"),
        format!(
            "<text x=\"{LEFT}\" y=\"28\" font-size=\"17\">{title}</text>\n<text x=\"{LEFT}\" y=\"48\" \
             fill=\"#555\">{total}</text>\n"
        ),
        panel(&x, &y, "Primes that divide the index", "p"),
        dots(&cells),
        panel(&x, &share, "Running share of members hit", "per cent"),
        format!("<polyline points=\"{}\" fill=\"none\" stroke=\"{INK}\" stroke-width=\"1.8\"/>\n", points.join(" ")),
        format!(
            "<text x=\"{}\" y=\"{}\" text-anchor=\"middle\">{}</text>\n</svg>\n",
            LEFT.midpoint(RIGHT),
            SHARE.1 + 44.0,
            escape(&members.name)
        ),
    ]
    .concat())
}
