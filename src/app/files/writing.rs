//! Saving and exporting, in the background.

use std::{path::PathBuf, sync::Arc};

use eframe::egui::Context;
use glam::Vec2;

use super::Purpose;
use crate::{
    app::{command::Command, session::Session, workers::Job},
    error::{Error, Result},
    export,
    files::write_bytes,
    gtfs::write_with_coordinates,
    layout::Placement,
    numbers::counted,
    render::{self, Scene},
    repair,
};

/// Takes what is needed from the session now, so later edits do not reach the file.
pub fn write(
    ctx: &Context,
    purpose: Purpose,
    path: PathBuf,
    session: &Session,
    sheet: &[(Vec2, Scene)],
) -> Job<Command> {
    let (facts, project, survey) = (Arc::clone(&session.facts), session.project(), session.survey.value().cloned());
    let layout = session
        .layout
        .state
        .as_ref()
        .map(|state| (Arc::clone(&state.network), state.settings.model, state.map.clone()));
    let sheet = if matches!(purpose, Purpose::ExportSvg | Purpose::ExportPng) { sheet.to_vec() } else { Vec::new() };
    Job::long(ctx, "Writing", move |progress| {
        let missing = |what: &str| Error::Invalid(format!("there is no {what} to export yet"));
        let placement = || -> Result<Placement> {
            let (network, model, map) = layout.ok_or_else(|| missing("map"))?;
            Ok(Placement::new(&network, model, &project.document.pins, map))
        };
        let mut remark = String::new();
        match purpose {
            Purpose::ExportSvg | Purpose::ExportPng if sheet.is_empty() => return Err(missing("map in this view")),
            Purpose::ExportSvg => write_bytes(&path, render::svg(&sheet))?,
            Purpose::ExportPng => write_bytes(&path, render::png(&sheet)?)?,
            Purpose::ExportCsv => {
                // Without a byte-order mark, Excel takes UTF-8 for the system's code page.
                write_bytes(
                    &path,
                    "\u{feff}".to_owned() + &export::positions_csv(facts.feed.timetable(), &placement()?),
                )?;
            }
            Purpose::ExportGeoJson => {
                write_bytes(&path, export::positions_geojson(facts.feed.timetable(), &placement()?))?;
            }
            Purpose::ExportFeed => {
                let survey = survey.ok_or_else(|| missing("repaired feed"))?;
                let plan = repair::plan(&survey.feed, &survey.estimates, &project.document.corrections);
                write_with_coordinates(&survey.feed.source, &plan.coordinates(), &path, progress)?;
                remark = format!(", with new coordinates for {}", counted(plan.changes.len(), "stop"));
            }
            _ => {
                project.save(&facts.feed, &path)?;
                return Ok(Command::Saved(path, project.document.into()));
            }
        }
        Ok(Command::Notify(format!("Wrote {}{remark}", path.display())))
    })
}
