//! Faults injected on purpose, to show that the checks catch them.

use super::{device::Device, program::Report};
use crate::error::{Error, Result};
use std::ops::RangeInclusive;

/// Holds `KIND` or `KIND@BATCHES`, such as `zeroed-buffer@5..7`. Batches count from 1, and `@search` means all
/// after the self-test.
const VARIABLE: &str = "DEDEKIND_INJECT_FAULT";

#[derive(Clone, Copy, Debug)]
enum Kind {
    DroppedHit,
    ZeroedBuffer,
    ShortCount,
    WrongResidue,
    Timeout,
    LostDevice,
}

#[derive(Clone, Debug)]
pub struct Fault {
    kind: Kind,
    batches: RangeInclusive<i64>,
    is_waiting: bool,
}

impl Fault {
    pub fn from_environment() -> Result<Option<Self>> {
        let Some(text) = std::env::var(VARIABLE).ok().filter(|text| !text.is_empty()) else { return Ok(None) };
        let (name, batches) = text.split_once('@').unwrap_or((&text, "1..1e18"));
        let kind = match name {
            "dropped-hit" => Kind::DroppedHit,
            "zeroed-buffer" => Kind::ZeroedBuffer,
            "short-count" => Kind::ShortCount,
            "wrong-residue" => Kind::WrongResidue,
            "timeout" => Kind::Timeout,
            "lost-device" => Kind::LostDevice,
            _ => return Err(Error::input(format!("{VARIABLE} names no known fault: unset it"))),
        };
        let is_waiting = batches == "search";
        let batches = if is_waiting { "1..1e18" } else { batches };
        let (first, last) = batches.split_once("..").unwrap_or((batches, batches));
        let number =
            |text: &str| text.parse::<f64>().map_err(|_| Error::input(format!("{VARIABLE} has no range after @")));
        Ok(Some(Self { kind, batches: number(first)? as i64..=number(last)? as i64, is_waiting }))
    }

    pub(super) fn end_self_test(&mut self) {
        self.is_waiting = false;
    }

    pub(super) fn apply(&self, batch: u32, device: &Device, mut report: Report) -> Result<Report, String> {
        match self.kind {
            _ if self.is_waiting || !self.batches.contains(&batch.into()) => {}
            Kind::DroppedHit => report.header.hit_count -= u32::from(report.hits.pop().is_some()),
            Kind::ZeroedBuffer => report = Report::default(),
            Kind::ShortCount => report.header.work = report.header.work.wrapping_sub(1),
            Kind::WrongResidue => report.header.checksums.iter_mut().for_each(|checksum| *checksum ^= 1),
            Kind::Timeout => return Err("the batch timed out".into()),
            Kind::LostDevice => device.destroy(),
        }
        Ok(report)
    }
}
