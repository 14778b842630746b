//! The journey, leg by leg.

use eframe::egui::{Align, RichText, Stroke, Ui, pos2};

use crate::{
    app::{command::Command, look, session::Edit, session::Session},
    numbers::counted,
    search::Leg,
    timetable::{Rules, StationId, Time},
};

fn leg(ui: &mut Ui, session: &Session, leg: &Leg, time_width: f32) {
    let (palette, mut dots) = (look::palette(ui), Vec::new());
    let mut line = |ui: &mut Ui, time: Option<Time>, text: RichText| {
        ui.horizontal(|ui| {
            look::cell(ui, time_width, Align::Min, |ui| ui.label(time.map(Time::clock).unwrap_or_default()));
            dots.push(look::cell(ui, 10.0, Align::Min, |ui| ui.max_rect().center()));
            look::clipped(ui, text);
        });
    };
    let name = |station: StationId| RichText::new(&session.timetable()[station].name).strong();
    let how = match (&leg.train, leg.via.len()) {
        (None, _) => format!("Walk, {}", leg.arrival - leg.departure),
        (Some(train), 0) => format!("{train}, non-stop"),
        (Some(train), stops) => format!("{train}, {}", counted(stops, "stop")),
    };
    line(ui, Some(leg.departure), name(leg.from));
    line(ui, None, RichText::new(how).weak().size(11.5));
    line(ui, Some(leg.arrival), name(leg.to));
    let (ends, stroke) = (
        [pos2(dots[0].x, dots[0].y + 3.0), pos2(dots[2].x, dots[2].y - 3.0)],
        Stroke::new(1.5, look::colour(palette.text_weak)),
    );
    if leg.train.is_some() {
        ui.painter().line_segment(ends, stroke);
    } else {
        ui.painter().extend(eframe::egui::Shape::dashed_line(&ends, stroke, 3.0, 3.0));
    }
    for dot in [dots[0], dots[2]] {
        ui.painter().circle_stroke(dot, 2.5, stroke);
    }
}

pub fn show(ui: &mut Ui, session: &Session, out: &mut Vec<Command>) {
    let findings = session.search().findings.as_deref();
    let journey =
        findings.and_then(|findings| Some((findings.plain().arrival? - findings.question.query.at, &findings.legs)));
    look::heading(ui, "Journey", |ui| {
        journey.map(|(time, legs)| ui.weak(format!("{time}, {}", counted(Leg::changes(legs), "change"))));
    });
    match (journey, findings) {
        (Some((_, legs)), _) if legs.is_empty() => drop(look::remark(ui, "The journey ends where it starts.")),
        (Some((_, legs)), _) => {
            let longest = legs
                .iter()
                .flat_map(|leg| [leg.departure, leg.arrival])
                .map(|time| time.clock().len())
                .max()
                .unwrap_or(5);
            for each in legs.iter() {
                ui.scope(|ui| {
                    (ui.spacing_mut().interact_size.y, ui.spacing_mut().item_spacing.y) = (15.0, 1.0);
                    leg(ui, session, each, longest as f32 * 7.3);
                });
                ui.add_space(3.0);
            }
        }
        (None, Some(_)) if session.document().rules == Rules::Paper && !session.timetable().walks.is_empty() => {
            look::remark(
                ui,
                "There is no journey under paper rules, which allow no walks. This feed has walks, so feed rules may find one.",
            );
            let rules = Rules::Feed { change_time: Rules::DEFAULT_CHANGE_TIME };
            out.extend(ui.button("Use feed rules").clicked().then_some(Command::Edit(Edit::Rules(rules))));
        }
        (None, Some(_)) => drop(look::remark(ui, "There is no journey between these stations.")),
        (None, None) if session.document().query.complete().is_some() => drop(look::remark(ui, "Searching…")),
        (None, None) => drop(look::remark(ui, "Choose two stations: type their names, or click them on the map.")),
    }
}
