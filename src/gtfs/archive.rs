//! A feed's files, in a zip or a folder.

use std::{
    fmt,
    fs::{self, File},
    io::{self, BufReader, Cursor, Read, Seek},
    path::{Path, PathBuf},
};

use zip::ZipArchive;

use super::mended::{Flaw, Mended};
use crate::{
    error::{Error, Result},
    files::{Column, Row, Table},
    progress::Progress,
};

const LARGEST_FILE: u64 = 16 << 30;
/// Timetables pack to about a tenth. A large file that packs far better than that is no timetable.
const BEST_PACKING: u64 = 300;
const SMALL_FILE: u64 = 64 << 20;
pub const STOPS: &str = "stops.txt";
const REQUIRED: [&str; 3] = [STOPS, "trips.txt", "stop_times.txt"];

/// Where a feed comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    Path(PathBuf),
    /// A zip inside the program.
    BuiltIn {
        name: &'static str,
        zip: &'static [u8],
    },
}

impl Source {
    /// A short name for titles.
    pub fn name(&self) -> String {
        match self {
            Self::Path(path) => path.file_stem().unwrap_or(path.as_os_str()).to_string_lossy().into_owned(),
            Self::BuiltIn { name, .. } => (*name).to_owned(),
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) => path.display().fmt(f),
            Self::BuiltIn { name, .. } => f.write_str(name),
        }
    }
}

pub trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

pub enum Store {
    Folder(PathBuf),
    Zip(ZipArchive<Box<dyn Seekable>>),
}

pub struct Archive {
    label: String,
    pub store: Store,
    /// Every file's path, with `/` between folders. In a zip, in the zip's order.
    pub paths: Vec<String>,
    /// The folder that holds the feed: empty, or ending in `/`.
    root: String,
    hasher: blake3::Hasher,
    progress: Progress,
}

/// Hidden folders are left out.
pub fn files_below(folder: &Path, prefix: &str, depth: u32, paths: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.path().is_file() {
            paths.push(path);
        } else if depth > 0 && entry.file_type()?.is_dir() && !entry.file_name().as_encoded_bytes().starts_with(b".") {
            // An unreadable side folder holds no feed that could be opened.
            files_below(&entry.path(), &format!("{path}/"), depth - 1, paths).ok();
        }
    }
    Ok(())
}

fn open_zip(source: &Source, mut bytes: Box<dyn Seekable>) -> Result<(Store, Vec<String>)> {
    let mut magic = [0; 2];
    let is_zip = bytes.read_exact(&mut magic).is_ok() && &magic == b"PK";
    let zip = ZipArchive::new(bytes).map_err(|error| {
        if is_zip {
            Error::file(source, format_args!("the zip is truncated or damaged ({error})"))
        } else {
            Error::file(source, "not a GTFS feed: it is neither a zip nor a folder")
        }
    })?;
    let paths = zip.file_names_raw().map(|name| crate::files::decode(name).replace('\\', "/")).collect();
    Ok((Store::Zip(zip), paths))
}

/// The shallowest folder with a `stops.txt`.
fn find_root(source: &Source, paths: &[String]) -> Result<String> {
    let mut roots: Vec<&str> = paths
        .iter()
        .filter(|path| !path.contains("__MACOSX"))
        .map(|path| path.split_at(path.rfind('/').map_or(0, |slash| slash + 1)))
        .filter_map(|(root, name)| name.eq_ignore_ascii_case("stops.txt").then_some(root))
        .collect();
    let depth = |root: &str| root.matches('/').count();
    roots.sort_by_key(|root| depth(root));
    match roots[..] {
        [a, b, ..] if depth(a) == depth(b) => {
            Err(Error::file(source, format_args!("it holds several feeds ({a} and {b}); open one of them")))
        }
        [root, ..] => Ok(root.to_owned()),
        [] => Err(Error::file(source, "not a GTFS feed: stops.txt is missing")),
    }
}

impl Archive {
    pub fn open(source: &Source, progress: &Progress) -> Result<Self> {
        let (store, paths) = match source {
            Source::BuiltIn { zip, .. } => open_zip(source, Box::new(Cursor::new(*zip)))?,
            Source::Path(path) if path.is_dir() => {
                let mut paths = Vec::new();
                files_below(path, "", 2, &mut paths).map_err(|error| Error::io(path, &error))?;
                paths.sort();
                (Store::Folder(path.clone()), paths)
            }
            Source::Path(path) => {
                let file = File::open(path).map_err(|error| Error::io(path, &error))?;
                open_zip(source, Box::new(BufReader::new(file)))?
            }
        };
        let root = find_root(source, &paths)?;
        let archive = Self {
            label: source.to_string(),
            store,
            paths,
            root,
            hasher: blake3::Hasher::new(),
            progress: progress.clone(),
        };
        match REQUIRED.into_iter().find(|name| archive.find(name).is_none()) {
            Some(name) => Err(Error::file(source, format_args!("not a GTFS feed: {name} is missing"))),
            None => Ok(archive),
        }
    }

    /// The place of a GTFS file in [`Self::paths`].
    pub fn find(&self, name: &str) -> Option<usize> {
        self.paths
            .iter()
            .position(|path| path.strip_prefix(&self.root).is_some_and(|rest| rest.eq_ignore_ascii_case(name)))
    }

    pub fn label(&self, name: &str) -> String {
        format!("{}: {name}", self.label)
    }

    pub fn hash(&self) -> String {
        self.hasher.finalize().to_hex().to_string()
    }

    /// Streams the file at a place in [`Self::paths`].
    pub fn stream(&mut self, index: usize) -> Result<impl Read + '_> {
        let label = self.label(&self.paths[index]);
        let (size, packed, bytes): (u64, u64, Box<dyn Read>) = match &mut self.store {
            Store::Folder(folder) => {
                let file = File::open(folder.join(&self.paths[index])).map_err(|error| Error::file(&label, error))?;
                let size = file.metadata().map_err(|error| Error::file(&label, error))?.len();
                (size, size, Box::new(file))
            }
            Store::Zip(zip) => {
                let file = zip
                    .by_index(index)
                    .map_err(|error| Error::file(&label, format_args!("cannot be unpacked ({error})")))?;
                (file.size(), file.compressed_size(), Box::new(file))
            }
        };
        if size > LARGEST_FILE {
            return Err(Error::file(label, "its unpacked size is past the limit of 16 GiB"));
        }
        if size > SMALL_FILE && size / BEST_PACKING > packed {
            return Err(Error::file(
                label,
                format_args!("its unpacked size is past the limit of {BEST_PACKING} times its packed size"),
            ));
        }
        self.progress.begin(format!("Reading {}", &self.paths[index]), size);
        Ok(Metered { bytes, left: size, hasher: &mut self.hasher, progress: &self.progress })
    }

    /// Calls `visit` for each row of a file, if the feed has it. The first `required` of the
    /// `columns` must exist.
    pub fn rows<const N: usize>(
        &mut self,
        name: &str,
        (columns, required): ([&str; N], usize),
        mended: &mut Mended,
        mut visit: impl FnMut(&Row<'_>, [Column; N], &mut Mended) -> Result<()>,
    ) -> Result<()> {
        let Some(index) = self.find(name) else { return Ok(()) };
        let (label, progress) = (self.label(name), self.progress.clone());
        let read = || {
            let mut table = Table::new(label, self.stream(index)?, &columns[..required])?;
            let columns = table.columns(columns);
            while let Some(row) = table.next_row()? {
                // A stop's id is still needed, or all its trips would go with it.
                let is_stop = name == STOPS;
                if row.overflows() || is_stop && row.may_be_shifted() {
                    mended.note(Flaw::Overflow, name, row.line, "");
                    if !is_stop {
                        continue;
                    }
                }
                visit(&row, columns, mended)?;
            }
            if let Some(line) = table.first_legacy_line() {
                mended.note(Flaw::LegacyEncoding, name, line, "");
            }
            Ok(())
        };
        let outcome = { read }();
        progress.check().and(outcome)
    }
}

/// Hashes what is read, reports progress, and holds a file to its declared size.
struct Metered<'a> {
    bytes: Box<dyn Read + 'a>,
    left: u64,
    hasher: &'a mut blake3::Hasher,
    progress: &'a Progress,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count =
            self.bytes.read(buffer).map_err(|error| io::Error::other(format!("the file is damaged ({error})")))?;
        self.left = self
            .left
            .checked_sub(count as u64)
            .ok_or_else(|| io::Error::other("the file is larger than its declared size"))?;
        self.hasher.update(&buffer[..count]);
        self.progress.advance(count as u64).map_err(io::Error::other)?;
        Ok(count)
    }
}
