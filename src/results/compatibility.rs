//! All that is needed for the run records of earlier releases. A run is finished with the meaning that it began with.
//!
//! | Version | Differs from the next in that |
//! | --- | --- |
//! | 1 | It does not name the sieved parameter. That follows from the job, and then it is a record of version 2 |
//! | 2 | A member with leading coefficient -1 is not monic, and a polynomial with a minus in front gets an apostrophe |

use super::record::RunRecord;
use crate::error::{Error, Result};
use crate::route::kind::RouteKind;
use crate::route::prime_sieve;
use crate::search::job::Job;
use std::path::PathBuf;

const LAST_WITHOUT_NEGATION: u64 = 2;

/// Version 1 sieved no parameter that had more combinations of others after it.
const LARGEST_STRIDE_IN_VERSION_1: u64 = 4096;

const NOT_NEGATED: &str = "any members with leading coefficient -1, which the release that began this run counted as \
                           not monic; a search under a new name takes them";

impl RunRecord {
    /// A record as it was read, in the latest version that means the same.
    pub(super) fn migrated(self) -> Self {
        if self.version > 1 { self } else { Self { version: 2, axis: self.axis_in_version_1(), ..self } }
    }

    /// The longest parameter that has a basic sieve, and the last of equally long ones.
    fn axis_in_version_1(&self) -> Option<usize> {
        if matches!(RouteKind::named(&self.route), Some(RouteKind::DenseDiscriminants | RouteKind::ValueSieve)) {
            return None;
        }
        let job = self.job.description.job().filter(|job| job.primes.listed().is_some())?.without_negation();
        let problem = job.problem(&|_| ()).ok()?;
        let (_, grid) = problem.family?;
        let is_sieved = |&axis: &usize| {
            grid.stride(axis) <= LARGEST_STRIDE_IN_VERSION_1 && prime_sieve::has_basic_sieve(&problem, axis)
        };
        (0..grid.dimension()).filter(is_sieved).max_by_key(|&axis| grid.length(axis))
    }

    fn negates(&self) -> bool {
        self.version > LAST_WITHOUT_NEGATION
    }

    /// Today's job as this record's release understood it, if that differs.
    pub(super) fn former_job(&self, job: &Job) -> Option<Job> {
        (!self.negates()).then(|| job.clone().without_negation())
    }

    /// Whether a polynomial is guarded from spreadsheets as a label is.
    pub(super) fn guards_polynomials(&self) -> bool {
        !self.negates()
    }

    /// What this run may lack that a new one would cover.
    pub(super) fn omission(&self) -> Option<&'static str> {
        (!self.negates() && self.counts.not_monic > 0).then_some(NOT_NEGATED)
    }
}

/// The version of the merge of some shards, unless they are of releases that disagree on this job.
pub fn merged_version(paths: &[PathBuf], records: &[RunRecord]) -> Result<u64> {
    let refuse = |difference: String| {
        Err(Error::input(format!(
            "{difference}, as they were begun by different releases: search the older shards again under new names"
        )))
    };
    if let Some(other) = records.iter().position(|record| record.axis != records[0].axis) {
        return refuse(format!(
            "{} and {} share out their job in different ways",
            paths[other].display(),
            paths[0].display()
        ));
    }
    if let Some(older) = records.iter().position(|record| !record.negates())
        && records.iter().any(|record| record.negated)
    {
        return refuse(format!(
            "{} leaves out the members with leading coefficient -1, and other shards search them",
            paths[older].display()
        ));
    }
    Ok(records.iter().map(|record| record.version).fold(super::record::VERSION, u64::min))
}
