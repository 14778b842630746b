//! Draws footprints as nested outlines around the tracks that each search touched. Wide lines in
//! its colour lie under slightly narrower ones in a pale tint, which leaves the rim of their union.
//! The larger footprint is the wider, so two that are nearly the same can still be told apart.

use petgraph::unionfind::UnionFind;

use crate::{
    layout::Trackage,
    lists::Lists,
    render::{
        canvas::Canvas,
        palette::{heuristic_colour, heuristic_marker},
        parts::{
            batch::{Batch, Form, Item, Items, Wave},
            colour::Colour,
            shape::Marker,
        },
    },
    search::{Heuristic, Touch},
};

/// In points. It follows the length of an edge on the screen.
const UNIT: std::ops::RangeInclusive<f32> = 1.35..=2.2;
/// In units: the radius of the smallest footprint, and what each larger one adds.
const INNERMOST: f32 = 1.5;
const NESTING: f32 = 2.3;
const OUTLINE: f32 = 1.2;
const TINT: f32 = 0.13;
const INNER_TINT: f32 = 0.4;
/// The share of a search that is still lit up behind its front.
const CREST: f32 = 0.07;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FootprintStyle {
    pub marker: Marker,
    pub colour: Colour,
}

impl From<Heuristic> for FootprintStyle {
    fn from(heuristic: Heuristic) -> Self {
        Self { marker: heuristic_marker(heuristic), colour: heuristic_colour(heuristic) }
    }
}

/// `fast` touches only the junctions at the ends of a line, so the stations between them count as reached too.
fn fill_lines(firsts: &mut [Option<u32>], trackage: &Trackage) {
    let both_ways = trackage
        .tracks
        .iter()
        .flat_map(|track| [(track.a as usize, track.b as usize), (track.b as usize, track.a as usize)]);
    let neighbours = Lists::grouped(firsts.len(), both_ways.clone());
    for (start, next) in both_ways {
        let Some(begun) = firsts[start] else { continue };
        let (mut previous, mut station, mut line) = (start, next, Vec::new());
        while let (None, &[one, other]) = (firsts[station], &neighbours[station]) {
            line.push(station);
            (previous, station) = (station, if one == previous { other } else { one });
        }
        let step = firsts[station].map(|ended| ended.max(begun));
        for station in line {
            firsts[station] = step;
        }
    }
}

/// The tracks whose two stations were touched, and the express edges that join their pieces, each at
/// the step at which the search came there.
pub fn trodden(heuristic: Heuristic, touched: &[Touch], stations: usize, trackage: &Trackage) -> Items {
    let mut firsts = vec![None; stations];
    for (step, touch) in (0..).zip(touched) {
        firsts[touch.station.index()].get_or_insert(step);
    }
    if heuristic == Heuristic::Fast {
        fill_lines(&mut firsts, trackage);
    }
    let (mut items, mut lone) = (Vec::new(), firsts.clone());
    let mut pieces = UnionFind::new(stations);
    for (index, track) in trackage.tracks.iter().chain(&trackage.express).enumerate() {
        if let Some((a, b)) = firsts[track.a as usize].zip(firsts[track.b as usize])
            && (pieces.union(track.a, track.b) || index < trackage.tracks.len())
        {
            items.push(Item { step: u32::max(a, b), ..Item::between(track.a, track.b) });
            (lone[track.a as usize], lone[track.b as usize]) = (None, None);
        }
    }
    items.extend((0..).zip(lone).filter_map(|(station, step)| Some(Item { step: step?, ..Item::at(station) })));
    // The latest lie on top, so that a wave's crest is seen.
    items.sort_by_key(|item| item.step);
    items.into_iter().collect()
}

/// A mark per station whose area follows its count, where that is not zero. `typical` has the size one.
pub fn weighted(counts: impl Iterator<Item = f64>, typical: f64) -> Items {
    let item = |(station, count): (u32, f64)| Item {
        size: (count / typical).sqrt().clamp(0.4, 2.8) as f32,
        ..Item::at(station)
    };
    (0..).zip(counts).filter(|&(_, count)| count > 0.0).map(item).collect()
}

/// One of the footprints on a map.
pub struct Imprint<'a> {
    pub items: &'a Items,
    pub colour: Colour,
    pub touched: usize,
}

impl Canvas<'_> {
    /// `now` is how many vertices each search has taken, during a replay.
    pub fn footprints(&mut self, mut imprints: Vec<Imprint<'_>>, now: Option<usize>) {
        imprints.sort_by_key(|imprint| std::cmp::Reverse(imprint.touched));
        let (unit, count) = ((self.grain * 0.2).clamp(*UNIT.start(), *UNIT.end()), imprints.len());
        for (rank, Imprint { items, colour, touched }) in imprints.into_iter().enumerate() {
            let depth = (count - 1 - rank) as f32;
            let (radius, tint) = (unit * (INNERMOST + NESTING * depth), if depth == 0.0 { INNER_TINT } else { TINT });
            let layers = [
                (radius + OUTLINE, colour, self.palette.text_strong),
                (radius, self.backdrop.towards(colour, tint), colour),
            ];
            for (radius, colour, crest) in layers {
                let wave = now.map(|now| Wave { now: now as f32, length: touched as f32 * CREST, crest });
                self.batch(Batch { wave, ..Batch::new(Form::Lines, &self.scatter.points, items, radius, colour) });
            }
        }
    }

    /// The radius of a [`weighted`] mark of size one.
    pub fn mark_unit(&self) -> f32 {
        (self.grain * 0.4).clamp((self.scene.size.min_element() / 250.0).clamp(1.5, 3.0), 7.0)
    }
}
