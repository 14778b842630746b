//! Writes a feed back with some coordinates replaced and every other byte as it was.

use std::{
    collections::BTreeMap,
    io::{self, BufWriter, Read, Seek, Write},
    ops::Range,
    path::Path,
};

use zip::{ZipWriter, write::SimpleFileOptions};

use super::{
    Feed,
    archive::{Archive, STOPS, Store, files_below},
    stops::Stops,
};
use crate::{
    error::{Error, Result},
    files::{Table, utf16_encoding, write_atomically, write_bytes},
    geometry::LatLon,
    gtfs::Mended,
    progress::Progress,
};

/// Where each line begins.
fn line_starts(text: &[u8]) -> Vec<usize> {
    let ends_line = |i: usize| text[i] == b'\n' || text[i] == b'\r' && text.get(i + 1) != Some(&b'\n');
    std::iter::once(0).chain((0..text.len()).filter(|&i| ends_line(i)).map(|i| i + 1)).collect()
}

/// The bytes of each value of the row at `start`, quotes included. The CSV reader does not tell.
fn value_ranges(text: &[u8], start: usize, delimiter: u8) -> Vec<Range<usize>> {
    let (mut ranges, mut from, mut in_quotes) = (Vec::new(), start, false);
    for i in start..=text.len() {
        match text.get(i).copied() {
            Some(b'"') if in_quotes || i == from || text[from] == b'"' && text[i - 1] == b'"' => in_quotes = !in_quotes,
            Some(_) if in_quotes => {}
            Some(byte) if byte == delimiter => {
                ranges.push(from..i);
                from = i + 1;
            }
            None | Some(b'\n' | b'\r') => {
                ranges.push(from..i);
                break;
            }
            Some(_) => {}
        }
    }
    ranges
}

/// `text` is in an encoding that extends ASCII. `edits` are keyed by line.
fn patch_text(label: String, text: &[u8], edits: &BTreeMap<u64, LatLon>) -> Result<Vec<u8>> {
    let mut table = Table::new(label, text, &["stop_id"])?;
    let (delimiter, mut width) = (table.delimiter(), table.width());
    let mut changes: BTreeMap<u64, Vec<(usize, String)>> = BTreeMap::new();
    let names = ["stop_lat", "stop_lon"];
    let columns = table.columns(names);
    let [lat, lon] = [0, 1].map(|i| {
        columns[i].0.unwrap_or_else(|| {
            changes.entry(table.header_line()).or_default().push((width, names[i].to_owned()));
            width += 1;
            width - 1
        })
    });
    let mut decimal_comma = false;
    while let Some(row) = table.next_row()? {
        decimal_comma |= delimiter != b',' && row.get(columns[0]).contains(',');
        if columns.iter().any(|column| column.0.is_none()) {
            // New columns: rows that get no coordinates get blanks, so the table stays rectangular.
            changes.insert(row.line, Vec::new());
        }
    }
    let number = |degrees: f64| format!("{degrees:.6}").replace('.', if decimal_comma { "," } else { "." });
    for (&line, place) in edits {
        changes.insert(line, vec![(lat, number(place.lat())), (lon, number(place.lon()))]);
    }

    let (starts, mut patched, mut copied) = (line_starts(text), Vec::with_capacity(text.len()), 0);
    for (line, new_values) in changes {
        let ranges = value_ranges(text, starts[line as usize - 1], delimiter);
        let mut values: Vec<&[u8]> = ranges.iter().map(|range| &text[range.clone()]).collect();
        values.resize(values.len().max(width), b"");
        for (column, value) in &new_values {
            values[*column] = value.as_bytes();
        }
        patched.extend(text.get(copied..ranges[0].start).unwrap_or_default());
        patched.extend(values.join(&delimiter));
        copied = ranges[ranges.len() - 1].end;
    }
    patched.extend(&text[copied..]);
    Ok(patched)
}

fn patch_stops(label: String, bytes: &[u8], edits: &BTreeMap<u64, LatLon>) -> Result<Vec<u8>> {
    if edits.is_empty() {
        return Ok(bytes.to_vec());
    }
    let Some(encoding) = utf16_encoding(bytes) else { return patch_text(label, bytes, edits) };
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) else {
        return Err(Error::file(label, "its UTF-16 is damaged, so it cannot be written back unchanged"));
    };
    let patched = patch_text(label, text.as_bytes(), edits)?;
    let unit = if encoding == encoding_rs::UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
    Ok(String::from_utf8_lossy(&patched).encode_utf16().flat_map(unit).collect())
}

fn copy_into_zip(
    archive: &mut Archive,
    replaced: usize,
    stops: &[u8],
    file: impl Write + Seek,
) -> zip::result::ZipResult<()> {
    let mut out = ZipWriter::new(BufWriter::new(file));
    for (index, path) in archive.paths.iter().enumerate() {
        match &mut archive.store {
            _ if index == replaced => {
                out.start_file(path, SimpleFileOptions::default())?;
                out.write_all(stops)?;
            }
            Store::Zip(zip) => out.raw_copy_file(zip.by_index_raw(index)?)?,
            Store::Folder(folder) => {
                let mut file = std::fs::File::open(folder.join(path))?;
                let large = file.metadata()?.len() > u64::from(u32::MAX / 2);
                out.start_file(path, SimpleFileOptions::default().large_file(large))?;
                io::copy(&mut file, &mut out)?;
            }
        }
    }
    Ok(out.finish()?.flush()?)
}

/// Writes the feed to the zip `out`, with new coordinates for the stops named by id. If `out` is
/// the feed's own folder, only `stops.txt` is replaced.
pub fn write_with_coordinates(
    feed: &Feed,
    coordinates: &BTreeMap<String, LatLon>,
    out: &Path,
    progress: &Progress,
) -> Result<()> {
    let mut archive = Archive::open(&feed.source, progress)?;
    // Lines are looked up afresh, in case the file has changed since the feed was read.
    let stops = Stops::read(&mut archive, &mut Mended::default())?;
    let label = archive.label(STOPS);
    let mut edits = BTreeMap::new();
    for (id, &place) in coordinates {
        let stop = stops
            .find(id)
            .ok_or_else(|| Error::file(&label, format_args!("the stop {id} is gone; open the feed again")))?;
        let stop = &stops.all[stop];
        if stop.garbled {
            return Err(Error::line(
                &label,
                stop.line,
                "the row has more values than columns; quote the value that holds the delimiter",
            ));
        }
        edits.insert(stop.line, place);
    }
    let mut index = archive.find(STOPS).expect("an open archive has stops");
    let mut bytes = Vec::new();
    archive.stream(index)?.read_to_end(&mut bytes).map_err(|error| Error::file(&label, error))?;
    let patched = patch_stops(label, &bytes, &edits)?;
    if let Store::Folder(folder) = &archive.store {
        let same = |path: &Path| out.canonicalize().is_ok_and(|out| path.canonicalize().is_ok_and(|path| path == out));
        if same(folder) {
            return write_bytes(&folder.join(&archive.paths[index]), patched);
        }
        // The search for the feed went only a few folders deep, but a copy must miss nothing.
        let mut others = Vec::new();
        files_below(folder, "", u32::MAX, &mut others).map_err(|error| Error::io(folder, &error))?;
        others.retain(|path| *path != archive.paths[index] && !same(&folder.join(path)));
        others.sort();
        (archive.paths, index) = ([vec![archive.paths[index].clone()], others].concat(), 0);
    }
    // The archive moves into the closure, so the input is closed before it may be replaced.
    write_atomically(out, move |file| {
        copy_into_zip(&mut archive, index, &patched, file).map_err(|error| Error::file(out.display(), error))?;
        progress.check()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn patched(text: &[u8], line: u64) -> Vec<u8> {
        patch_stops("stops.txt".into(), text, &[(line, LatLon::new(1.5, -2.25).unwrap())].into()).unwrap()
    }

    #[test]
    fn only_the_two_values_change() {
        let before = b"Title\r\nstop_id,stop_name,stop_lat,stop_lon,x\r\n\r\na,\"K\xf6ln, \"\"Hbf\"\"\",\"0\",0, y \r\nb,b, 3.10 ,4";
        let after = b"Title\r\nstop_id,stop_name,stop_lat,stop_lon,x\r\n\r\na,\"K\xf6ln, \"\"Hbf\"\"\",1.500000,-2.250000, y \r\nb,b, 3.10 ,4";
        assert_eq!(patched(before, 4), after);
    }

    #[test]
    fn dialects_are_kept() {
        let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
        let before = utf16("\u{feff}stop_id;stop_lat;stop_lon\nŁ;3,1;4,1\nb\n");
        assert_eq!(patched(&before, 3), utf16("\u{feff}stop_id;stop_lat;stop_lon\nŁ;3,1;4,1\nb;1,500000;-2,250000\n"));
    }

    #[test]
    fn absent_columns_are_added() {
        assert_eq!(patched(b"stop_id\na\nb\n", 2), b"stop_id,stop_lat,stop_lon\na,1.500000,-2.250000\nb,,\n");
    }
}
