//! All work that may outlast a frame.

mod experiments;
mod footprints;
mod job;
mod layout;
mod scan;
mod search;
mod survey;
mod timeline;

pub use experiments::{Experiment, Experiments, Grids};
pub use footprints::{Departure, Fate, Findings, Series};
pub use job::{Job, Task};
pub use layout::{LayoutState, LayoutWorker, Order, Pace, Resume};
pub use search::{SearchRequest, SearchWorker};
pub use survey::{Assessment, Standing, SurveyWorker};
