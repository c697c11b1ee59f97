//! Joins the results of shards into the file that one run would have written.

use super::compatibility::merged_version;
use super::reading::{Record, ResultFile};
use super::record::{JobRecord, RunRecord};
use super::sink::{has_content, resolve};
use super::store::{Output, Store};
use crate::error::{Error, Result};
use crate::message::{Setting, message};
use crate::poly::print::list;
use crate::search::gap;
use crate::search::gap::Gap;
use crate::search::row::{Counts, Status};
use crate::search::summary::Summary;
use num_bigint::BigInt;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::path::{Path, PathBuf};

/// The lines of several sorted files, in order, with one line of each in memory.
struct Merger {
    files: Vec<(ResultFile, Option<Record>)>,
    heap: BinaryHeap<Reverse<(Vec<i64>, BigInt, usize)>>,
}

impl Merger {
    fn open(paths: &[PathBuf], needed: &str) -> Result<Self> {
        let files =
            paths.iter().filter(|path| has_content(path)).map(|path| Ok((ResultFile::open(path, &[needed])?, None)));
        let mut merger = Self { files: files.collect::<Result<_>>()?, heap: BinaryHeap::new() };
        (0..merger.files.len()).try_for_each(|i| merger.advance(i).map(drop))?;
        Ok(merger)
    }

    /// Reads on in file i, and returns its line before.
    fn advance(&mut self, i: usize) -> Result<Option<Record>> {
        let (file, current) = &mut self.files[i];
        let next = file.next_record()?;
        if let Some(record) = &next {
            let p = if file.headings.has("p") { file.headings.prime(record) } else { Ok(BigInt::ZERO) };
            let entry = file.headings.key(record).and_then(|key| Ok((key, p?, i)));
            self.heap.push(Reverse(entry.map_err(|message| file.error(record.line, message))?));
        }
        Ok(std::mem::replace(current, next))
    }

    /// The next line. It `matches` if the named cell holds the word.
    fn next(&mut self, cell: &str, word: &str) -> Result<Option<ShardLine>> {
        let Some(Reverse((key, _, i))) = self.heap.pop() else { return Ok(None) };
        Ok(self.advance(i)?.map(|record| {
            let headings = &self.files[i].0.headings;
            let matches = headings.cell(&record, cell) == word;
            let polynomial = headings.cell(&record, "polynomial").into();
            ShardLine { key, polynomial, text: record.text, matches }
        }))
    }
}

struct ShardLine {
    key: Vec<i64>,
    polynomial: String,
    text: String,
    matches: bool,
}

/// The polynomials of one member that have a hit. With `--factors` there may be several.
#[derive(Default)]
struct MemberHits {
    key: Vec<i64>,
    polynomials: Vec<String>,
}

impl MemberHits {
    fn contains(&self, line: &ShardLine) -> bool {
        self.key == line.key && self.polynomials.contains(&line.polynomial)
    }

    fn add(&mut self, row: ShardLine) {
        if self.key != row.key {
            *self = Self { key: row.key, polynomials: Vec::new() };
        }
        self.polynomials.push(row.polynomial);
    }
}

/// Writes the rows and the members. A member may have rows in several shards, so its status is brought up to date.
/// Returns how many members are hit.
fn write_lines(store: &mut Store, mut rows: Merger, mut members: Merger) -> Result<u64> {
    let unknown = Status::Unknown.word();
    let mut hits = MemberHits::default();
    let mut count = 0;
    let mut member = members.next("status", unknown)?;
    loop {
        let row = rows.next("irreducible", "no")?;
        while let Some(mut line) = member.take_if(|line| row.as_ref().is_none_or(|next| line.key < next.key)) {
            if let Some(at) = line.text.rfind(unknown).filter(|_| line.matches && hits.contains(&line)) {
                line.text.replace_range(at..at + unknown.len(), Status::NotMaximal.word());
            }
            store.members.iter_mut().try_for_each(|sink| sink.write(&format!("{}\n", line.text)))?;
            member = members.next("status", unknown)?;
        }
        let Some(row) = row else { return Ok(count) };
        store.rows.write(&format!("{}\n", row.text))?;
        if !row.matches && !hits.contains(&row) {
            count += 1;
            hits.add(row);
        }
    }
}

fn whole_job(shard: &RunRecord) -> JobRecord {
    let mut job = shard.job.clone();
    job.description.shard = (1, 1);
    job
}

/// The records of the shards, if they are exactly the finished parts of one job.
fn check(paths: &[PathBuf]) -> Result<Vec<RunRecord>> {
    let mut records: Vec<RunRecord> = Vec::new();
    for path in paths {
        let name = path.display();
        let record = RunRecord::load(path)?;
        let absent =
            if path.exists() { "has no run record beside it, so what it covers is unknown" } else { "does not exist" };
        let record = record.ok_or_else(|| Error::input(format!("{name} {absent}")))?;
        let (number, count) = record.job.description.shard;
        if !record.finished {
            return Err(Error::input(format!(
                "{name} (shard {number}/{count}) is unfinished: run its command again to finish it"
            )));
        }
        let is_sibling =
            |first: &RunRecord| first.job.description.shard.1 == count && whole_job(first) == whole_job(&record);
        if records.first().is_some_and(|first| !is_sibling(first)) {
            return Err(Error::input(format!(
                "{name} ({}) and {} ({}) are not shards of one job",
                record.job,
                paths[0].display(),
                records[0].job
            )));
        }
        if let Some(twin) = records.iter().position(|other| other.job.description.shard.0 == number) {
            return Err(Error::input(format!(
                "{} and {name} overlap: both are shard {number}/{count}",
                paths[twin].display()
            )));
        }
        if !record.result.is(path) {
            return Err(Error::failure(message![
                format!("{name} (shard {number}/{count}) is not as its run record says: run its command again with "),
                Setting::Force,
            ]));
        }
        records.push(record);
    }
    let count = records.first().ok_or_else(|| Error::input("there are no files to merge"))?.job.description.shard.1;
    let missing: Vec<String> = (1..=count)
        .filter(|&i| records.iter().all(|record| record.job.description.shard.0 != i))
        .map(|i| format!("{i}/{count}"))
        .collect();
    if missing.is_empty() {
        Ok(records)
    } else {
        Err(Error::input(format!(
            "the job is not complete: shard {} missing",
            list(&missing) + if missing.len() == 1 { " is" } else { " are" }
        )))
    }
}

fn members_file(path: &Path, record: &RunRecord) -> Result<PathBuf> {
    let (name, content) = record
        .members
        .as_ref()
        .ok_or_else(|| Error::input(message![format!("{} was searched without ", path.display()), Setting::Members]))?;
    let members = path.parent().unwrap_or(Path::new("")).join(name);
    if content.is(&members) {
        Ok(members)
    } else {
        Err(Error::failure(format!("{} is missing, or is not as its run record says", members.display())))
    }
}

/// Joins the result files of all shards of a job, and their members files if `output` names one. The format is theirs.
pub fn merge(shards: &[PathBuf], output: &Output) -> Result<Summary> {
    let records = check(shards)?;
    let version = merged_version(shards, &records)?;
    let wanted = shards.iter().zip(&records).filter(|_| output.members.is_some());
    let members_files: Vec<PathBuf> = wanted.map(|(path, record)| members_file(path, record)).collect::<Result<_>>()?;
    for target in output.path.iter().chain(&output.members) {
        if shards.iter().chain(&members_files).any(|shard| resolve(shard).ok() == resolve(target).ok()) {
            return Err(Error::input(format!(
                "{} is one of the shards: choose another name for the merged file",
                target.display()
            )));
        }
    }
    let job = whole_job(&records[0]);
    let mut store = Store::open(output, job, (&records[0].route, records[0].axis), &|_| ())?;
    if store.record.done == records[0].done {
        // All rows are there already, though a crash may have come before the rename.
        return if store.record.finished { Ok(()) } else { store.finish() }.map(|()| store.record.summary());
    }
    if !store.rows.is_empty() {
        return Err(Error::input(
            "the output holds an unfinished search of this job: finish or remove it, or choose another name",
        ));
    }
    let mut counts = Counts::default();
    records.iter().for_each(|record| counts.add(&record.counts));
    let is_of_members = records[0].job.description.of_members;
    let rows = Merger::open(shards, if is_of_members { "status" } else { "p" })?;
    let members = Merger::open(&members_files, "status")?;
    store.write_headers()?;
    let members_hit = write_lines(&mut store, rows, members)?;
    if !is_of_members {
        counts.not_maximal = members_hit;
    }
    // Several shards may have given up on one member.
    let mut gaps: Vec<Gap> = records.iter().flat_map(|record| record.not_covered.clone()).collect();
    let listed = gaps.len();
    gaps.sort();
    gaps.dedup();
    counts.gaps -= (listed - gaps.len()) as u64;
    gap::keep(&mut store.record.not_covered, &gaps);
    store.record.counts = counts;
    store.record.version = version;
    store.record.negated = records.iter().any(|record| record.negated);
    store.record.runs = records.iter().flat_map(|record| record.runs.clone()).collect();
    store.record.done = records[0].done.clone();
    store.finish()?;
    Ok(store.record.summary())
}
