//! Saving and exporting, in the background.

use std::{path::PathBuf, sync::Arc};

use eframe::egui::Context;
use glam::Vec2;

use super::Purpose;
use crate::{
    app::{command::Command, session::Session, workers::Job},
    error::Error,
    export::Drawing,
    numbers::counted,
    render::Scene,
    repair::{Filling, Origin},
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
    let layout = session.state_of_document().map(|state| (Arc::clone(&state.network), state.map.clone()));
    let is_picture = matches!(purpose, Purpose::ExportSvg | Purpose::ExportPng);
    let sheet = if is_picture { sheet.to_vec() } else { Vec::new() };
    Job::long(ctx, "Writing", move |progress| {
        let missing = |what: &str| Error::Invalid(format!("there is no {what} to export yet"));
        let mut remark = String::new();
        match purpose {
            _ if is_picture && sheet.is_empty() => return Err(missing("map in this view")),
            Purpose::ExportSvg | Purpose::ExportPng | Purpose::ExportCsv | Purpose::ExportGeoJson => {
                let (network, map) = layout.ok_or_else(|| missing("map"))?;
                Drawing {
                    feed: &facts.feed,
                    project: &project,
                    network: &network,
                    map,
                    sheet: Some(&sheet),
                    is_for_excel: true,
                }
                .write(&path)?;
            }
            Purpose::ExportFeed => {
                let survey = survey.ok_or_else(|| missing("repaired feed"))?;
                let filling = Filling::new(&survey.feed, &survey.estimates, &project.document.corrections);
                filling.write(&path, progress)?;
                remark = format!(
                    ", with new coordinates for {}",
                    counted(filling.stops().len() - filling.count(Origin::Unplaced), "stop")
                );
            }
            _ => {
                project.save(&facts.feed, &path)?;
                return Ok(Command::Saved(path, project.document.into()));
            }
        }
        Ok(Command::Notify(format!("Wrote {}{remark}", path.display())))
    })
}
