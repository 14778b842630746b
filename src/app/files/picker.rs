//! Asking for a path.

use std::{
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use eframe::egui::Context;

use super::ProjectFile;
use crate::app::{command::Command, dialogs::Dialog, workers::Job};

/// A system without a file dialog answers "cancelled" at once. No person is this quick.
const NO_DIALOG_WITHIN: Duration = Duration::from_millis(600);

/// What a path is wanted for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Purpose {
    Open,
    OpenFolder,
    /// The feed of this project.
    Locate(ProjectFile),
    LocateFolder(ProjectFile),
    ImportPins,
    Queries,
    SaveProject,
    ExportSvg,
    ExportPng,
    ExportCsv,
    ExportGeoJson,
    ExportFeed,
}

impl Purpose {
    pub fn wording(&self) -> (&'static str, &'static str) {
        match self {
            Self::Open => ("Open…", "A GTFS zip or a project"),
            Self::OpenFolder => ("Open a feed's folder…", "An unpacked GTFS feed"),
            Self::Locate(_) => ("Locate the feed…", ""),
            Self::LocateFolder(_) => ("Locate the feed's folder…", ""),
            Self::ImportPins => ("Pins from a CSV file…", "With the columns station_id, lat and lon"),
            Self::Queries => ("Queries from a file…", "A CSV file with the columns from, to and at"),
            Self::SaveProject => ("Save project as…", ""),
            Self::ExportSvg => ("Export view as SVG…", "The map exactly as it is shown"),
            Self::ExportPng => ("Export view as PNG…", "The map exactly as it is shown"),
            Self::ExportCsv => ("Export positions as CSV…", ""),
            Self::ExportGeoJson => ("Export positions as GeoJSON…", ""),
            Self::ExportFeed => {
                ("Export repaired feed…", "The feed with the estimates and your corrections; all else keeps its bytes")
            }
        }
    }

    fn extensions(&self) -> &'static [&'static str] {
        match self {
            Self::Open | Self::OpenFolder => &["zip", "ron"],
            Self::Locate(_) | Self::LocateFolder(_) | Self::ExportFeed => &["zip"],
            Self::ImportPins | Self::Queries => &["csv", "txt", "tsv"],
            Self::SaveProject => &["ron"],
            Self::ExportSvg => &["svg"],
            Self::ExportPng => &["png"],
            Self::ExportCsv => &["csv"],
            Self::ExportGeoJson => &["geojson"],
        }
    }

    pub fn writes(&self) -> bool {
        !matches!(
            self,
            Self::Open | Self::OpenFolder | Self::Locate(_) | Self::LocateFolder(_) | Self::ImportPins | Self::Queries
        )
    }

    /// A file to be written gets its extension, so that it can be opened again.
    pub fn completed(&self, path: &Path) -> PathBuf {
        let wanted = self.extensions()[0];
        let is_complete = !self.writes() || crate::files::has_extension(path, wanted);
        if is_complete { path.to_owned() } else { path.with_added_extension(wanted) }
    }

    /// Shows the system's dialog. `stem` is proposed as the name of a new file.
    pub fn ask(self, ctx: &Context, stem: &str) -> Job<Option<Command>> {
        let extensions = self.extensions();
        let dialog = rfd::AsyncFileDialog::new()
            .set_title(self.wording().0.trim_end_matches('…'))
            .add_filter(extensions.join(", "), extensions);
        let start = Instant::now();
        // Some systems need the dialog to be made on the window's thread; waiting happens elsewhere.
        let answer: std::pin::Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> = match self {
            Self::OpenFolder | Self::LocateFolder(_) => Box::pin(dialog.pick_folder()),
            _ if self.writes() => Box::pin(dialog.set_file_name(format!("{stem}.{}", extensions[0])).save_file()),
            _ => Box::pin(dialog.pick_file()),
        };
        Job::brief(ctx, move |_| {
            Ok(match pollster::block_on(answer) {
                // The dialog has asked about replacing this path, but not the completed one.
                Some(file) if self.completed(file.path()) != file.path() && self.completed(file.path()).exists() => {
                    Some(Command::ShowDialog(Dialog::Path {
                        text: self.completed(file.path()).display().to_string(),
                        purpose: self,
                        lacks_dialog: false,
                    }))
                }
                Some(file) => Some(Command::Use(self, file.path().to_owned())),
                None if start.elapsed() < NO_DIALOG_WITHIN => {
                    Some(Command::ShowDialog(Dialog::Path { purpose: self, text: String::new(), lacks_dialog: true }))
                }
                None => None,
            })
        })
    }
}
