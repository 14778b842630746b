//! Which destinations need each hop: arc flags, with every station as a region of its own.

mod needs;
mod order;
mod program;
mod scan;

pub use needs::{Budget, Needs, SetId};
pub use order::{GROUP, neighbourly_order};
pub use scan::{BLOCK, Bits, Block, Scanner};
