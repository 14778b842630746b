//! Times as people write them.

use super::sheet::Cell;
use crate::{
    error::Result,
    timetable::{DAY, Time},
};

/// Letters that printers use for a train that passes, or stops only on request.
const MARKS: [&str; 6] = ["i", "l", "x", "v", "pass", "via"];
/// Beside a time, these say that it is a request stop or which of two it is.
const NOTES: [&str; 7] = ["x", "arr", "dep", "an", "ab", "uhr", "hrs"];

/// What a sheet's other times say about one that is ambiguous by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Habits {
    /// `610` is 6:10, so `6` is six minutes past midnight. Otherwise it is what a spreadsheet
    /// makes of `6.00`.
    pub is_packed: bool,
    /// `0.25` is six in the morning, as where a spreadsheet has lost its time format.
    in_days: bool,
    /// `6:10a` is in the morning, and no arrival.
    has_afternoons: bool,
}

impl Habits {
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let cells: Vec<&str> = cells.collect();
        let cells = cells.iter().copied();
        let is_packed = |cell: &&str| (3..=4).contains(&cell.len()) && cell.bytes().all(|byte| byte.is_ascii_digit());
        let is_day_share = |cell: &&str| {
            cell.len() > 5
                && cell
                    .split_once(['.', ','])
                    .is_some_and(|(days, rest)| days == "0" && rest.bytes().all(|byte| byte.is_ascii_digit()))
        };
        let parted = cells.clone().filter(|cell| is_parted(cell)).count();
        Self {
            is_packed: cells.clone().filter(is_packed).count() > 3 * parted,
            in_days: cells.clone().filter(is_day_share).count() > parted,
            has_afternoons: cells
                .clone()
                .any(|cell| cell.to_ascii_lowercase().strip_suffix('p').is_some_and(is_parted)),
        }
    }

    /// Whether a cell can only be a time, and not a train's number.
    pub fn is_clearly_a_time(self, text: &str) -> bool {
        self.read(text).is_some_and(|times| !times.is_empty())
            && (self.is_packed || !text.bytes().all(|byte| byte.is_ascii_digit()))
    }

    /// No time for a mark, and two for an arrival and a departure in one cell.
    pub fn read(self, text: &str) -> Option<Vec<Time>> {
        if is_mark(text) {
            return Some(Vec::new());
        }
        let text: String = text.chars().map(narrow).collect::<String>().to_lowercase();
        let pair = |(place, _): (usize, &str)| {
            let (first, second) = text.split_at(place);
            let both = [first, &second[second.chars().next()?.len_utf8()..]];
            both.into_iter().map(|half| self.time(half.trim()).filter(|_| self.is_packed || half.len() > 3)).collect()
        };
        self.time(&text).map(|time| vec![time]).or_else(|| text.match_indices(['/', '-', '–', ' ']).find_map(pair))
    }

    pub fn times(self, cell: Cell<'_>) -> Result<Vec<Time>> {
        self.read(cell.text())
            .ok_or_else(|| cell.error("which is not a time such as 6:10, nor a mark such as | for a train that passes"))
    }

    fn time(self, text: &str) -> Option<Time> {
        if self.in_days
            && let Some(days) = crate::files::decimal(text).filter(|days| (0.0..7.0).contains(days))
        {
            return Some(Time((days * f64::from(DAY) / 60.0).round() as u32 * 60));
        }
        // A spreadsheet may put its first day before a time.
        let text = text
            .split_once([' ', 't'])
            .filter(|(date, _)| date.len() == 10 && date.parse::<crate::Date>().is_ok())
            .map_or(text, |(_, time)| time);
        let (text, days) = match text.split_once('+') {
            Some((time, days)) => (time.trim_end_matches([' ', '(']), days.trim_end_matches(')').parse::<u8>().ok()?),
            None => (text, 0),
        };
        let digits = text.find(|c: char| c.is_ascii_digit())?..text.rfind(|c: char| c.is_ascii_digit())? + 1;
        let letters = |part: &str| part.chars().filter(|c| !" .*()†".contains(*c)).collect::<String>();
        let (before, after) = (letters(&text[..digits.start]), letters(&text[digits.end..]));
        let is_note = |note: &str| note.is_empty() || NOTES.contains(&note) || ["a", "d"].contains(&note);
        let [hours, minutes, seconds] = self
            .parts(&text[digits], matches!(after.as_str(), "h" | "時" | "am" | "pm"))
            .filter(|_| is_note(&before))?;
        let hours = match after.as_str() {
            "a" if !self.has_afternoons => hours,
            "am" | "a" if (1..=12).contains(&hours) => hours % 12,
            "pm" | "p" if (1..=12).contains(&hours) => hours % 12 + 12,
            "h" | "時" | "分" => hours,
            note if is_note(note) => hours,
            _ => return None,
        };
        (hours < 240 && minutes < 60 && seconds < 60)
            .then(|| Time(u32::from(days) * DAY + hours * 3600 + minutes * 60 + seconds))
    }

    /// Hours, minutes and seconds. With a unit, a bare number is an hour.
    fn parts(self, digits: &str, has_unit: bool) -> Option<[u32; 3]> {
        let digits = digits.replace(" h ", "h");
        let parts: Vec<&str> = digits.split([':', '.', ',', 'h', ' ', '時', '\'']).collect();
        let number = |part: &str| part.parse::<u32>().ok().filter(|_| part.len() <= 4);
        match parts[..] {
            [hours] if hours.len() <= 2 && (has_unit || !self.is_packed) => {
                Some([number(hours).filter(|&hours| hours <= 24)?, 0, 0])
            }
            [packed] => number(packed).filter(|&packed| packed < 4800).map(|packed| [packed / 100, packed % 100, 0]),
            // A spreadsheet drops the zero of 6.10.
            [hours, tens] if tens.len() == 1 && digits.contains(['.', ',']) => {
                Some([number(hours)?, number(tens)? * 10, 0])
            }
            [hours, minutes] if minutes.len() == 2 => Some([number(hours)?, number(minutes)?, 0]),
            [hours, minutes, seconds] | [hours, minutes, seconds, "000"]
                if minutes.len() == 2 && seconds.len() == 2 =>
            {
                Some([number(hours)?, number(minutes)?, number(seconds)?])
            }
            _ => None,
        }
    }
}

/// Digits and signs as East Asian keyboards give them.
fn narrow(character: char) -> char {
    if ('！'..='～').contains(&character) {
        char::from_u32(u32::from(character) - 0xfee0).unwrap_or(character)
    } else {
        character
    }
}

/// As in `6:10` and `6.10`.
fn is_parted(text: &str) -> bool {
    text.split_once([':', '.', ',', 'h', ' ']).is_some_and(|(hours, rest)| {
        hours.parse::<u8>().is_ok() && rest.bytes().take_while(u8::is_ascii_digit).count() == 2
    })
}

/// Blank, or a line, a dash, dots or an arrow. A question mark or a spreadsheet's `###` is none.
pub fn is_mark(text: &str) -> bool {
    text.chars().all(|c| !c.is_alphanumeric() && !"?#\u{fffd}".contains(c) || c == 'レ')
        || MARKS.contains(&text.to_lowercase().as_str())
}
