//! The map of the Stations view: the feed's coordinates, with estimates and corrections.

use eframe::egui::{Key as KeyboardKey, Tooltip, Ui};

use crate::{
    app::{
        command::Command,
        look::{self, Brush},
        session::Edit,
        views::pane::{Gesture, Pane, size_of_rect},
        workers::{Assessment, Standing},
    },
    geometry::{Camera, LatLon, Point, Projection},
    layout::Spring,
    places::CREDIT,
    render::{Canvas, FootprintStyle, Key, Marker, Palette, Scene, StationMark, Swatch},
    timetable::StationId,
};

/// Where an unplaced station is kept: outside every view.
const NOWHERE: Point = Point::splat(1e12);

/// Per station.
pub type Places = Vec<(Standing, Option<LatLon>)>;

pub fn style_of(palette: &Palette, standing: Standing) -> FootprintStyle {
    let (marker, colour) = match standing {
        Standing::Suspect => (Marker::Triangle, palette.danger),
        Standing::Unplaced => (Marker::Ring, palette.text_weak),
        Standing::Doubtful => (Marker::Wedge, palette.warning),
        Standing::Estimated => (Marker::Diamond, palette.text),
        Standing::Named => (Marker::Disc, palette.success),
        Standing::Corrected => (Marker::Square, palette.accent),
        Standing::Known => (Marker::Disc, palette.text_weak),
    };
    FootprintStyle { marker, colour }
}

/// By stop id.
pub fn correct<'a>(changes: impl IntoIterator<Item = (&'a String, Option<LatLon>)>) -> Command {
    Command::Edit(Edit::Correct(changes.into_iter().map(|(id, place)| (id.clone(), place)).collect()))
}

#[derive(Default)]
pub struct StationMap {
    points: Vec<Point>,
    /// Those with both ends placed.
    edges: Vec<Spring>,
    camera: Option<Camera>,
    gesture: Gesture,
    /// The camera goes to this station next.
    pub focus: Option<StationId>,
    pub pane: Option<Pane>,
    /// It stays the same from one decision to the next, so that the map does not shift.
    projection: Option<Projection>,
    pub hovered_place: Option<LatLon>,
}

impl StationMap {
    pub fn place(&mut self, assessment: &Assessment, places: &Places) {
        let survey = &assessment.survey;
        self.projection = self.projection.or(assessment.projection);
        self.points = places
            .iter()
            .map(|(_, place)| {
                self.projection.zip(*place).map_or(NOWHERE, |(projection, place)| projection.map_from_globe(place))
            })
            .collect();
        self.edges = survey
            .edges
            .iter()
            .copied()
            .filter(|edge| edge.stations().iter().all(|station| self.points[station.index()] != NOWHERE))
            .collect();
    }

    fn placed(&self) -> Vec<Point> {
        self.points.iter().copied().filter(|&point| point != NOWHERE).collect()
    }

    /// The station, its suggestion and its nearest neighbours, with some air around them.
    fn close_up(&self, station: StationId, suggestion: Option<Point>, size: glam::Vec2) -> Option<Camera> {
        let own = Some(self.points[station.index()]).filter(|&point| point != NOWHERE)?;
        let centre = suggestion.unwrap_or(own);
        let neighbours = self
            .edges
            .iter()
            .map(Spring::stations)
            .filter(|ends| ends.contains(&station))
            .flatten()
            .filter(|&other| other != station);
        let near = crate::numbers::median(neighbours.map(|other| self.points[other.index()].distance(centre)))
            .unwrap_or(5.0)
            .max(0.05);
        // A station on another continent is better shown by where it belongs.
        let reach = Some(own.distance(centre)).filter(|&km| km < 40.0 * near).unwrap_or(0.0).max(4.0 * near) * 1.2;
        Some(Camera::fitting(&[centre - reach, centre + reach], size))
    }

    /// An estimate's uncertainty, and the places that its name proposes.
    fn evidence(
        &self,
        canvas: &mut Canvas<'_>,
        assessment: &Assessment,
        station: StationId,
        palette: &Palette,
        keys: &mut Vec<Key>,
    ) {
        let (Some(projection), Some(estimate)) = (self.projection, assessment.estimate(station)) else { return };
        canvas.circle(projection.map_from_globe(estimate.place), estimate.uncertainty, palette.accent);
        keys.push(Key {
            figure: estimate.uncertainty.to_string(),
            ..Key::new(Swatch::Line(palette.accent), "Uncertainty")
        });
        let candidates = assessment.located.candidates[station.index()].iter().map(|(place, _)| place.lat_lon);
        for place in candidates.clone().chain(self.hovered_place) {
            let radius = if Some(place) == self.hovered_place { 8.0 } else { 5.0 };
            canvas.mark(
                canvas.screen_from_map(projection.map_from_globe(place)),
                radius,
                Marker::Cross,
                palette.accent,
            );
        }
        keys.extend(
            (candidates.len() > 0).then(|| Key::new(Swatch::Mark(Marker::Cross, palette.accent), "Place of that name")),
        );
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        assessment: &Assessment,
        places: &Places,
        selected: &mut Option<StationId>,
        brush: &Brush,
        out: &mut Vec<Command>,
    ) -> Option<Scene> {
        let survey = &assessment.survey;
        let Some(projection) = self.projection else {
            look::placard(
                ui,
                "No station has a place yet",
                "Select a station in the table, and choose a place for it or type its coordinates. The others follow at once. Stops that are named after streets need a list of places.",
                |_| (),
            );
            return None;
        };
        let (rect, palette, timetable) = (ui.available_rect_before_wrap(), look::palette(ui), survey.feed.timetable());
        let suggestion = |station: StationId| {
            let suspect =
                &assessment.suspects.get(&station).filter(|_| places[station.index()].0 == Standing::Suspect)?[0];
            Some(projection.map_from_globe(suspect.suggestion?))
        };
        self.camera = self
            .focus
            .take()
            .and_then(|station| self.close_up(station, suggestion(station), size_of_rect(rect)))
            .or(self.camera);
        let pane =
            Pane { rect, camera: self.camera.unwrap_or_else(|| Camera::fitting(&self.placed(), size_of_rect(rect))) };
        self.pane = Some(pane);

        // The selected suspect can be dragged by its suggestion too, since it may be far away itself.
        let mut handles = self.points.clone();
        if let Some((station, point)) = selected
            .and_then(|station| Some((station, suggestion(station)?)))
            .filter(|&(station, _)| !rect.contains(pane.screen_from_map(handles[station.index()])))
        {
            handles[station.index()] = point;
        }
        let input = pane.interact(
            ui,
            "Map of coordinates",
            &handles,
            &|station| places[station.index()].0 != Standing::Known,
            &mut self.gesture,
        );
        self.camera = input.camera.or(self.camera);
        if input.hovered.is_none() && input.response.double_clicked()
            || !ui.ctx().text_edit_focused() && ui.input(|input| input.key_released(KeyboardKey::F))
        {
            self.camera = None;
        }
        if let Some((station, point)) = input.moved {
            *selected = Some(station);
            out.push(correct([(&timetable[station].id, Some(projection.globe_from_map(point)))]));
        } else if input.response.clicked() {
            *selected = input.hovered;
        }
        if let Some(station) = input.hovered {
            Tooltip::for_widget(&input.response).at_pointer().gap(14.0).show(|ui| ui.label(&timetable[station].name));
        }

        let mut canvas = Canvas::new(size_of_rect(rect), pane.camera, palette, &self.points, &self.edges);
        canvas.edges(&self.edges);
        canvas.stations(|_| false);
        let mut keys = Vec::new();
        for standing in
            [Standing::Estimated, Standing::Named, Standing::Corrected, Standing::Doubtful, Standing::Suspect]
        {
            let (style, stations) = (
                style_of(palette, standing),
                timetable.station_ids().filter(|station| places[station.index()].0 == standing).collect::<Vec<_>>(),
            );
            let radius = if stations.len() > 150 { canvas.station_radius() + 1.0 } else { 4.5 };
            for &station in &stations {
                canvas.mark(canvas.at(station), radius, style.marker, style.colour);
            }
            keys.extend(
                (!stations.is_empty())
                    .then(|| Key::counting(Swatch::Mark(style.marker, style.colour), standing.name(), stations.len())),
            );
        }
        if let Some((station, point)) = selected.and_then(|station| Some((station, suggestion(station)?))) {
            canvas.error_lines([(self.points[station.index()], point)].into_iter());
            canvas.mark(canvas.screen_from_map(point), 7.0, Marker::Ring, palette.accent);
            keys.push(Key::new(Swatch::Mark(Marker::Ring, palette.accent), "Suggested"));
        }
        if let Some(station) = *selected {
            self.evidence(&mut canvas, assessment, station, palette, &mut keys);
        }
        canvas.highlight(selected.iter().copied(), StationMark::Selected);
        canvas.highlight(input.hovered.into_iter(), StationMark::Hovered);
        canvas.caption("The feed's coordinates", if survey.clues.names { CREDIT } else { "" });
        canvas.legend(&keys);
        canvas.scale_bar(false);
        canvas.labels(timetable, selected.as_slice(), &survey.by_importance);
        let scene = canvas.finish();
        brush.paint(ui.painter(), rect, &scene);
        Some(scene)
    }
}
