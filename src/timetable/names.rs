//! Finding stations by what people type.

use super::{StationId, Timetable};
use crate::error::{Error, Result, quoted};

/// Lower-case ASCII words, so that `lodz` finds `Łódź`.
fn folded(name: &str) -> String {
    let ascii = deunicode::deunicode(name).to_ascii_lowercase();
    ascii.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Station names without case and accents, the most important station first.
#[derive(Debug)]
pub struct NameIndex {
    names: Vec<(String, StationId)>,
    /// Per station: its place in the alphabet.
    ranks: Vec<u32>,
}

impl NameIndex {
    pub fn new(timetable: &Timetable) -> Self {
        let names: Vec<_> = timetable.by_importance().into_iter().map(|s| (folded(&timetable[s].name), s)).collect();
        let (mut sorted, mut ranks): (Vec<_>, _) = (names.iter().collect(), vec![0; names.len()]);
        sorted.sort_unstable();
        (0..).zip(sorted).for_each(|(rank, (_, station))| ranks[station.index()] = rank);
        Self { names, ranks }
    }

    /// For sorting by name.
    pub fn rank(&self, station: StationId) -> u32 {
        self.ranks[station.index()]
    }

    /// Stations whose name holds every word typed: whole names first, then beginnings.
    pub fn matching(&self, typed: &str) -> Vec<StationId> {
        let typed = folded(typed);
        let mut found: Vec<_> =
            self.names.iter().filter(|(name, _)| typed.split(' ').all(|word| name.contains(word))).collect();
        found.sort_by_key(|(name, _)| (*name != typed, !name.starts_with(&typed)));
        found.into_iter().map(|&(_, station)| station).collect()
    }

    /// The one station with this id or whole name.
    pub fn resolve(&self, timetable: &Timetable, text: &str) -> Result<StationId> {
        let text = text.trim();
        if let Some(station) = timetable.station_with_id(text).or_else(|| *timetable.other_stops.get(text)?) {
            return Ok(station);
        }
        let wanted = folded(text);
        let mut named: Vec<StationId> =
            self.names.iter().filter(|(name, _)| !wanted.is_empty() && *name == wanted).map(|&(_, s)| s).collect();
        // Chinese characters that sound alike fold alike, but name different places.
        if named.iter().any(|&s| timetable[s].name == text) || text.chars().any(|c| c >= '\u{2e80}') {
            named.retain(|&s| timetable[s].name == text);
        }
        let list = |stations: &[StationId]| {
            let shown = stations.iter().take(5).map(|&s| format!("{} (id {})", timetable[s].name, timetable[s].id));
            shown.collect::<Vec<_>>().join(", ")
        };
        match named[..] {
            [station] => Ok(station),
            [] => {
                let mut near = if wanted.is_empty() { Vec::new() } else { self.matching(text) };
                // Spreadsheets drop leading zeros.
                near.extend(timetable.station_ids().filter(|&s| timetable[s].id.trim_start_matches('0') == text));
                let hint = if near.is_empty() { String::new() } else { format!("; did you mean {}?", list(&near)) };
                Err(Error::Invalid(format!(
                    "unknown station {}: none served on this date has that id or name{hint}",
                    quoted(text)
                )))
            }
            _ => Err(Error::Invalid(format!(
                "{} stations are called {}; give an id: {}",
                named.len(),
                quoted(text),
                list(&named)
            ))),
        }
    }
}

impl Timetable {
    /// The station with this id or a platform's, or else with this name, whatever its case and accents.
    ///
    /// # Errors
    /// If no station matches, or several do. The message lists the candidates.
    pub fn find(&self, id_or_name: &str) -> Result<StationId> {
        self.station_with_id(id_or_name).map_or_else(|| NameIndex::new(self).resolve(self, id_or_name), Ok)
    }
}

#[cfg(test)]
mod tests {
    use crate::timetable::testing::line;

    #[test]
    fn names_forgive_case_and_accents_but_never_guess() {
        let mut timetable = line(5);
        for (station, name) in timetable.stations.iter_mut().zip(["Łódź Kaliska", "Αθήνα", "Twin", "Twin", "苏州"])
        {
            station.name = name.into();
        }
        assert_eq!(timetable.find("lodz KALISKA").unwrap().index(), 0);
        assert_eq!(timetable.find("ΑΘΗΝΑ").unwrap().index(), 1);
        assert!(timetable.find("苏州").is_ok() && timetable.find("宿州").is_err());
        assert!(timetable.find("twin").unwrap_err().to_string().contains("2 stations are called"));
        assert!(timetable.find("lodz").unwrap_err().to_string().contains("did you mean Łódź Kaliska"));
    }
}
