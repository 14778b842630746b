//! Opening feeds, projects and samples, in the background.

use std::{path::PathBuf, sync::Arc};

use super::purpose::ProjectFile;
use crate::{
    app::session::{Facts, Loaded},
    error::Result,
    files::has_extension,
    gtfs::{Feed, Service, Source},
    layout::{PinChoice, Settings},
    progress::Progress,
    project::{Document, Opened, Project, QueryDraft, Sample, Saved},
    search::Graph,
    study::{GridPreset, long_query},
    timetable::{Date, Rules, Timetable},
};

#[derive(Clone)]
pub enum Opening {
    /// A feed, with a date if one was asked for, or a project.
    Source(Source, Option<Date>),
    Grid(GridPreset, u64),
    /// A project whose feed has moved.
    Relocated {
        project: ProjectFile,
        feed: PathBuf,
    },
    Recovered(ProjectFile),
    /// The open feed on another date, or in another encoding.
    Reread {
        source: Source,
        facts: Arc<Facts>,
        project: Box<Project>,
        path: Option<PathBuf>,
        is_unsaved: bool,
        date: Date,
    },
}

/// A feed with full coordinates starts with its most important stations pinned and the rest hidden.
fn first_document(timetable: &Timetable, graph: &Graph) -> Document {
    let pins = PinChoice::Important(PinChoice::PAPER_COUNT).pins(timetable, 0);
    let query = long_query(timetable, graph).map(QueryDraft::from).unwrap_or_default();
    Document { pins, query, ..Document::default() }
}

fn open_feed(source: Source, date: Option<Date>, progress: &Progress) -> Result<Loaded> {
    let feed = Feed::read(source, date.into(), progress)?;
    let graph = Graph::new(feed.timetable(), Rules::Paper)?;
    let project = Project { document: first_document(feed.timetable(), &graph), ..Project::default() };
    Ok(Loaded {
        facts: Facts::new(feed, progress)?,
        project,
        path: None,
        is_unsaved: false,
        recovered_from: None,
        graph: Some(graph.into()),
    })
}

pub enum OpeningOutcome {
    /// Each loss is a sentence on something that would be left behind, under the title.
    Loaded {
        loaded: Box<Loaded>,
        title: String,
        losses: Vec<String>,
    },
    FeedMoved {
        project: ProjectFile,
        missing: PathBuf,
    },
}

fn adopt(loaded: Loaded, title: &str, losses: Vec<String>) -> OpeningOutcome {
    OpeningOutcome::Loaded { loaded: loaded.into(), title: title.into(), losses }
}

fn open_project(project: ProjectFile, feed: Option<PathBuf>, progress: &Progress) -> Result<OpeningOutcome> {
    let saved = Saved::read(&project.file)?;
    let is_relocated = feed.is_some();
    let source = feed.map_or_else(|| saved.source(), |feed| Ok(Source::new(feed)))?;
    if let Some(missing) = source.path()
        && !missing.exists()
    {
        return Ok(OpeningOutcome::FeedMoved { project, missing: missing.to_owned() });
    }
    let ProjectFile { file, home: path } = project;
    let is_recovery = path.as_ref() != Some(&file);
    let Opened { feed, project, losses } = saved.open(source, progress)?;
    let is_unsaved = is_relocated || is_recovery || !losses.is_empty();
    let recovered_from = is_recovery.then_some(file);
    Ok(adopt(
        Loaded { facts: Facts::new(feed, progress)?, project, path, is_unsaved, recovered_from, graph: None },
        "The project and its feed differ",
        losses,
    ))
}

impl Opening {
    pub fn path(path: impl Into<PathBuf>) -> Self {
        Self::Source(Source::new(path), None)
    }

    pub fn sample(sample: Sample) -> Self {
        Self::Source(sample.source(), None)
    }

    pub fn load(self, progress: &Progress) -> Result<OpeningOutcome> {
        let loaded = match self {
            Self::Relocated { project, feed } => return open_project(project, Some(feed), progress),
            Self::Recovered(project) => return open_project(project, None, progress),
            Self::Source(source, date) => match source.path() {
                Some(path) if has_extension(path, "ron") => {
                    return open_project(
                        ProjectFile { file: path.to_owned(), home: Some(path.to_owned()) },
                        None,
                        progress,
                    );
                }
                Some(path) => {
                    let absolute = Source::new(std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
                    open_feed(absolute.with_encoding(source.encoding), date, progress)?
                }
                None => open_feed(source, date, progress)?,
            },
            Self::Grid(preset, seed) => {
                let mut loaded = open_feed(Sample::Grid.source(), None, progress)?;
                let (pins, settings) =
                    (preset.pins(loaded.facts.feed.timetable(), seed), Settings::of(preset.model, seed));
                loaded.project.document = Document { settings, pins, ..Document::default() };
                loaded
            }
            Self::Reread { source, facts, project, path, is_unsaved, date } => {
                let feed = Feed::read(source, Service::On(date), progress)?;
                let (project, losses) = project.carried_over(&facts.feed, &feed)?;
                let is_unsaved = is_unsaved || path.is_some();
                let loaded = Loaded {
                    facts: Facts::new(feed, progress)?,
                    project,
                    path,
                    is_unsaved,
                    recovered_from: None,
                    graph: None,
                };
                return Ok(adopt(loaded, &format!("Some stations are not served on {date}"), losses));
            }
        };
        Ok(adopt(loaded, "", Vec::new()))
    }
}
