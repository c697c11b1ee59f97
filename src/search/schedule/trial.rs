//! Finds out whether a GPU raises the total rate of a search. It may not: it can share its power, its memory or, if it
//! is a software adapter, its very cores with the CPU. So the total is measured with each GPU in turn, and without it.

use std::ops::Range;
use std::time::{Duration, Instant};

/// In seconds: how long each of the two totals is measured, and the first rest before all GPUs are tried again.
/// Each later rest is twice as long.
const MEASURE: f64 = 0.25;
const FIRST_REST: f64 = 30.0;

/// A GPU is measured once its pieces have found their size: when one has taken this long, or this many are done.
const WARM_PIECE: f64 = 0.05;
const WARM_PIECES: usize = 12;

/// A GPU with this share of the total is kept without a trial, which would cost more than it could save.
const DECISIVE_SHARE: f64 = 0.75;

struct TimedPiece {
    device: usize,
    size: f64,
    start: f64,
    end: Option<f64>,
}

/// Times are in seconds of work.
#[derive(Clone, Debug, PartialEq)]
enum Phase {
    Warming,
    With { since: f64 },
    Draining { with: Range<f64> },
    Without { with: Range<f64>, since: f64 },
    Resting { until: f64 },
}

/// Device 0 is the CPU, which is never on trial.
pub struct Trials {
    on_trial: usize,
    phase: Phase,
    dropped: Vec<bool>,
    rest: f64,
    /// The pieces since the trial began. The first has the ticket `first_ticket`.
    pieces: Vec<TimedPiece>,
    first_ticket: usize,
    /// The clock stands still between runs of the pool.
    clock: (Duration, Option<Instant>),
}

impl Trials {
    pub fn new(devices: usize) -> Self {
        Self {
            on_trial: 1,
            phase: if devices > 1 { Phase::Warming } else { Phase::Resting { until: f64::MAX } },
            dropped: vec![false; devices],
            rest: FIRST_REST,
            pieces: Vec::new(),
            first_ticket: 0,
            clock: (Duration::ZERO, None),
        }
    }

    pub fn resume(&mut self) {
        self.clock.1 = Some(Instant::now());
    }

    pub fn pause(&mut self) {
        self.clock = (Duration::from_secs_f64(self.now()), None);
    }

    fn now(&self) -> f64 {
        (self.clock.0 + self.clock.1.map_or(Duration::ZERO, |since| since.elapsed())).as_secs_f64()
    }

    /// Returns a ticket for [`Self::finish`].
    pub fn start(&mut self, device: usize, size: u64) -> usize {
        if let Phase::Resting { .. } = self.phase {
            self.forget();
        }
        self.pieces.push(TimedPiece { device, size: size as f64, start: self.now(), end: None });
        self.first_ticket + self.pieces.len() - 1
    }

    pub fn finish(&mut self, ticket: usize) {
        let now = self.now();
        if let Some(place) = ticket.checked_sub(self.first_ticket) {
            self.pieces[place].end = Some(now);
        }
    }

    fn forget(&mut self) {
        self.first_ticket += self.pieces.len();
        self.pieces.clear();
    }

    pub fn has_dropped(&self, device: usize) -> bool {
        self.dropped[device]
    }

    /// For a GPU that cannot work now, which says nothing of its rate. If it is on trial, that begins again.
    pub fn postpone(&mut self, device: usize) {
        if device == self.on_trial && !matches!(self.phase, Phase::Resting { .. }) {
            self.phase = Phase::Warming;
            self.forget();
        }
    }

    /// Whether a GPU should be given another piece now.
    pub fn admits(&mut self, device: usize, is_retired: bool) -> bool {
        if device == self.on_trial {
            self.advance(is_retired);
        }
        !is_retired
            && match self.phase {
                Phase::Warming | Phase::With { .. } if device == self.on_trial => true,
                Phase::Draining { .. } | Phase::Without { .. } if device == self.on_trial => false,
                _ => !self.dropped[device],
            }
    }

    /// The work in each second of a period, by the devices that `counts`. `None` while a piece of it is under way.
    fn rate(&self, period: &Range<f64>, counts: impl Fn(usize) -> bool) -> Option<f64> {
        let within = |piece: &TimedPiece| {
            let end = piece.end?;
            let overlap = (end.min(period.end) - piece.start.max(period.start)).max(0.0);
            Some(piece.size * overlap / (end - piece.start).max(f64::MIN_POSITIVE))
        };
        let pieces = self.pieces.iter().filter(|piece| piece.start < period.end && counts(piece.device));
        Some(pieces.map(within).sum::<Option<f64>>()? / (period.end - period.start))
    }

    fn advance(&mut self, is_retired: bool) {
        let now = self.now();
        let gpu = self.on_trial;
        let own = || self.pieces.iter().filter(|piece| piece.device == gpu);
        match self.phase.clone() {
            Phase::Resting { until } if now >= until => self.phase = Phase::Warming,
            Phase::Resting { .. } => {}
            _ if is_retired => self.conclude(false),
            Phase::Warming => {
                let mut lengths = own().filter_map(|piece| Some(piece.end? - piece.start)).enumerate();
                if lengths.any(|(before, length)| length >= WARM_PIECE || before + 1 >= WARM_PIECES) {
                    self.phase = Phase::With { since: now }
                }
            }
            Phase::With { since } if now >= since + MEASURE => self.phase = Phase::Draining { with: since..now },
            Phase::Draining { with } if own().all(|piece| piece.end.is_some()) => {
                match self.rate(&with, |device| device == gpu).zip(self.rate(&with, |_| true)) {
                    Some((own, total)) if own >= DECISIVE_SHARE * total => self.conclude(false),
                    _ => self.phase = Phase::Without { with, since: now },
                }
            }
            Phase::Without { with, since } if now >= since + MEASURE => {
                if let Some((with, without)) =
                    self.rate(&with, |_| true).zip(self.rate(&(since..since + MEASURE), |_| true))
                {
                    self.conclude(with < without);
                }
            }
            _ => {}
        }
    }

    /// Ends the trial of one GPU, and begins that of the next or a rest.
    fn conclude(&mut self, is_dropped: bool) {
        self.dropped[self.on_trial] = is_dropped;
        self.forget();
        self.on_trial += 1;
        self.phase = Phase::Warming;
        if self.on_trial == self.dropped.len() {
            self.on_trial = 1;
            self.phase = Phase::Resting { until: self.now() + self.rest };
            self.rest *= 2.0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Plays ten seconds in which each device has a rate, and takes some of the CPU's while it works.
    fn dropped_among(gpus: &[(u64, u64)]) -> Vec<bool> {
        let mut trials = Trials::new(gpus.len() + 1);
        for _ in 0..200 {
            let working: Vec<usize> = (1..=gpus.len()).filter(|&gpu| trials.admits(gpu, false)).collect();
            let cpu = 100 - working.iter().map(|gpu| gpus[gpu - 1].1).sum::<u64>();
            let mut tickets = vec![trials.start(0, cpu)];
            tickets.extend(working.iter().map(|&gpu| trials.start(gpu, gpus[gpu - 1].0)));
            trials.clock.0 += Duration::from_millis(50);
            tickets.into_iter().for_each(|ticket| trials.finish(ticket));
        }
        assert!(matches!(trials.phase, Phase::Resting { .. }) && trials.pieces.len() <= 1);
        trials.dropped.split_off(1)
    }

    #[test]
    fn a_pause_for_the_compiler_is_not_measured() {
        let mut trials = Trials::new(2);
        trials.phase = Phase::With { since: 0.0 };
        let ticket = trials.start(1, 10);
        trials.postpone(1);
        trials.clock.0 += Duration::from_secs(25);
        trials.finish(ticket);
        assert!(trials.admits(1, false) && trials.phase == Phase::Warming);
    }

    #[test]
    fn only_a_device_that_lowers_the_total_is_dropped() {
        assert_eq!(dropped_among(&[(10, 50)]), [true]);
        assert_eq!(dropped_among(&[(10, 2)]), [false]);
        assert_eq!(dropped_among(&[(5000, 50)]), [false]);
        assert_eq!(dropped_among(&[(20, 30), (900, 10), (40, 5)]), [true, false, false]);
    }
}
