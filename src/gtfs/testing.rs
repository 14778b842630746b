//! A small feed for unit tests to vary.

use std::{collections::BTreeMap, path::Path};

use proptest::{prelude::*, sample::Index};

use super::Feed;
use crate::{error::Result, files::zip_files};

#[derive(Clone)]
pub struct Files(pub BTreeMap<&'static str, String>);

impl Files {
    /// Three stations, and two trips on the weekdays of one fortnight.
    pub fn new() -> Self {
        let calendar = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\nweek,1,1,1,1,1,0,0,20260105,20260118\n";
        let stop_times = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n\
                          1,08:00:00,08:00:00,A,1\n1,08:10:00,08:11:00,B,2\n1,08:30:00,08:30:00,C,3\n\
                          2,23:50:00,23:50:00,C,1\n2,24:20:00,24:20:00,A,2\n";
        Self(BTreeMap::new())
            .with(
                "stops.txt",
                "stop_id,stop_name,stop_lat,stop_lon\nA,Łódź,50.0,8.0\nB,Αθήνα,50.1,8.05\nC,Київ,50.15,8.3\n",
            )
            .with("routes.txt", "route_id,route_short_name,route_type\nr,RE 1,2\n")
            .with("trips.txt", "route_id,service_id,trip_id\nr,week,1\nr,week,2\n")
            .with("calendar.txt", calendar)
            .with("stop_times.txt", stop_times)
    }

    pub fn with(mut self, name: &'static str, text: &str) -> Self {
        self.0.insert(name, text.into());
        self
    }

    pub fn without(mut self, name: &str) -> Self {
        self.0.remove(name);
        self
    }

    /// In every file.
    pub fn replacing(self, old: &str, new: &str) -> Self {
        Self(self.0.into_iter().map(|(name, text)| (name, text.replace(old, new))).collect())
    }

    pub fn zip(&self) -> Vec<u8> {
        zip_files(&self.0.iter().map(|(&name, text)| (name, text.clone())).collect::<Vec<_>>()).unwrap()
    }

    pub fn write_to(&self, folder: &Path) {
        self.write_encoded(folder, encoding_rs::UTF_8);
    }

    pub fn write_encoded(&self, folder: &Path, encoding: &'static encoding_rs::Encoding) {
        std::fs::create_dir_all(folder).unwrap();
        self.0.iter().for_each(|(name, text)| std::fs::write(folder.join(name), encoding.encode(text).0).unwrap());
    }

    pub fn read(&self) -> Result<Feed> {
        self.read_on("")
    }

    pub fn read_on(&self, date: &str) -> Result<Feed> {
        let folder = tempfile::tempdir().unwrap();
        self.write_to(folder.path());
        Feed::open(folder.path(), date.parse().ok())
    }
}

/// Replaces one word or number of a text, or goes before it.
#[derive(Clone, Debug)]
pub struct Mutation(Index, &'static str, bool);

pub fn mutation() -> impl Strategy<Value = Mutation> {
    const WORDS: &[&str] = &[
        "",
        "0",
        "1",
        "-1",
        "A",
        "B",
        "999",
        "4294967295",
        "1e308",
        "NaN",
        "inf",
        "99991231",
        "00000101",
        "\"",
        ",",
        "\n",
        "(",
        ")",
        "None",
        "\0",
        "é",
    ];
    (any::<Index>(), prop::sample::select(WORDS), prop::bool::weighted(0.2))
        .prop_map(|(place, word, inserts)| Mutation(place, word, inserts))
}

impl Mutation {
    pub fn applied(&self, text: &str) -> String {
        let is_break = |c: char| !c.is_alphanumeric() && c != '_' && c != '.';
        let mut words: Vec<String> = text.split_inclusive(is_break).map(str::to_owned).collect();
        let place = self.0.index(words.len());
        words[place] = format!(
            "{}{}",
            self.1,
            if self.2 { &words[place] } else { words[place].trim_start_matches(|c| !is_break(c)) }
        );
        words.concat()
    }
}
