//! The station graph, and the lengths that travel times give its edges.

mod component;
mod lengths;
mod network;
mod speeds;
mod springs;

pub use component::{Component, connected_sets};
pub use lengths::ground_lengths;
pub use network::Network;
pub use springs::{Spring, by_node};
