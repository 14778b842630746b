//! The weekdays on which a trip runs.

use super::sheet::is_one_of;

const ENGLISH: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const GERMAN: [&str; 7] = ["montag", "dienstag", "mittwoch", "donnerstag", "freitag", "samstag", "sonntag"];
pub const SPELLINGS: &str = "which names no weekdays; write daily, Mo-Fr, Sat Sun or 1-5";

/// From Monday.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Days(pub [bool; 7]);

fn day(word: &str) -> Option<usize> {
    let by_name = |names: [&str; 7]| {
        names.iter().position(|name| {
            word.len() >= 2 && name.starts_with(word.trim_end_matches('s')) && name.starts_with(&word[..2])
        })
    };
    by_name(ENGLISH)
        .or_else(|| by_name(GERMAN))
        .or_else(|| word.parse::<usize>().ok()?.checked_sub(1).filter(|&day| day < 7))
}

impl Days {
    pub const ALL: Self = Self([true; 7]);

    pub fn read(text: &str) -> Option<Self> {
        let those =
            |runs: &dyn Fn(usize) -> bool| Some(Self(std::array::from_fn(runs))).filter(|days| days.0.contains(&true));
        let text = deunicode::deunicode(text).to_ascii_lowercase();
        if is_one_of(&text, "daily everyday alldays all taglich tgl") {
            return Some(Self::ALL);
        } else if is_one_of(&text, "weekday weekdays mf") {
            return those(&|day| day < 5);
        } else if is_one_of(&text, "weekend weekends") {
            return those(&|day| day >= 5);
        } else if text.len() == 7 && text.bytes().all(|flag| b"01".contains(&flag)) {
            return those(&|day| text.as_bytes()[day] == b'1');
        } else if text.len() == 7
            && text.bytes().zip(*b"mtwtfss").all(|(flag, initial)| flag == initial || b"-._".contains(&flag))
        {
            return those(&|day| text.as_bytes()[day].is_ascii_alphabetic());
        } else if !text.is_empty()
            && text.bytes().is_sorted_by(|a, b| a < b)
            && text.bytes().all(|digit| (b'1'..=b'7').contains(&digit))
        {
            return those(&|day| text.contains(char::from(b'1' + day as u8)));
        }
        let text = text
            .replace(" to ", "-")
            .replace(" and ", " ")
            .replace(" only", "")
            .replace(" -", "-")
            .replace("- ", "-")
            .replace('.', "");
        let mut runs = [false; 7];
        for part in text.split([' ', ',', ';', '+', '&', '/']).filter(|part| !part.is_empty()) {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            let (first, last) = (day(first)?, day(last.trim_start_matches('-'))?);
            (first..=first + (last + 7 - first) % 7).for_each(|day| runs[day % 7] = true);
        }
        those(&|day| runs[day])
    }

    /// `MoTuWe`, or `daily`.
    pub fn id(self) -> String {
        let names = ["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"].into_iter().zip(self.0);
        if self == Self::ALL { "daily".into() } else { names.filter(|&(_, runs)| runs).map(|(name, _)| name).collect() }
    }
}
