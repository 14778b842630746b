//! The Stations view: a table of every station's coordinates, beside a map of them.

use std::collections::BTreeMap;

use eframe::egui::{Align, Button, Layout, Panel, RichText, Sense, TextEdit, Ui};
use egui_extras::{Column, TableBuilder};

use super::station_map::{StationMap, correct, style_of};
use crate::{
    app::{
        command::Command,
        controls::place_field,
        files::Purpose,
        look::{self, Brush},
        session::Session,
        workers::{Standing, Survey},
    },
    error::Error,
    geometry::LatLon,
    numbers::grouped,
    render::Scene,
    timetable::StationId,
};

pub type Corrections = BTreeMap<String, LatLon>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum SortKey {
    Name,
    #[default]
    Standing,
    Doubt,
    Trains,
}

/// What decides the table's rows.
#[derive(Clone, Default, PartialEq)]
struct Listing {
    search: String,
    only: Option<Standing>,
    sort: SortKey,
    is_reversed: bool,
}

#[derive(Default)]
pub struct StationsView {
    listing: Listing,
    /// What `rows` and `places` were worked out from.
    basis: Option<(Listing, Corrections)>,
    rows: Vec<StationId>,
    /// Per station.
    places: Vec<(Standing, Option<LatLon>)>,
    selected: Option<StationId>,
    scrolls_to_selection: bool,
    pub map: StationMap,
}

impl StationsView {
    fn refresh(&mut self, survey: &Survey, corrections: &Corrections) {
        if self.basis.as_ref().is_some_and(|basis| basis.0 == self.listing && basis.1 == *corrections) {
            return;
        }
        let timetable = survey.feed.timetable();
        self.places = timetable.station_ids().map(|station| survey.of(station, corrections)).collect();
        self.map.place(survey, &self.places);
        // A row stays where it is when it is corrected, so that the user does not lose it.
        if self.basis.as_ref().is_none_or(|basis| basis.0 != self.listing) {
            let Listing { search, only, sort, is_reversed } = &self.listing;
            self.rows = survey.names.matching(search);
            self.rows.extend(timetable.station_with_id(search.trim()).filter(|station| !self.rows.contains(station)));
            self.rows.retain(|station| only.is_none_or(|only| self.places[station.index()].0 == only));
            let by_doubt = |station: StationId| std::cmp::Reverse(survey.doubt(station).map(|km| km.0.to_bits()));
            match sort {
                SortKey::Name => self.rows.sort_by_key(|&station| survey.names.rank(station)),
                SortKey::Standing => {
                    self.rows.sort_by_cached_key(|&station| (self.places[station.index()].0, by_doubt(station)));
                }
                SortKey::Doubt => self.rows.sort_by_cached_key(|&station| by_doubt(station)),
                SortKey::Trains => self.rows.sort_by_key(|&station| std::cmp::Reverse(survey.trains[station.index()])),
            }
            if *is_reversed {
                self.rows.reverse();
            }
        }
        self.basis = Some((self.listing.clone(), corrections.clone()));
    }

    fn filters(&mut self, ui: &mut Ui) {
        let count = |standing| self.places.iter().filter(|place| place.0 == standing).count();
        let kinds = Standing::EACH
            .map(|standing| (Some(standing), format!("{} ({})", standing.name(), grouped(count(standing)))));
        let choices: Vec<_> =
            [(None, format!("All ({})", grouped(self.places.len())))].into_iter().chain(kinds).collect();
        let search = TextEdit::singleline(&mut self.listing.search)
            .hint_text("Search by name or id")
            .desired_width(f32::INFINITY)
            .margin(look::FIELD_MARGIN);
        look::ends(
            ui,
            |ui| drop(ui.add(search).accessible_name("Search stations")),
            |ui| {
                look::dropdown(ui, "Standing", 140.0, &mut self.listing.only, &choices);
            },
        );
    }

    fn table(&mut self, ui: &mut Ui, survey: &Survey, brush: &Brush) {
        let columns = [
            (SortKey::Name, "Station"),
            (SortKey::Standing, "Standing"),
            (SortKey::Doubt, "Off by"),
            (SortKey::Trains, "Trips"),
        ];
        let aligned = |key| {
            if matches!(key, SortKey::Doubt | SortKey::Trains) {
                Layout::right_to_left(Align::Center)
            } else {
                Layout::left_to_right(Align::Center)
            }
        };
        let mut table = TableBuilder::new(ui)
            .sense(Sense::click())
            .auto_shrink(false)
            .cell_layout(Layout::left_to_right(Align::Center));
        table = table
            .column(Column::remainder().clip(true))
            .column(Column::exact(92.0))
            .column(Column::exact(80.0))
            .column(Column::exact(64.0));
        // An empty column keeps the scroll bar off the figures.
        table = table.column(Column::exact(6.0));
        if std::mem::take(&mut self.scrolls_to_selection)
            && let Some(row) = self.rows.iter().position(|&station| Some(station) == self.selected)
        {
            table = table.scroll_to_row(row, Some(Align::Center));
        }
        let listing = &mut self.listing;
        let table = table.header(24.0, |mut header| {
            for (key, name) in columns {
                let arrow = if listing.sort != key {
                    ""
                } else if listing.is_reversed {
                    " ↑"
                } else {
                    " ↓"
                };
                let button = Button::new(RichText::new(format!("{name}{arrow}")).weak()).frame(false);
                header.col(|ui| {
                    if ui
                        .with_layout(aligned(key), |ui| {
                            ui.add(button).accessible_name(format!("Sort by {}", name.to_lowercase()))
                        })
                        .inner
                        .clicked()
                    {
                        (listing.is_reversed, listing.sort) = (listing.sort == key && !listing.is_reversed, key);
                    }
                });
            }
        });
        table.body(|body| {
            body.rows(22.0, self.rows.len(), |mut row| {
                let station = self.rows[row.index()];
                let standing = self.places[station.index()].0;
                row.set_selected(self.selected == Some(station));
                row.col(|ui| look::clipped(ui, &survey.feed.timetable[station].name));
                row.col(|ui| {
                    look::swatch(ui, brush, style_of(look::palette(ui), standing));
                    ui.label(standing.name());
                });
                let doubt = survey
                    .doubt(station)
                    .filter(|_| standing != Standing::Corrected)
                    .map(|km| format!("{}{km}", if standing == Standing::Estimated { "± " } else { "" }));
                row.col(|ui| drop(ui.with_layout(aligned(SortKey::Doubt), |ui| ui.label(doubt.unwrap_or_default()))));
                row.col(|ui| {
                    drop(ui.with_layout(aligned(SortKey::Trains), |ui| {
                        ui.weak(grouped(survey.trains[station.index()] as usize))
                    }));
                });
                if row.response().accessible_name(format!("Row of {}", survey.feed.timetable[station].name)).clicked() {
                    self.selected = Some(station);
                    self.map.focus = Some(station);
                }
            });
        });
    }

    fn details(&self, ui: &mut Ui, survey: &Survey, out: &mut Vec<Command>) {
        let Some(station) = self.selected else {
            look::remark(
                ui,
                "Select a station to see why it is listed. Accept its suggested position, type a better one, or drag it on the map.",
            );
            return;
        };
        let (listed, (standing, place), suspect) =
            (&survey.feed.timetable[station], self.places[station.index()], survey.suspects.get(&station));
        look::heading(ui, &listed.name, |ui| drop(ui.weak(&listed.id)));
        let why = match (standing, suspect) {
            (Standing::Corrected, _) => "Corrected by you. The export will write this position.".into(),
            (_, Some(suspect)) => format!("{}.", look::capitalised(&suspect.reason)),
            (Standing::Estimated, _) => {
                "The feed has no coordinates for it. The export will write this estimate.".into()
            }
            (Standing::Unplaced, _) => {
                "No train or walk leads to a station with coordinates, so only you can place it.".into()
            }
            _ => "The feed's coordinates agree with the travel times.".to_owned(),
        };
        ui.label(why);
        ui.horizontal(|ui| {
            let typed = ui.push_id(station, |ui| place_field(ui, place, out)).inner;
            out.extend(typed.map(|place| correct(survey, [(station, Some(place))])));
            if standing == Standing::Corrected {
                out.extend(ui.button("Take back").clicked().then(|| correct(survey, [(station, None)])));
            } else if let Some(suggestion) = suspect.and_then(|suspect| suspect.suggestion) {
                out.extend(
                    look::primary(ui, "Accept suggestion")
                        .clicked()
                        .then(|| correct(survey, [(station, Some(suggestion))])),
                );
            }
        });
    }

    /// Returns the map as it was painted.
    pub fn show(&mut self, ui: &mut Ui, session: &Session, brush: &Brush, out: &mut Vec<Command>) -> Option<Scene> {
        let Some(survey) = session.survey().value() else {
            let text = match session.survey().error() {
                Some(Error::Cancelled) => "The check was cancelled.".into(),
                Some(error) => format!("The check failed: {error}."),
                None => "Every date's trips are read, to compare coordinates with travel times and to estimate the missing ones.".to_owned(),
            };
            look::placard(ui, "Checking the coordinates", &text, |ui| {
                out.extend(
                    (session.survey().running().is_none() && look::primary(ui, "Check again").clicked())
                        .then_some(Command::Survey),
                );
            });
            return None;
        };
        self.refresh(survey, &session.document().corrections);
        Panel::left("stations").frame(look::panel_frame(ui, 12, 8)).default_size(500.0).size_range(440.0..=800.0).show(
            ui,
            |ui| {
                look::heading(ui, "Coordinates", |ui| {
                    look::button(ui, Command::Choose(Purpose::ExportFeed), true, out);
                    let open = || {
                        survey.suspects.values().filter(|suspect| {
                            suspect.suggestion.is_some() && self.places[suspect.station.index()].0 == Standing::Suspect
                        })
                    };
                    let accept = ui
                        .add_enabled(open().next().is_some(), Button::new("Accept all"))
                        .on_hover_text("Move every suspect to its suggested position");
                    out.extend(
                        accept
                            .clicked()
                            .then(|| correct(survey, open().map(|suspect| (suspect.station, suspect.suggestion)))),
                    );
                });
                self.filters(ui);
                Panel::bottom("details")
                    .frame(look::panel_frame(ui, 0, 8))
                    .resizable(false)
                    .exact_size(100.0)
                    .show(ui, |ui| self.details(ui, survey, out));
                self.table(ui, survey, brush);
            },
        );
        let before = self.selected;
        let scene = self.map.show(ui, survey, &self.places, &mut self.selected, brush, out);
        self.scrolls_to_selection = self.selected != before;
        scene
    }
}
