//! The strips above and below the central view.

pub mod menu;
pub mod offer;
pub mod status;
pub mod tour;
pub mod transport;
