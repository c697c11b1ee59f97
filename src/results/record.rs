//! The run record `FILE.run.json`, which is also the checkpoint of an unfinished search.

use super::checkpoint::Done;
use super::rows::{Format, Table};
use crate::error::{Error, Result};
use crate::poly::print::list;
use crate::search::columns::Column;
use crate::search::description::{Description, Subject};
use crate::search::gap::Gap;
use crate::search::members::columns::MemberColumn;
use crate::search::row::Counts;
use crate::search::summary::Summary;
use crate::text::hex;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

const FORMAT: &str = "dedekind-run";

/// Also covers the columns of the result file, and the way in which shards share a job.
pub const VERSION: u64 = 3;

/// Everything that decides the bytes of the output.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct JobRecord {
    #[serde(flatten)]
    pub description: Description,
    pub format: Format,
}

impl std::fmt::Display for JobRecord {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.description.fmt(out)
    }
}

/// The first bytes of a file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Content {
    pub bytes: u64,
    pub sha256: String,
}

/// One stretch of work by one process.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sitting {
    pub version: String,
    pub device: String,
    pub started: String,
    pub milliseconds: u64,
}

impl Sitting {
    pub fn begin(device: String) -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION").into(),
            device,
            started: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
            milliseconds: 0,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RunRecord {
    #[serde(skip)]
    pub version: u64,
    pub finished: bool,
    pub job: JobRecord,
    pub route: String,
    /// The parameter that is sieved, by its place from 0; `None` for a walk by member. Shards must agree on it.
    #[serde(default)]
    pub axis: Option<usize>,
    /// Whether members with leading coefficient -1 were sieved or examined, as their negatives.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub negated: bool,
    pub counts: Counts,
    #[serde(default)]
    pub not_covered: Vec<Gap>,
    pub result: Content,
    /// The `--members` file, by its path from the folder of the result.
    pub members: Option<(PathBuf, Content)>,
    pub runs: Vec<Sitting>,
    /// The last field of the file. It can be large, so it is never held as a JSON value.
    #[serde(skip)]
    pub done: Done,
}

/// A record as it is stored. The checksum is that of this without it, as compact JSON.
#[derive(Serialize, Deserialize)]
struct Stored<D> {
    #[serde(flatten)]
    fields: Map<String, Value>,
    done: D,
    #[serde(skip_serializing)]
    checksum: Option<String>,
}

/// What every version of the format begins with.
#[derive(Deserialize)]
struct Heading {
    format: Value,
    version: Value,
}

/// The path with more text at its end.
pub fn beside(path: &Path, ending: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

/// Hashes the first `limit` bytes of a file, or all of it. Returns the hash and how many bytes there were.
pub fn hash_file(path: &Path, limit: Option<u64>) -> std::io::Result<(Sha256, u64)> {
    use std::io::{BufRead, Read};
    let mut reader =
        std::io::BufReader::with_capacity(1 << 16, std::fs::File::open(path)?.take(limit.unwrap_or(u64::MAX)));
    let mut hash = Sha256::new();
    let mut total = 0;
    while let bytes @ [_, ..] = reader.fill_buf()? {
        hash.update(bytes);
        let length = bytes.len();
        reader.consume(length);
        total += length as u64;
    }
    Ok((hash, total))
}

impl Content {
    /// Whether the file is exactly this.
    pub fn is(&self, path: &Path) -> bool {
        path.metadata().is_ok_and(|metadata| metadata.len() == self.bytes) && self.begins(path).is_some()
    }

    /// The state of the hash after these bytes, if the file begins with them.
    pub fn begins(&self, path: &Path) -> Option<Sha256> {
        let (hash, bytes) =
            if self.bytes == 0 { (Sha256::new(), 0) } else { hash_file(path, Some(self.bytes)).ok()? };
        (bytes == self.bytes && hex(hash.clone()) == self.sha256).then_some(hash)
    }
}

impl<D: Serialize> Stored<D> {
    fn digest(&self) -> serde_json::Result<String> {
        serde_json::to_vec(self).map(|text| hex(Sha256::new_with_prefix(text)))
    }

    /// A line for each field keeps a long list of candidates short.
    fn write(&self, file: &std::fs::File) -> std::io::Result<()> {
        let mut out = std::io::BufWriter::new(file);
        writeln!(out, "{{")?;
        self.fields.iter().try_for_each(|(key, field)| writeln!(out, "  \"{key}\": {field},"))?;
        write!(out, "  \"done\": ")?;
        serde_json::to_writer(&mut out, &self.done)?;
        writeln!(out, ",\n  \"checksum\": \"{}\"\n}}", self.digest()?)?;
        out.flush()
    }
}

impl RunRecord {
    pub const ENDING: &'static str = ".run.json";
    pub const PREVIOUS: &'static str = ".run.json.prev";

    /// The record beside a result file, if there is one.
    pub fn load(result: &Path) -> Result<Option<Self>> {
        Self::read(&beside(result, Self::ENDING))
    }

    /// A damaged record is a failure. One from a later release is bad input, so that nothing falls back past it.
    pub fn read(path: &Path) -> Result<Option<Self>> {
        let bytes = match std::fs::read(path) {
            Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => return Ok(None),
            other => other.map_err(|cause| Error::file("read", path, &cause))?,
        };
        let damaged = |why: &str| Error::failure(format!("the run record {} is damaged ({why})", path.display()));
        let text = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes);
        let heading: Heading =
            serde_json::from_slice(text).map_err(|_| damaged("it is not JSON, or has no version"))?;
        if let Some(version) = heading.version.as_u64().filter(|&version| heading.format == FORMAT && version > VERSION)
        {
            return Err(Error::input(format!(
                "{} has format version {version}, and this release reads up to {VERSION}: upgrade dedekind",
                path.display()
            )));
        }
        let stored: Stored<Done> = serde_json::from_slice(text).map_err(|cause| damaged(&cause.to_string()))?;
        if stored.checksum.is_none() || stored.checksum != stored.digest().ok() {
            return Err(damaged("its checksum does not match"));
        }
        let record: Self = serde_json::from_value(stored.fields.into()).map_err(|cause| damaged(&cause.to_string()))?;
        let version = heading.version.as_u64().ok_or_else(|| damaged("its version is no number"))?;
        Ok(Some(Self { version, done: stored.done, ..record }.migrated()))
    }

    pub fn table(&self) -> Table {
        let Description { subject, columns: names, of_members, .. } = &self.job.description;
        let columns = Column::all_that(|column| names.iter().any(|name| name == column.heading()));
        Table {
            keys: self.job.description.keys(),
            has_labels: matches!(subject, Subject::List { .. }),
            columns,
            member_columns: of_members
                .then(|| names.iter().filter_map(|name| MemberColumn::with_heading(name)).collect()),
            format: self.job.format,
            guards_polynomials: self.guards_polynomials(),
        }
    }

    pub fn summary(&self) -> Summary {
        let devices: std::collections::BTreeSet<&str> = self.runs.iter().map(|run| run.device.as_str()).collect();
        let elapsed = Duration::from_millis(self.runs.iter().map(|run| run.milliseconds).sum());
        let description = self.job.description.clone();
        let gaps = self.not_covered.clone();
        let summary = Summary::new(description, self.route.clone(), self.counts.clone(), gaps, list(devices), elapsed);
        summary.with_omission(self.omission())
    }

    /// Writes, syncs and renames, so that a crash leaves this record or the one before it, which is kept.
    pub fn save(&self, result: &Path) -> Result<()> {
        let path = beside(result, Self::ENDING);
        let temporary = beside(result, ".run.json.tmp");
        let Value::Object(own) =
            serde_json::to_value(self).map_err(|cause| Error::input(format!("cannot record the run: {cause}")))?
        else {
            unreachable!("a struct becomes an object")
        };
        let heading = [("format".into(), FORMAT.into()), ("version".into(), self.version.into())];
        let stored = Stored { fields: heading.into_iter().chain(own).collect(), done: &self.done, checksum: None };
        let replace = || {
            let file = std::fs::File::create(&temporary)?;
            stored.write(&file)?;
            file.sync_all()?;
            if path.exists() {
                std::fs::rename(&path, beside(result, Self::PREVIOUS))?;
            }
            std::fs::rename(&temporary, &path)
        };
        replace().map_err(|cause| {
            let _ = std::fs::remove_file(&temporary);
            Error::file("write", &path, &cause)
        })?;
        sync_folder(&path);
        Ok(())
    }
}

/// Makes a rename durable, on the systems where a folder can be synced.
pub fn sync_folder(path: &Path) {
    let _ = path.parent().map(|folder| std::fs::File::open(folder).and_then(|folder| folder.sync_all()));
}
