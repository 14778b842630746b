//! Finding places by what people type.

use rayon::prelude::*;

use super::{
    set::{PlaceId, Places},
    words::{Folder, words},
};
use crate::geometry::LatLon;

/// Within this many km of the hint, only a place's size counts.
const NEARBY: f64 = 20.0;

/// Up to `count` places with a name that begins as `typed` does. Whole names come first, and then
/// the large ones near `hint`.
pub fn search(places: &Places, typed: &str, hint: Option<LatLon>, count: usize) -> Vec<PlaceId> {
    let typed: String = words(typed).into_iter().map(|word| word.spelling).collect();
    if typed.is_empty() {
        return Vec::new();
    }
    let scored = places.all().map_init(
        || (Folder::default(), String::new()),
        |(folder, folded), (id, place)| {
            let mut spare_letters = |name| {
                folded.clear();
                folder.each_word(name, |spelling, _, _| folded.push_str(spelling));
                folded.strip_prefix(&typed).map(str::len)
            };
            let is_whole = place.names().filter_map(&mut spare_letters).min()? == 0;
            let remoteness = hint.map_or(1.0, |hint| 1.0 + hint.distance(place.lat_lon).0 / NEARBY);
            Some((
                f64::from(place.population().max(1000)).sqrt() / remoteness.powi(2) * if is_whole { 30.0 } else { 1.0 },
                id,
            ))
        },
    );
    let mut found: Vec<(f64, PlaceId)> = scored.flatten().collect();
    found.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    found.into_iter().take(count).map(|(_, id)| id).collect()
}
