//! From bytes in any common encoding to lines of text.

use std::io::{self, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};

use super::encoding::Encoding;

/// No line, and no quoted value, may be longer.
pub const LONGEST_LINE: usize = 1 << 20;

/// Recognises UTF-16 by its byte-order mark, or by the zero bytes of an ASCII header.
pub fn utf16_encoding(start: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    match start {
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// A whole file, in any encoding that tables may have.
pub fn decode_file(bytes: &[u8]) -> String {
    decode_file_as(bytes, None).0
}

/// Also returns the encoding, given or guessed, if the file is not Unicode.
pub fn decode_file_as(bytes: &[u8], given: Option<Encoding>) -> (String, Option<Encoding>) {
    let (text, legacy) = match (utf16_encoding(bytes), std::str::from_utf8(bytes)) {
        (Some(encoding), _) => (encoding.decode_without_bom_handling(bytes).0, None),
        (None, Ok(text)) => (text.into(), None),
        (None, Err(_)) => {
            let encoding = given.or_else(|| Encoding::detect(bytes, None)).unwrap_or(Encoding::WESTERN);
            (encoding.decode(bytes), Some(encoding))
        }
    };
    (text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"), legacy)
}

/// A stream without UTF-16 or a byte-order mark, in which every line ends with `\n`.
pub struct Lines<'a> {
    source: Box<dyn Read + 'a>,
    after_return: bool,
    ended: bool,
    /// Bytes handed out since the reader above last finished a row.
    pub unfinished: usize,
}

impl<'a> Lines<'a> {
    pub fn new(mut source: impl Read + 'a) -> io::Result<Self> {
        let mut start = Vec::new();
        source.by_ref().take(4).read_to_end(&mut start)?;
        let decoded = encoding_rs_io::DecodeReaderBytesBuilder::new()
            .encoding(utf16_encoding(&start))
            .utf8_passthru(true)
            .strip_bom(true)
            .build(Cursor::new(start).chain(source));
        Ok(Self { source: Box::new(decoded), after_return: false, ended: false, unfinished: 0 })
    }

    /// Turns `\r\n` and `\r` into `\n` in place, and returns the new length.
    fn unify_line_ends(&mut self, bytes: &mut [u8]) -> usize {
        if !self.after_return && !bytes.contains(&b'\r') {
            return bytes.len();
        }
        let mut kept = 0;
        for i in 0..bytes.len() {
            let byte = bytes[i];
            if !(self.after_return && byte == b'\n') {
                bytes[kept] = if byte == b'\r' { b'\n' } else { byte };
                kept += 1;
            }
            self.after_return = byte == b'\r';
        }
        kept
    }
}

impl Read for Lines<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unfinished > LONGEST_LINE {
            return Err(io::Error::other("the line is longer than the limit of 1 MiB, or a quote is never closed"));
        }
        while !self.ended && !buffer.is_empty() {
            let count = self.source.read(buffer)?;
            if count == 0 {
                self.ended = true;
                buffer[0] = b'\n';
                return Ok(1);
            }
            let count = self.unify_line_ends(&mut buffer[..count]);
            if count > 0 {
                self.unfinished += count;
                return Ok(count);
            }
        }
        Ok(0)
    }
}
