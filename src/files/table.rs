//! The one CSV reader, for feeds and for users' own files.

use std::{
    borrow::Cow,
    cell::Cell,
    fs::File,
    io::{Chain, Cursor, Read},
    path::Path,
};

use csv::ByteRecord;

use super::{encoding::Encoding, text::Lines};
use crate::error::{Error, Result, quoted};

/// The header is looked for in this many bytes, below any title.
const PREAMBLE: u64 = 1 << 16;
const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// A column that the file may lack; it then reads as blank.
#[derive(Clone, Copy, Debug)]
pub struct Column(pub Option<usize>);

/// Streams the rows of a table, whatever its encoding, delimiter and line ends.
pub struct Table<'a> {
    file: String,
    reader: csv::Reader<Chain<Cursor<Vec<u8>>, Lines<'a>>>,
    header: Header,
    /// The header's width, or more if most rows end in spare delimiters.
    usual_width: usize,
    record: ByteRecord,
    legacy: Legacy,
}

/// The text of a table that is not UTF-8.
struct Legacy {
    encoding: Encoding,
    /// See [`Encoding::covers`].
    is_throughout: bool,
    first_line: Cell<Option<u64>>,
}

#[derive(Default)]
struct Header {
    names: Vec<String>,
    delimiter: u8,
    line: u64,
    /// Where the rows begin, in bytes.
    end: usize,
}

fn trimmed(text: &str) -> &str {
    let bare = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}'));
    // After padding, the CSV reader takes quotes for part of the value.
    if text.starts_with(' ') {
        bare.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(bare)
    } else {
        bare
    }
}

fn reader_builder(delimiter: u8) -> csv::ReaderBuilder {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    builder
}

/// `" Stop ID "` as `stop_id`.
fn column_names(line: &[u8], delimiter: u8) -> Vec<String> {
    let record = reader_builder(delimiter).from_reader(line).into_byte_records().flatten().next().unwrap_or_default();
    record
        .iter()
        .map(|name| {
            trimmed(&Encoding::WESTERN.decode_if_legacy(name)).trim_matches('"').to_lowercase().replace([' ', '-'], "_")
        })
        .collect()
}

/// The first line that names every required column. `Ok(None)` for a blank file.
fn find_header(file: &str, start: &[u8], required: &[&str]) -> Result<Option<Header>> {
    let lacking = |header: &Header| -> Vec<&str> {
        let has = |name: &str| header.names.iter().any(|known| known == name);
        let missing = required.iter().filter(|names| !names.split('|').any(has));
        missing.filter_map(|names| names.split('|').next()).collect()
    };
    let mut nearest: Option<Header> = None;
    let mut end = 0;
    let numbered = (1..).zip(start.split_inclusive(|&byte| byte == b'\n'));
    let lines = numbered.map(|(line, text)| {
        end += text.len();
        (line, text, end)
    });
    for (line, text, end) in lines.filter(|(_, text, _)| !text.trim_ascii().is_empty()).take(30) {
        for delimiter in DELIMITERS {
            let header = Header { names: column_names(text, delimiter), delimiter, line, end };
            if lacking(&header).is_empty() {
                return Ok(Some(header));
            }
            if nearest.as_ref().is_none_or(|best| lacking(&header).len() < lacking(best).len()) {
                nearest = Some(header);
            }
        }
    }
    nearest.map_or(Ok(None), |header| {
        let cause = format!(
            "the header lacks the column {}; it has {}",
            lacking(&header).join(" and "),
            quoted(&header.names.join(","))
        );
        Err(Error::line(file, header.line, cause))
    })
}

impl<'a> Table<'a> {
    /// A blank file is a table without rows. Without an `encoding`, it is guessed. A required column
    /// may have several names, as in `lon|lng`.
    pub fn new(file: String, source: impl Read + 'a, required: &[&str], encoding: Option<Encoding>) -> Result<Self> {
        let mut lines = Lines::new(source).map_err(|error| Error::file(&file, error))?;
        let mut start = Vec::new();
        lines.by_ref().take(PREAMBLE).read_to_end(&mut start).map_err(|error| Error::file(&file, error))?;
        if start.starts_with(b"PK\x03\x04") {
            return Err(Error::file(&file, "this is a workbook or an archive; save it as CSV"));
        }
        let header = find_header(&file, &start, required)?.unwrap_or(Header { delimiter: b',', ..Header::default() });
        if let Some(name) =
            required.iter().find(|&&name| header.names.iter().filter(|&known| known == name).count() > 1)
        {
            return Err(Error::line(&file, header.line, format_args!("the header has the column {name} twice")));
        }
        let sample =
            reader_builder(header.delimiter).from_reader(&start[header.end..]).into_byte_records().flatten().take(200);
        let mut widths: Vec<usize> = sample.map(|record| record.len()).collect();
        widths.sort_unstable();
        let usual_width = widths.get(widths.len().saturating_sub(1) / 2).copied().unwrap_or(0).max(header.names.len());
        let encoding = encoding.or_else(|| Encoding::detect(&start, None)).unwrap_or(Encoding::WESTERN);
        let legacy = Legacy { encoding, is_throughout: encoding.covers(&start), first_line: Cell::new(None) };
        let rows = Cursor::new(start.split_off(header.end)).chain(lines);
        let reader = reader_builder(header.delimiter).from_reader(rows);
        Ok(Self { file, reader, header, usual_width, record: ByteRecord::new(), legacy })
    }

    /// Opens a user's file, which must not be blank.
    pub fn open(path: &Path, required: &[&str], encoding: Option<Encoding>) -> Result<Self> {
        let source = File::open(path).map_err(|error| Error::io(path, &error))?;
        let table = Self::new(path.display().to_string(), source, required, encoding)?;
        if table.header.names.is_empty() {
            return Err(Error::file(
                path.display(),
                format_args!(
                    "the file is empty; it needs the columns {}",
                    required.iter().filter_map(|names| names.split('|').next()).collect::<Vec<_>>().join(",")
                ),
            ));
        }
        Ok(table)
    }

    pub fn columns<const N: usize>(&self, names: [&str; N]) -> [Column; N] {
        names.map(|name| Column(self.header.names.iter().position(|known| known == name)))
    }

    pub fn width(&self) -> usize {
        self.header.names.len()
    }

    pub fn delimiter(&self) -> u8 {
        self.header.delimiter
    }

    pub fn header_line(&self) -> u64 {
        self.header.line
    }

    /// The first line read so far that was not UTF-8.
    pub fn first_legacy_line(&self) -> Option<u64> {
        self.legacy.first_line.get()
    }

    /// The next row that is not blank.
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>> {
        loop {
            let before = self.header.line + self.reader.position().line();
            let more = self
                .reader
                .read_byte_record(&mut self.record)
                .map_err(|error| Error::line(&self.file, before, error))?;
            self.reader.get_mut().get_mut().1.unfinished = 0;
            if !more {
                return Ok(None);
            }
            let after = self.header.line + self.reader.position().line();
            let line = if after == before + 1 { before } else { self.start_of_tall_row(before, after)? };
            if self.record.as_slice().iter().any(|&byte| byte > b' ') {
                let text = std::str::from_utf8(self.record.as_slice())
                    .ok()
                    .filter(|text| !self.legacy.is_throughout || text.is_ascii());
                let (file, record, legacy) = (&self.file, &self.record, &self.legacy);
                return Ok(Some(Row {
                    file,
                    record,
                    text,
                    line,
                    width: self.header.names.len(),
                    usual_width: self.usual_width,
                    legacy,
                }));
            }
        }
    }

    /// A row took several lines: blank ones came before it, or a quoted value holds line breaks.
    /// A value that holds a whole row's delimiters as well has swallowed its neighbours.
    fn start_of_tall_row(&self, before: u64, after: u64) -> Result<u64> {
        let count = |value: &[u8], wanted: u8| value.split(|&byte| byte == wanted).count() - 1;
        let breaks = count(self.record.as_slice(), b'\n') as u64;
        let line = after.saturating_sub(breaks + 1).max(before);
        let runs_to_the_end = self.reader.is_done() && breaks > 0;
        let swallows =
            |value: &[u8]| value.contains(&b'\n') && count(value, self.header.delimiter) + 1 >= self.width().max(2);
        if runs_to_the_end || self.record.iter().any(swallows) {
            return Err(Error::line(&self.file, line, "a quote opens here and is not closed"));
        }
        Ok(line)
    }
}

pub struct Row<'a> {
    file: &'a str,
    record: &'a ByteRecord,
    /// All values end to end, if they are UTF-8.
    text: Option<&'a str>,
    pub line: u64,
    width: usize,
    usual_width: usize,
    legacy: &'a Legacy,
}

impl<'a> Row<'a> {
    /// The trimmed value; blank where the row is short or the column is absent.
    #[inline]
    pub fn get(&self, column: Column) -> Cow<'a, str> {
        let Some(range) = column.0.and_then(|index| self.record.range(index)) else { return Cow::Borrowed("") };
        let value = self.text.and_then(|text| text.get(range.clone()));
        let Legacy { encoding, is_throughout, first_line } = self.legacy;
        let decode = |bytes| if *is_throughout { encoding.decode(bytes) } else { encoding.decode_if_legacy(bytes) };
        match value.map_or_else(|| decode(&self.record.as_slice()[range]), Cow::Borrowed) {
            Cow::Borrowed(value) => Cow::Borrowed(trimmed(value)),
            Cow::Owned(value) => {
                first_line.set(first_line.get().or(Some(self.line)));
                Cow::Owned(trimmed(&value).to_owned())
            }
        }
    }

    /// More values than columns: an unquoted delimiter has shifted some, so none can be trusted.
    pub fn overflows(&self) -> bool {
        self.record.len() > self.width
            && self.record.iter().skip(self.width).any(|value| !value.trim_ascii().is_empty())
    }

    /// Like [`Self::overflows`], but also where the shift has pushed only a blank off the end.
    /// For tables in which free text stands before numbers.
    pub fn may_be_shifted(&self) -> bool {
        self.record.len() > self.usual_width || self.overflows()
    }

    /// For users' own files, in which no row is skipped.
    pub fn refuse_if_shifted(&self) -> Result<()> {
        if self.may_be_shifted() {
            return Err(
                self.error("the row has more values than the header has columns; quote values that hold the delimiter")
            );
        }
        Ok(())
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::line(self.file, self.line, cause)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> Result<Vec<(u64, String, String)>> {
        let mut table = Table::new("t.csv".into(), bytes, &["id", "stop_name"], None)?;
        let [id, name] = table.columns(["id", "stop_name"]);
        let mut rows = Vec::new();
        while let Some(row) = table.next_row()? {
            rows.push((row.line, row.get(id).into_owned(), row.get(name).into_owned()));
        }
        Ok(rows)
    }

    #[test]
    fn every_dialect_reads_like_its_clean_twin() {
        let clean = "id,stop_name\n1,Köln\n2,\n";
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let twins = [
            format!("\u{feff}{clean}").into_bytes(),
            utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
            utf16(clean, u16::to_be_bytes),
            b"id,stop_name\r\n1,K\xf6ln\r\n2".to_vec(),
            " ID ; Stop Name\r1; \"Köln\" \r2;\r;\r".into(),
            "stop_name\tid\n\"Köln\"\t1\n\t2\n\n".into(),
        ];
        for twin in twins {
            assert_eq!(read(&twin).unwrap(), read(clean.as_bytes()).unwrap());
        }
    }

    #[test]
    fn lines_are_counted_past_titles_blanks_and_breaks() {
        let rows = read(b"My stops, 2026\r\n\r\nid,stop_name\r\n\r\n1,\"a\r\nb\"\r\n\r\n2,c").unwrap();
        assert_eq!(rows.iter().map(|row| row.0).collect::<Vec<_>>(), [5, 8]);
    }

    #[test]
    fn broken_files_name_the_line_and_the_cause() {
        let message = |bytes: &[u8]| read(bytes).unwrap_err().to_string();
        assert!(message(b"id,name\n").starts_with("t.csv, line 1: the header lacks the column stop_name"));
        assert_eq!(message(b"id,stop_name\n1,a\n2,\"b\n3,c\n"), "t.csv, line 3: a quote opens here and is not closed");
        assert!(
            message(&[b"id,stop_name\n1,".as_slice(), &vec![b'x'; 2 << 20]].concat())
                .contains("line 2: the line is longer")
        );
    }
}
