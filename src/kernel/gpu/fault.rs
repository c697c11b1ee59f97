//! Faults injected on purpose, to show that the checks catch them.

use super::batch::Gpu;
use super::program::ShaderReport;
use crate::error::{Error, Result};
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

/// Holds `SYMPTOM` or `SYMPTOM@BATCHES`, such as `zeroed-buffer@5..7`. Batches count from 1, and `@search` means all
/// after the self-test.
const VARIABLE: &str = "DEDEKIND_INJECT_FAULT";

/// How long a stalled batch takes, unless the search ends first.
const STALL: Duration = Duration::from_secs(600);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Symptom {
    DroppedHit,
    ZeroedBuffer,
    ShortCount,
    WrongResidue,
    Timeout,
    LostDevice,
    /// As with a very slow compiler.
    Stall,
}

#[derive(Clone, Debug)]
pub struct DeviceFault {
    symptom: Symptom,
    batches: RangeInclusive<i64>,
    spares_self_test: bool,
}

impl DeviceFault {
    pub fn from_environment() -> Result<Option<Self>> {
        let Some(text) = std::env::var(VARIABLE).ok().filter(|text| !text.is_empty()) else { return Ok(None) };
        let (name, batches) = text.split_once('@').unwrap_or((&text, "1..1e18"));
        let symptom = match name {
            "dropped-hit" => Symptom::DroppedHit,
            "zeroed-buffer" => Symptom::ZeroedBuffer,
            "short-count" => Symptom::ShortCount,
            "wrong-residue" => Symptom::WrongResidue,
            "timeout" => Symptom::Timeout,
            "lost-device" => Symptom::LostDevice,
            "stall" => Symptom::Stall,
            _ => return Err(Error::input(format!("{VARIABLE} names no known fault: unset it"))),
        };
        let spares_self_test = batches == "search";
        let batches = if spares_self_test { "1..1e18" } else { batches };
        let (first, last) = batches.split_once("..").unwrap_or((batches, batches));
        let number =
            |text: &str| text.parse::<f64>().map_err(|_| Error::input(format!("{VARIABLE} has no range after @")));
        Ok(Some(Self { symptom, batches: number(first)? as i64..=number(last)? as i64, spares_self_test }))
    }

    pub(super) fn is_failure(&self) -> bool {
        self.symptom != Symptom::Stall
    }

    pub(super) fn apply(&self, batch: u32, gpu: &Gpu, mut report: ShaderReport) -> Result<ShaderReport, String> {
        let is_spared = self.spares_self_test && !gpu.is_tested();
        if is_spared || !self.batches.contains(&batch.into()) {
            return Ok(report);
        }
        match self.symptom {
            Symptom::DroppedHit => report.header.hit_count -= u32::from(report.hits.pop().is_some()),
            Symptom::ZeroedBuffer => report = ShaderReport::default(),
            Symptom::ShortCount => report.header.work = report.header.work.wrapping_sub(1),
            Symptom::WrongResidue => report.header.checksums.iter_mut().for_each(|checksum| *checksum ^= 1),
            Symptom::Timeout => return Err("the batch timed out".into()),
            Symptom::LostDevice => gpu.destroy(),
            Symptom::Stall => {
                let started = Instant::now();
                while !gpu.is_abandoned() && started.elapsed() < STALL {
                    std::thread::sleep(Duration::from_millis(10));
                }
            }
        }
        Ok(report)
    }
}
