//! Single values in CSV files.

use std::borrow::Cow;

/// A finite number, with a decimal point or a decimal comma.
pub fn decimal(text: &str) -> Option<f64> {
    let number = text.parse().or_else(|_| text.replacen(',', ".", 1).replacen('\u{2212}', "-", 1).parse());
    number.ok().filter(|number: &f64| number.is_finite())
}

/// A count, also where a spreadsheet has made `3.0` of it. `3.000` could be three thousand.
pub fn whole(text: &str) -> Option<u32> {
    text.parse().ok().or_else(|| {
        let (digits, zeros) = text.split_once(['.', ','])?;
        matches!(zeros, "0" | "00").then(|| digits.parse().ok())?
    })
}

fn looks_like_a_formula(text: &str) -> bool {
    let is_negative_number = text.strip_prefix('-').and_then(whole).is_some();
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_negative_number
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
pub fn protect(text: &str) -> Cow<'_, str> {
    if looks_like_a_formula(text) { format!("'{text}").into() } else { text.into() }
}

/// The inverse of [`protect`].
pub fn unprotect(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| looks_like_a_formula(text)).unwrap_or(cell)
}

/// A whole CSV file. Users' text in `rows` must have passed through [`protect`].
pub fn csv_text<const N: usize>(header: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in std::iter::once(header.map(str::to_owned)).chain(rows) {
        writer.write_record(row).expect("rows of equal length can be written to memory");
    }
    String::from_utf8(writer.into_inner().expect("memory can be flushed")).expect("all cells are strings")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_stay_text_and_survive_the_round_trip() {
        assert_eq!(
            [protect("=1+1"), protect("-12"), protect("'s-Hertogenbosch")],
            ["'=1+1", "-12", "'s-Hertogenbosch"]
        );
        for text in ["=1+1", "'=1", "''@x", "-12", "'-12", "-a", "'s", "plain"] {
            assert_eq!(unprotect(&protect(text)), text);
        }
    }

    #[test]
    fn numbers_as_spreadsheets_write_them() {
        assert_eq!(
            [decimal("52,5"), decimal("−1.5"), decimal("1,234.5"), decimal("NaN")],
            [Some(52.5), Some(-1.5), None, None]
        );
        assert_eq!([whole("3.0"), whole("3.000"), whole("3.5")], [Some(3), None, None]);
    }
}
