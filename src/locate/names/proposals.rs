//! The places that each station's name proposes.
//!
//! A place is proposed if its name is a run of the station's words. No list says which words mean
//! "station": a word counts the less, the more of the feed's names have it.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::{Range, RangeInclusive},
    sync::Mutex,
};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::candidate::{Candidate, Grade, attraction, spread};
use crate::{
    geometry::{Km, LatLon},
    lists::Lists,
    places::{Folder, Kind, Place, PlaceId, Places, Word, likeness, words},
    timetable::{StationId, Timetable},
};

const LONGEST_RUN: usize = 8;
/// Per station. Some names have hundreds of places, and the small ones are then left to the search nearby.
const MOST_CANDIDATES: usize = 40;
/// From this size, a town is also known by its first word alone: `Frankfurt`.
const KNOWN_BY_FIRST_WORD: u32 = 10_000;
/// A place explains the whole of a name if it explains this share.
const WHOLE: f64 = 0.85;
/// The places around a station whose names are compared loosely.
const NEARBY: usize = 60;
/// A word is common if this many times the root of the count of names have it.
const COMMON: f64 = 0.5;
/// Factors on a match's fit: for another name of the place, its short form, another spelling, words that do
/// not lead, and a loose match.
const OTHER_NAME: f64 = 0.5;
const SHORT_FORM: f64 = 0.3;
const OTHER_SPELLING: f64 = 0.3;
const NOT_LEADING: f64 = 0.4;
const LOOSE: f64 = 0.5;
/// A town that leads a name fits at least this well, however much follows.
const LEADING: f64 = 0.3;
/// A fit grows with this power of the length, up to this factor.
const LENGTH_POWER: f64 = 2.0;
const MOST_FOR_LENGTH: f64 = 4.0;
/// The cover and the fit of a point that differs only in common words.
const CORE_COVER: f64 = 0.75;
const CORE_FIT: f64 = 0.1;
/// A namesake in another country counts as this share of one.
const ABROAD: f64 = 0.2;
/// A loose match's fit falls with this power of the share of the place's name that it has.
const PLACE_COVER_POWER: f64 = 1.5;
/// And it explains only this share of what an exact one would.
const LOOSE_COVER: f64 = 0.9;
/// In km²: those of a middling country and of a very large one.
const AREAS: RangeInclusive<f64> = 2e5..=3e6;

struct Name {
    words: Vec<Word>,
    /// Per word: 1, or less the more names have it.
    rarities: Vec<f64>,
}

impl Name {
    fn weight(&self, run: Range<usize>) -> f64 {
        run.map(|word| self.words[word].spelling.len() as f64 * self.rarities[word]).sum()
    }

    fn share(&self, run: Range<usize>) -> f64 {
        self.weight(run) / self.weight(0..self.words.len())
    }

    fn sound(&self, run: Range<usize>) -> String {
        self.words[run].iter().map(|word| word.sound.as_str()).collect()
    }
}

/// How many of the feed's names have each word.
struct Vocabulary {
    counts: FxHashMap<String, u32>,
    /// A word in this many names counts half.
    common: f64,
}

impl Vocabulary {
    fn new(timetable: &Timetable) -> Self {
        let names: FxHashSet<&str> = timetable.stations.iter().map(|station| station.name.as_str()).collect();
        let mut counts = FxHashMap::default();
        for name in &names {
            for word in words(name).into_iter().map(|word| word.spelling).collect::<FxHashSet<_>>() {
                *counts.entry(word).or_default() += 1;
            }
        }
        Self { counts, common: (COMMON * (names.len() as f64).sqrt()).max(1.5) }
    }

    fn rarity(&self, spelling: &str) -> f64 {
        let others = self.counts.get(spelling).map_or(0, |count| count - 1);
        (1.0 + (f64::from(others) / self.common).powi(2)).recip()
    }

    fn name(&self, text: &str) -> Name {
        let words = words(text);
        Name { rarities: words.iter().map(|word| self.rarity(&word.spelling)).collect(), words }
    }

    /// A name without its common words, such as the letter for the side of the street. Numbers stay.
    fn core(&self, words: &[Word]) -> String {
        let tells =
            |word: &&Word| self.rarity(&word.spelling) > 0.5 || word.sound.starts_with(|c: char| c.is_ascii_digit());
        words.iter().filter(tells).map(|word| word.sound.as_str()).collect()
    }
}

/// Some of a station's words.
#[derive(Clone)]
struct Run {
    station: usize,
    /// `None` for its core, which only points are matched by.
    words: Option<Range<usize>>,
}

/// A place that has a key as one of its names.
struct Hit {
    place: PlaceId,
    key: u32,
    spelling: String,
    /// 1 for its usual name, and less for another one or a part of one.
    usualness: f64,
    is_core: bool,
}

/// The sound of every run of every station.
#[derive(Default)]
struct Index {
    keys: FxHashMap<String, u32>,
    runs: Vec<Vec<Run>>,
}

impl Index {
    fn new(names: &[Name], vocabulary: &Vocabulary) -> Self {
        let mut index = Self::default();
        for (station, name) in names.iter().enumerate() {
            let count = name.words.len();
            for words in
                (0..count).flat_map(|first| (first + 1..=count.min(first + LONGEST_RUN)).map(move |end| first..end))
            {
                let sound = name.sound(words.clone());
                let is_slight = sound.len() < 3 || words.len() == 1 && name.words[words.start].is_ideograph;
                if !is_slight || name.share(words.clone()) > WHOLE {
                    index.add(sound, Run { station, words: Some(words) });
                }
            }
            index.add(name.sound(0..count), Run { station, words: Some(0..count) });
            index.add(vocabulary.core(&name.words), Run { station, words: None });
        }
        index
    }

    fn add(&mut self, sound: String, run: Run) {
        if !sound.is_empty() {
            let key = *self.keys.entry(sound).or_insert(self.runs.len() as u32);
            self.runs.resize(self.runs.len().max(key as usize + 1), Vec::new());
            self.runs[key as usize].push(run);
        }
    }

    fn hits(&self, id: PlaceId, place: &Place, vocabulary: &Vocabulary, scratch: &mut Scratch) -> Vec<Hit> {
        let mut hits = Vec::new();
        for (number, name) in place.names().enumerate() {
            let usualness = if number == 0 { 1.0 } else { OTHER_NAME };
            let mut look_up = |sound: &str, spelling: &str, usualness, is_core| {
                let hit = |&key| Hit { place: id, key, spelling: spelling.to_owned(), usualness, is_core };
                hits.extend(self.keys.get(sound).map(hit));
            };
            let short = scratch.fold(name, place.population() >= KNOWN_BY_FIRST_WORD);
            look_up(&scratch.sound, &scratch.spelling, usualness, false);
            if let Some((sound, spelling)) = short {
                look_up(&scratch.sound[..sound], &scratch.spelling[..spelling], usualness * SHORT_FORM, false);
            }
            if place.kind == Kind::Point {
                look_up(&vocabulary.core(&words(name)), "", usualness, true);
            }
        }
        hits
    }
}

#[derive(Default)]
struct Scratch {
    folder: Folder,
    sound: String,
    spelling: String,
}

impl Scratch {
    /// Returns where the name's short form ends in both, if it has one: before the character for
    /// "city" or "village", or after a large town's first word.
    fn fold(&mut self, name: &str, is_large: bool) -> Option<(usize, usize)> {
        let Self { folder, sound, spelling } = self;
        sound.clear();
        spelling.clear();
        let (mut short, mut count) = (None, 0);
        folder.each_word(name, |word, word_sound, is_ideograph| {
            if is_ideograph && count >= 2 || !is_ideograph && count == 1 && is_large && spelling.len() >= 4 {
                short = Some((sound.len(), spelling.len()));
            }
            sound.push_str(word_sound);
            spelling.push_str(word);
            count += 1;
        });
        short
    }
}

/// Whether known stations of one name mostly stand side by side, and not along one street.
fn namesakes_are_twins<'a>(stations: impl Iterator<Item = (String, &'a Option<LatLon>)>, hop: f64) -> bool {
    let mut by_name: FxHashMap<String, Vec<LatLon>> = FxHashMap::default();
    for (name, place) in stations {
        by_name.entry(name).or_default().extend(place);
    }
    let nearest =
        |places: &Vec<LatLon>| places.iter().skip(1).map(|other| other.distance(places[0]).0).reduce(f64::min);
    crate::numbers::median(by_name.values().filter_map(nearest)).is_some_and(|km| km < 0.25 * hop)
}

pub struct Proposals {
    pub places: Places,
    /// Per station, the likeliest first.
    pub candidates: Vec<Vec<Candidate>>,
    names: Vec<Name>,
    /// The network's median edge in km.
    hop: f64,
    key_count: u32,
    /// The one that has places for the most of the feed's words.
    country: Option<&'static str>,
    /// The places from here on are the feed's own known stations.
    first_twin: PlaceId,
    areas: Mutex<FxHashMap<PlaceId, f64>>,
}

impl Proposals {
    /// A stop across the street shares its name, so the `known` stations are places too.
    pub fn new(timetable: &Timetable, known: &[Option<LatLon>], mut own: Vec<Place>, hop: f64) -> Self {
        let given = own.len();
        let twin = |(station, place): (StationId, &Option<LatLon>)| {
            Place::new([timetable[station].name.as_str()], (*place)?, Kind::Point)
        };
        let vocabulary = Vocabulary::new(timetable);
        let names: Vec<Name> = timetable.stations.iter().map(|station| vocabulary.name(&station.name)).collect();
        if namesakes_are_twins(names.iter().map(|name| vocabulary.core(&name.words)).zip(known), hop) {
            own.extend(timetable.station_ids().zip(known).filter_map(twin));
        }
        let places = Places::with(own);
        let index = Index::new(&names, &vocabulary);
        let scan = || {
            let hits = places
                .all()
                .map_init(Scratch::default, |scratch, (id, place)| index.hits(id, place, &vocabulary, scratch));
            hits.flatten_iter().collect::<Vec<Hit>>()
        };
        let ((), hits) = rayon::join(|| places.prepare(), scan);
        let (key_count, first_twin) = (index.runs.len() as u32, places.own_id(given));
        let mut keys_by_country: BTreeMap<&str, BTreeSet<u32>> = BTreeMap::new();
        for (country, key) in hits
            .iter()
            .filter(|hit| hit.spelling.len() > 5)
            .filter_map(|hit| Some((places[hit.place].country?, hit.key)))
        {
            keys_by_country.entry(country).or_default().insert(key);
        }
        let country = keys_by_country.into_iter().max_by_key(|(_, keys)| keys.len()).map(|(country, _)| country);
        let mut proposals = Self {
            places,
            candidates: Vec::new(),
            names,
            hop,
            key_count,
            country,
            first_twin,
            areas: Mutex::default(),
        };
        proposals.candidates = proposals.gather(&hits, &index, known);
        proposals
    }

    fn gather(&self, hits: &[Hit], index: &Index, known: &[Option<LatLon>]) -> Vec<Vec<Candidate>> {
        let mut bearers: FxHashMap<u32, FxHashMap<Option<&str>, FxHashSet<PlaceId>>> = FxHashMap::default();
        for hit in hits {
            bearers.entry(hit.key).or_default().entry(self.places[hit.place].country).or_default().insert(hit.place);
        }
        let namesakes: Vec<f64> = hits
            .iter()
            .map(|hit| {
                let (countries, own) = (&bearers[&hit.key], self.places[hit.place].country);
                let abroad =
                    countries.iter().filter(|(country, _)| own.is_some() && country.is_some() && **country != own);
                countries[&own].len() as f64 + ABROAD * abroad.map(|(_, places)| places.len()).sum::<usize>() as f64
            })
            .collect();
        let by_key =
            Lists::grouped(index.runs.len(), hits.iter().enumerate().map(|(number, hit)| (hit.key as usize, number)));
        let runs = index.runs.iter().enumerate().filter(|(key, _)| !by_key[*key].is_empty());
        let runs = Lists::grouped(
            self.names.len(),
            runs.flat_map(|(key, runs)| runs.iter().map(move |run| (run.station, (key, run)))),
        );
        let of_station = |station: usize| {
            let found = runs[station].iter().filter(|_| known[station].is_none()).flat_map(|&(key, run)| {
                let namesakes = &namesakes;
                by_key[key].iter().filter_map(move |&hit| self.candidate(&hits[hit], run, namesakes[hit]))
            });
            let mut found: Vec<Candidate> = found.collect();
            found.sort_by(|a, b| b.weight().total_cmp(&a.weight()).then(a.place.cmp(&b.place)));
            let (mut seen, mut towns) = (FxHashSet::default(), 0);
            found.retain(|candidate| {
                let is_town = self.places[candidate.place].country.is_some();
                towns += usize::from(is_town);
                seen.insert(candidate.place)
                    && if is_town { towns <= MOST_CANDIDATES } else { seen.len() <= 5 * MOST_CANDIDATES }
            });
            for candidate in &mut found {
                candidate.area = self.area(candidate.place);
            }
            found
        };
        (0..self.names.len()).into_par_iter().map(of_station).collect()
    }

    fn candidate(&self, hit: &Hit, run: &Run, namesakes: f64) -> Option<Candidate> {
        let (name, place) = (&self.names[run.station], &self.places[hit.place]);
        let is_twin = hit.place >= self.first_twin;
        let (cover, fit) = match &run.words {
            None if hit.is_core => (CORE_COVER, CORE_FIT),
            Some(words) if !hit.is_core && (!is_twin || words.len() == name.words.len()) => {
                let (cover, leads) = (name.share(words.clone()), name.share(0..words.start) < 1.0 - WHOLE);
                let spelling = name.words[words.clone()].iter().flat_map(|word| word.spelling.bytes());
                let spelt = if spelling.eq(hit.spelling.bytes()) { 1.0 } else { OTHER_SPELLING };
                let fit = if leads { cover.max(LEADING) } else { cover * NOT_LEADING };
                // The longer a name, the less it matches by chance.
                let length = (hit.spelling.len() as f64 / 5.0).powf(LENGTH_POWER * cover).min(MOST_FOR_LENGTH);
                (if is_twin { CORE_COVER } else { cover }, fit * spelt * length)
            }
            _ => return None,
        };
        (fit > 0.01).then(|| Candidate {
            place: hit.place,
            in_space: place.lat_lon.in_space(),
            key: hit.key,
            grade: if cover >= WHOLE { Grade::Whole } else { Grade::Part },
            cover,
            fit: fit * hit.usualness * attraction(place, cover),
            namesakes,
            area: 0.0,
            spread: spread(place, cover, self.hop),
        })
    }

    /// A short list of the user's, or a small country next door, covers little ground. But a chance
    /// namesake could as well have been anywhere else.
    fn area(&self, place: PlaceId) -> f64 {
        let lock = || self.areas.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        if let Some(&area) = lock().get(&place) {
            return area;
        }
        let least = match self.places[place].country {
            None => (60.0 * self.hop).powi(2),
            Some(country) if Some(country) == self.country => 1.0,
            Some(_) => *AREAS.start(),
        };
        let area = (self.places.room(place) * self.places.peers(place) as f64).min(*AREAS.end()).max(least);
        lock().insert(place, area);
        area
    }

    /// The places within `reach` whose names are like the station's.
    pub fn nearby(&self, station: usize, centre: LatLon, reach: Km) -> Vec<Candidate> {
        let name = &self.names[station];
        let alike = |id: PlaceId| {
            let place = &self.places[id];
            let each = place.names().filter_map(|other| likeness(&name.words, &name.rarities, &words(other)));
            let best = each.min_by(|a, b| a.chance.total_cmp(&b.chance))?;
            Some(Candidate {
                place: id,
                in_space: place.lat_lon.in_space(),
                key: self.key_count + station as u32,
                grade: Grade::Loose,
                cover: best.cover,
                fit: LOOSE * best.cover * best.place_cover.powf(PLACE_COVER_POWER) * attraction(place, best.cover),
                namesakes: (best.chance * self.places.peers(id) as f64).max(1.0),
                area: self.area(id),
                spread: spread(place, best.cover * if place.kind == Kind::Point { 0.5 } else { LOOSE_COVER }, self.hop),
            })
        };
        self.places.near(centre, reach, NEARBY).filter(|&id| id < self.first_twin).filter_map(alike).collect()
    }
}
