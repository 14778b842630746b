//! From, to, when, and under which rules.

use eframe::egui::{Button, DragValue, Key, Modifiers, Popup, RichText, TextEdit, Ui};

use crate::{
    app::{
        command::Command,
        look::{self, Icon},
        session::Edit,
        session::End,
        session::Session,
    },
    project::QueryDraft,
    timetable::{Rules, Seconds, StationId, Time},
};

const SUGGESTIONS: usize = 8;

/// What is being typed into one of the two station fields.
#[derive(Default)]
pub struct Search {
    end: Option<End>,
    text: String,
    matches: Vec<StationId>,
    highlighted: usize,
}

impl Search {
    /// Returns the station once one is chosen.
    fn field(&mut self, ui: &mut Ui, session: &Session, end: End, current: Option<StationId>) -> Option<StationId> {
        let (timetable, is_open) = (session.timetable(), self.end == Some(end));
        if is_open && !self.matches.is_empty() {
            let pressed = |key| usize::from(ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)));
            self.highlighted = (self.highlighted + self.matches.len() + pressed(Key::ArrowDown)
                - pressed(Key::ArrowUp))
                % self.matches.len();
        }
        let mut text = if is_open {
            self.text.clone()
        } else {
            current.map(|station| timetable[station].name.clone()).unwrap_or_default()
        };
        let edit = TextEdit::singleline(&mut text)
            .id_salt(end as u8)
            .hint_text("Type a name, or pick")
            .desired_width(ui.available_width() - 30.0);
        let field = ui.add(edit.margin(look::FIELD_MARGIN)).accessible_name(if end == End::From {
            "From station"
        } else {
            "To station"
        });
        look::select_all_on_focus(ui, &field);
        if field.changed() {
            let by_id = timetable.station_with_id(text.trim());
            let by_name = session.facts().names.matching(&text).into_iter().filter(|&station| Some(station) != by_id);
            *self = Self {
                end: Some(end),
                matches: by_id.into_iter().chain(by_name).take(SUGGESTIONS).collect(),
                text,
                highlighted: 0,
            };
        }
        if self.end != Some(end) {
            return None;
        }
        let mut chosen = self
            .matches
            .get(self.highlighted)
            .copied()
            .filter(|_| field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)));
        let list = Popup::from_response(&field)
            .width(field.rect.width() + 30.0)
            .accessible_name("Matching stations")
            .show(|ui| {
                ui.set_width(field.rect.width() + 18.0);
                for (index, &station) in self.matches.iter().enumerate() {
                    let (name, id) = (&timetable[station].name, &timetable[station].id);
                    let has_twin = self.matches.iter().any(|&other| other != station && timetable[other].name == *name);
                    let label = if has_twin { format!("{name} ({id})") } else { name.clone() };
                    let entry = Button::selectable(index == self.highlighted, label)
                        .truncate()
                        .right_text("")
                        .min_size([ui.available_width(), 0.0].into());
                    chosen = ui.add(entry).clicked().then_some(station).or(chosen);
                }
                if self.matches.is_empty() {
                    ui.weak("No station has such a name");
                }
            });
        // Pressing on the list takes the focus from the field before the click is complete.
        let is_on_list =
            list.is_some_and(|list| list.response.contains_pointer()) && ui.input(|input| input.pointer.any_down());
        if chosen.is_some() || !field.has_focus() && !is_on_list {
            self.end = None;
        }
        chosen
    }
}

fn rules(ui: &mut Ui, before: Rules, out: &mut Vec<Command>) {
    let mut rules = before;
    let feed = if before == Rules::Paper { Rules::Feed { change_time: Rules::DEFAULT_CHANGE_TIME } } else { before };
    let help = "Paper: changing takes no time, anyone may board anywhere, and nobody walks.\nFeed: the feed's change times, walks, and limits on boarding.";
    ui.scope(|ui| look::segmented(ui, &mut rules, &[(Rules::Paper, "Paper"), (feed, "Feed")]))
        .response
        .on_hover_text(help);
    if let Rules::Feed { change_time: Seconds(seconds) } = &mut rules {
        let label = ui.label(RichText::new("Change").weak());
        let value = DragValue::new(seconds)
            .range(0..=7200)
            .clamp_existing_to_range(false)
            .suffix(" s")
            .update_while_editing(false);
        ui.add(value).labelled_by(label.id).on_hover_text("For stations and walks whose time the feed leaves open");
    }
    out.extend((rules != before).then_some(Command::Edit(Edit::Rules(rules))));
}

pub fn show(ui: &mut Ui, session: &Session, search: &mut Search, picking: &mut Option<End>, out: &mut Vec<Command>) {
    let before = session.document().query;
    let mut query = before;
    look::heading(ui, "Query", |ui| {
        if look::icon_button(ui, Icon::Swap, "Swap from and to", false).on_hover_text("Swap from and to").clicked() {
            query = QueryDraft { from: query.to, to: query.from, ..query };
        }
    });
    for (end, label, station) in [(End::From, "From", before.from), (End::To, "To", before.to)] {
        look::labelled(ui, label, |ui| {
            query = search.field(ui, session, end, station).map_or(query, |station| end.set(query, station));
            let name = format!("Pick the {} on the map", if end == End::From { "start" } else { "destination" });
            if look::icon_button(ui, Icon::Pick, &name, *picking == Some(end)).on_hover_text(&name).clicked() {
                *picking = Some(end).filter(|&end| *picking != Some(end));
            }
        });
    }
    look::labelled(ui, "At", |ui| {
        match look::field(ui, "Departure time", 64.0, &before.at.clock()).map(|text| text.parse::<Time>()) {
            Some(Ok(at)) => query.at = at,
            Some(Err(error)) => out.push(Command::Notify(error.to_string())),
            None => {}
        }
    });
    look::labelled(ui, "Rules", |ui| rules(ui, session.document().rules, out));
    out.extend((query != before).then_some(Command::Edit(Edit::Query(query))));
}
