//! The cells of a CSV file or a workbook, as text.

use std::{fs, path::Path};

use calamine::{Data, Reader};

use crate::{
    error::{Error, Result, quoted},
    files::{Encoding, decode_file_as, has_extension, unprotect},
    timetable::{DAY, Time},
};

pub const WORKBOOKS: [&str; 4] = ["xlsx", "xlsm", "xls", "ods"];
const LARGEST_FILE: u64 = 256 << 20;
/// In the order in which a tie is settled. Names often hold commas, and a bar marks a train that passes.
const DELIMITERS: [u8; 4] = [b'\t', b';', b',', b'|'];

pub struct Row {
    /// From one.
    pub line: u64,
    /// Trimmed, and with single spaces.
    pub cells: Vec<String>,
}

impl Row {
    fn new<'a>(line: u64, cells: impl Iterator<Item = std::borrow::Cow<'a, str>>) -> Self {
        let tidy = |cell: &str| {
            unprotect(cell.trim())
                .replace(['\u{200b}', '\u{feff}', '\u{1a}'], "")
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
        };
        Self { line, cells: cells.map(|cell| tidy(&cell)).collect() }
    }

    pub fn get(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// Without its blank rows.
pub struct Sheet {
    /// The file, and the sheet within it.
    pub label: String,
    pub name: Option<String>,
    pub rows: Vec<Row>,
}

/// A cell, for messages about it.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub sheet: &'a Sheet,
    pub row: &'a Row,
    pub column: usize,
}

impl<'a> Cell<'a> {
    pub fn text(self) -> &'a str {
        self.row.get(self.column)
    }

    /// `C5`.
    fn name(self) -> String {
        let places = std::iter::successors(Some(self.column), |column| (column / 26).checked_sub(1));
        let letters: Vec<char> = places.map(|column| char::from(b'A' + (column % 26) as u8)).collect();
        format!("{}{}", letters.iter().rev().collect::<String>(), self.row.line)
    }

    /// `cause` goes on from `cell C5 is "6.7x", `.
    pub fn error(self, cause: impl std::fmt::Display) -> Error {
        let content = if self.text().is_empty() { "blank".to_owned() } else { quoted(self.text()) };
        Error::line(&self.sheet.label, self.row.line, format_args!("cell {} is {content}, {cause}", self.name()))
    }
}

fn read_csv(path: &Path, encoding: Option<Encoding>, warnings: &mut Vec<String>) -> Result<Sheet> {
    let label = path.display().to_string();
    let (text, legacy) = decode_file_as(&fs::read(path).map_err(|error| Error::io(path, &error))?, encoding);
    warnings.extend(legacy.map(|encoding| {
        format!("{label} is not in UTF-8, and was read as {encoding}; if names look wrong, set --encoding")
    }));
    let reader = |delimiter| {
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes())
    };
    let split_rows = |&delimiter: &u8| {
        reader(delimiter).into_records().flatten().take(200).filter(|record| record.len() > 1).count()
    };
    let delimiter = DELIMITERS.into_iter().rev().max_by_key(split_rows).unwrap_or(b',');
    let mut rows = Vec::new();
    for record in reader(delimiter).into_records() {
        let record = record.map_err(|error| Error::file(&label, error))?;
        // The reader's position is that of the blank lines before a record.
        let (line, start) = record.position().map_or((0, 0), |position| (position.line(), position.byte() as usize));
        let line = line + text[start..].bytes().take_while(|&byte| byte == b'\n').count() as u64;
        if record.iter().any(|cell| cell.contains('\n') && cell.contains(char::from(delimiter))) {
            return Err(Error::line(&label, line, "a quote opens here and is not closed"));
        }
        rows.push(Row::new(line, record.iter().map(|cell| cell.trim().trim_matches('"').into())));
    }
    Ok(Sheet { label, name: None, rows })
}

fn text_of(cell: &Data) -> String {
    match cell {
        Data::DateTime(time) => {
            // A time past 24:00 is a day or two. More than a week is a date that came with it.
            let days = if time.as_f64() > 7.0 { time.as_f64().fract() } else { time.as_f64() };
            Time((days * f64::from(DAY)).round() as u32).to_string()
        }
        Data::DurationIso(text) => text
            .parse::<jiff::SignedDuration>()
            .map_or_else(|_| text.clone(), |span| Time(span.as_secs_f64().round() as u32).to_string()),
        other => other.to_string(),
    }
}

fn read_workbook(path: &Path) -> Result<Vec<Sheet>> {
    let unreadable =
        |error: calamine::Error| Error::file(path.display(), format_args!("the workbook cannot be read ({error})"));
    let bytes = std::io::Cursor::new(fs::read(path).map_err(|error| Error::io(path, &error))?);
    let mut book = calamine::open_workbook_auto_from_rs(bytes).map_err(unreadable)?;
    let names = book.sheet_names();
    let read = |name: String| {
        let range = book.worksheet_range(&name).map_err(unreadable)?;
        let (top, left) = range.start().unwrap_or_default();
        let row = |(line, cells): (u64, &[Data])| {
            Row::new(
                line,
                std::iter::repeat_n("".into(), left as usize).chain(cells.iter().map(|cell| text_of(cell).into())),
            )
        };
        let rows = (u64::from(top) + 1..).zip(range.rows()).map(row).collect();
        Ok(Sheet { label: format!("{}: sheet {}", path.display(), quoted(&name)), name: Some(name), rows })
    };
    names.into_iter().map(read).collect()
}

pub fn read_sheets(path: &Path, encoding: Option<Encoding>, warnings: &mut Vec<String>) -> Result<Vec<Sheet>> {
    if fs::metadata(path).map_err(|error| Error::io(path, &error))?.len() > LARGEST_FILE {
        return Err(Error::file(path.display(), "it is past the limit of 256 MiB for a typed timetable"));
    }
    let is_workbook = WORKBOOKS.iter().any(|extension| has_extension(path, extension));
    let mut sheets = if is_workbook { read_workbook(path)? } else { vec![read_csv(path, encoding, warnings)?] };
    for sheet in &mut sheets {
        sheet.rows.retain(|row| row.cells.iter().any(|cell| !cell.is_empty()));
    }
    sheets.retain(|sheet| !sheet.rows.is_empty());
    Ok(sheets)
}

/// A heading without case, accents and punctuation: `Train No.` as `trainno`.
pub fn heading(text: &str) -> String {
    deunicode::deunicode(text)
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .map(|letter| letter.to_ascii_lowercase())
        .collect()
}

/// Whether a heading is one of some names with spaces between them.
pub fn is_one_of(text: &str, names: &str) -> bool {
    let text = heading(text);
    names.split(' ').any(|name| name == text)
}
