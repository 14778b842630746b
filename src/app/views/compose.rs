//! Puts one map of the session together, layer by layer.

use std::borrow::Cow;

use super::pane::{Pane, size_of_rect};
use crate::{
    app::{
        look::capitalised,
        session::Session,
        workers::{Fate, Findings, LayoutState, Series},
    },
    geometry::{Freedom, Point, Similarity},
    layout::Phase,
    numbers::grouped,
    project::{Layer, Sample},
    render::{Canvas, FootprintStyle, Key, Marker, Palette, Scene, StationMark, Swatch},
    timetable::StationId,
};

/// Sectors drawn at once. More would be one blur.
const MOST_SECTORS: usize = 16;

/// Where two maps are compared, the heuristic's colour is the same, so the real one is a ring.
pub fn style_of(session: &Session, series: Series) -> FootprintStyle {
    let style = FootprintStyle::from(series.heuristic);
    if session.compares_maps() && series.on_real_map { FootprintStyle { marker: Marker::Ring, ..style } } else { style }
}

/// The stations part of the way from their self-made positions to their true ones.
pub fn morphed<'a>(session: &'a Session, state: &LayoutState, share: f32) -> Cow<'a, [Point]> {
    let Some(truth) = state.truth.as_ref().filter(|_| share > 0.0) else {
        return Cow::Borrowed(&session.screen().shown);
    };
    // Those without coordinates go to where the real map, on which the searches run, has them.
    let filled = session.facts().real_map.as_ref().filter(|_| truth.points.contains(&None)).map(|map| {
        let pairs: Vec<_> = map.points().iter().zip(&truth.points).filter_map(|(&on, &at)| Some((on, at?))).collect();
        (map.points(), Similarity::fit(&pairs, Freedom::Scaling))
    });
    let moved = |(station, &made): (usize, &Point)| {
        let real = truth.points[station].or_else(|| filled.map(|(points, fit)| fit.apply(points[station])));
        real.map_or(made, |real| made.lerp(real, share.into()))
    };
    session.screen().shown.iter().enumerate().map(moved).collect()
}

pub struct Composition<'a> {
    pub session: &'a Session,
    pub state: &'a LayoutState,
    pub palette: &'a Palette,
    pub pane: Pane,
    pub points: &'a [Point],
    /// From the self-made map (0) to the real one (1).
    pub morph: f32,
    pub series: &'a [Series],
    /// One of several, so it is titled by its footprint and has no legend.
    pub is_small: bool,
    pub hovered: Option<StationId>,
    pub hovered_departure: Option<usize>,
}

impl Composition<'_> {
    fn shows(&self, layer: Layer) -> bool {
        self.session.view().layers.contains(&layer)
    }

    fn name_of(&self, series: Series) -> String {
        match (self.session.compares_maps(), series.on_real_map) {
            (true, true) => format!("Real map, {}", series.heuristic),
            (true, false) => format!("Self-made map, {}", series.heuristic),
            (false, _) => capitalised(series.heuristic.name()),
        }
    }

    fn network(&self, canvas: &mut Canvas<'_>, keys: &mut Vec<Key>) {
        let (state, palette) = (self.state, self.palette);
        let is_self_made = self.morph <= 0.0;
        let is_skeleton = matches!(
            state.settings.model.phases()[state.moment.phase],
            Phase::SkeletonBarycentres | Phase::SkeletonSprings
        );
        if is_self_made && self.shows(Layer::Strain) {
            canvas.strained_springs(&state.springs, &state.moment.points);
            keys.extend(
                [(1.0, "Stretched"), (-1.0, "Squeezed")]
                    .map(|(strain, text)| Key::new(Swatch::Line(Canvas::strain_colour(palette, strain)), text)),
            );
        } else if is_self_made && (self.shows(Layer::Springs) || is_skeleton || !state.has_finished) {
            canvas.springs(&state.springs, if is_skeleton { &[] } else { &state.network.edges });
            keys.push(Key::counting(Swatch::Line(palette.accent), "Springs", state.springs.len()));
        } else {
            canvas.edges(&state.network.edges);
        }
        if is_self_made && self.shows(Layer::Heights) && state.moment.points.iter().any(|point| point.z != 0.0) {
            canvas.heights(&state.moment.points);
            keys.push(Key::new(Swatch::Line(palette.warning), "Third coordinate"));
        }
        if let Some(truth) = state.truth.as_ref().filter(|_| self.shows(Layer::ErrorLines)) {
            let ends = self
                .session
                .screen()
                .shown
                .iter()
                .zip(&truth.points)
                .zip(&state.adrift)
                .filter(|(_, adrift)| !**adrift);
            canvas.error_lines(ends.filter_map(|((&made, real), _)| Some((made, (*real)?))));
            let figure = state.median_error.map(|error| format!("median {error}")).unwrap_or_default();
            keys.push(Key { figure, ..Key::new(Swatch::Line(palette.danger), "Error") });
        }
        canvas.stations(|station| is_self_made && state.adrift[station]);
    }

    fn footprints(&self, canvas: &mut Canvas<'_>, findings: &Findings, keys: &mut Vec<Key>) {
        let counts = |series: &Series| {
            let footprint = findings.of(*series)?;
            Some(self.session.screen().replay.map_or(Cow::Borrowed(&footprint.per_station[..]), |replay| {
                footprint.counts_after(replay.steps(findings)).into()
            }))
        };
        let mut layers: Vec<(Series, String, Cow<'_, [u32]>)> =
            self.series.iter().filter_map(|series| Some((*series, self.name_of(*series), counts(series)?))).collect();
        if let (true, [(_, first_name, first), (_, second_name, second)]) =
            (self.session.shows_difference(), &mut layers[..])
        {
            let excess = |a: &[u32], b: &[u32]| a.iter().zip(b).map(|(a, b)| a.saturating_sub(*b)).collect();
            (*first, *second) = (excess(first, second), excess(second, first));
            first_name.push_str(" touches more");
            second_name.push_str(" touches more");
        } else if self.session.shows_difference() {
            return;
        }
        let total = |counts: &[u32]| counts.iter().map(|&count| count as usize).sum::<usize>();
        for (series, name, counts) in &layers {
            let style = style_of(self.session, *series);
            keys.push(Key::counting(Swatch::Mark(style.marker, style.colour), name, total(counts)));
        }
        // The largest goes at the back, so that it hides none of the others.
        layers.sort_by_key(|(series, ..)| {
            (series.on_real_map, std::cmp::Reverse(findings.of(*series).map(|footprint| footprint.touched.len())))
        });
        for (series, _, counts) in layers {
            canvas.footprint(counts.iter().copied(), findings.typical, style_of(self.session, series));
        }
    }

    fn sectors(&self, canvas: &mut Canvas<'_>, station: StationId, keys: &mut Vec<Key>) {
        let Some(findings) = self.session.findings_at(station) else { return };
        let (all, heuristic) = (&findings.departures, self.session.pruner());
        let reached = all.partition_point(|departure| departure.fate != Fate::NotReached);
        let listed = self.hovered_departure.and_then(|index| all.get(index..=index)).unwrap_or(if reached > 0 {
            &all[..reached]
        } else {
            all
        });
        let mut drawn = Vec::new();
        for departure in listed.iter().filter(|departure| departure.container.boxes.corners().is_some()) {
            if drawn.len() < MOST_SECTORS && !drawn.contains(&departure.container) {
                let is_pruned = departure.fate != Fate::Taken;
                let radius = size_of_rect(self.pane.rect).min_element()
                    * if listed.len() == 1 { 0.4 } else { 0.1 + 0.011 * drawn.len() as f32 };
                if heuristic.uses_sectors() {
                    canvas.sector(station, &departure.container, radius, is_pruned);
                }
                // The parts of many departures' boxes would be one blur too.
                let whole = std::slice::from_ref(&departure.container.boxes);
                for boxes in if listed.len() == 1 || !heuristic.uses_boxes() { &departure.parts } else { whole } {
                    canvas.bounding_box(boxes, is_pruned, listed.len() == 1);
                }
                drawn.push(departure.container);
            }
        }
        if !drawn.is_empty() {
            let taken =
                FootprintStyle::from(if heuristic.uses_sectors() { crate::Heuristic::Angles } else { heuristic })
                    .colour;
            keys.extend(
                [(taken, "Departure taken"), (self.palette.text_weak, "Not taken (dashed)")]
                    .map(|(colour, text)| Key::new(Swatch::Line(colour), text)),
            );
        }
    }

    fn caption(&self, keys: &[Key]) -> (String, String) {
        let (model, feed) = (self.state.settings.model, &self.session.facts().feed);
        if let (true, [series]) = (self.is_small, self.series) {
            let key = keys.iter().find(|key| key.text == self.name_of(*series));
            return (
                self.name_of(*series),
                key.map_or("not ready yet".into(), |key| format!("{} touched", key.figure)),
            );
        }
        let title = match self.morph {
            0.0 => model.map_title(),
            1.0 => "Real map".into(),
            share => format!("{}% of the way to the real map", grouped((share * 100.0).round() as usize)),
        };
        let credit = Sample::of(&feed.source).and_then(Sample::credit);
        (title, credit.unwrap_or_default().into())
    }

    pub fn scene(&self) -> Scene {
        let (session, state) = (self.session, self.state);
        let mut canvas = Canvas::new(
            size_of_rect(self.pane.rect),
            self.pane.camera,
            self.palette,
            self.points,
            &state.network.edges,
        );
        let mut keys = Vec::new();
        let mut named: Vec<StationId> = session.selected().into_iter().collect();
        let findings = session.search().findings.as_deref().filter(|_| !session.screen().is_introducing);
        if findings.is_some() && !self.series.is_empty() {
            canvas.recede();
        }
        self.network(&mut canvas, &mut keys);
        if let Some(findings) = findings {
            self.footprints(&mut canvas, findings, &mut keys);
            if let Some(station) = session.selected().filter(|_| self.morph <= 0.0 && !self.is_small) {
                self.sectors(&mut canvas, station, &mut keys);
            }
            if session.screen().replay.is_none() && !findings.legs.is_empty() {
                canvas.journey(&findings.legs);
                keys.push(Key::new(Swatch::Line(self.palette.text_strong), "Journey"));
            }
            if let Some(bottleneck) = findings.bottleneck.filter(|_| self.shows(Layer::Bottleneck) && self.morph <= 0.0)
            {
                canvas.bottleneck(&bottleneck);
                keys.push(Key {
                    figure: bottleneck.speed().to_string(),
                    ..Key::new(Swatch::Line(self.palette.danger), "Limiting hop")
                });
                named.push(bottleneck.from);
            }
        }
        let (pins, query) = (&session.document().pins, session.document().query);
        if self.morph < 1.0 {
            canvas.highlight(pins.stations(), if self.is_small { StationMark::SmallPin } else { StationMark::Pin });
            keys.extend(Key::for_pins(self.palette, pins.len(), &state.adrift));
        }
        let ends: Vec<StationId> =
            [query.from, query.to].into_iter().flatten().filter(|_| !session.screen().is_introducing).collect();
        canvas.highlight(ends.iter().copied(), StationMark::End);
        canvas.highlight(session.selection().iter().copied(), StationMark::Selected);
        canvas.highlight(self.hovered.into_iter(), StationMark::Hovered);

        let (title, remark) = self.caption(&keys);
        canvas.caption(&title, &remark);
        canvas.legend(if self.is_small { &[] } else { &keys });
        canvas.scale_bar(!pins.fix_the_frame() || !state.settings.model.is_geography());
        canvas.labels(
            session.timetable(),
            &[ends, named].concat(),
            if self.shows(Layer::Labels) { &session.facts().by_importance } else { &[] },
        );
        canvas.finish()
    }
}
