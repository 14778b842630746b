//! The baseline: a connection scan (Dibbelt, Pajor, Strasser and Wagner). It passes over the hops in
//! order of departure, and needs no map, no queue and no preprocessing but that order.

mod connections;
mod pass;

pub use connections::Connections;
pub use pass::ConnectionScan;
