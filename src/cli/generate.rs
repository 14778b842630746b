//! `selfmap generate`.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Subcommand, value_parser};

use crate::{
    files::write_bytes,
    generate::{self, CountrySize, GridSize},
};

const EXAMPLES: &str = "\
Examples:
  selfmap generate grid --size 72 --out grid.zip
  selfmap generate country --stations 7000 --out paper-size.zip";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(Subcommand)]
enum Kind {
    /// The paper's square grid, with trains along the grid lines
    Grid {
        /// Stations along one side
        #[arg(long, default_value_t = GridSize::PAPER.0, value_name = "N", value_parser = value_parser!(u32).range(2..=500))]
        size: u32,
        /// The zip to write
        #[arg(long, value_name = "FEED.zip")]
        out: PathBuf,
    },
    /// A country's railways with invented trains
    Country {
        /// Up to 1500 are real German stations, up to 7500 invented halts join them, and beyond that all are invented
        #[arg(long, default_value_t = CountrySize::SAMPLE.stations as u32, value_name = "N", value_parser = value_parser!(u32).range(10..=200_000))]
        stations: u32,
        /// Arrivals and departures to aim for [default: 133 a station, as in the paper]
        #[arg(long, value_name = "N")]
        events: Option<usize>,
        /// For bends, speeds and departure times
        #[arg(long, default_value_t = 1, value_name = "N")]
        seed: u64,
        /// The zip to write
        #[arg(long, value_name = "FEED.zip")]
        out: PathBuf,
    },
}

pub fn run(args: &Args) -> Result<()> {
    match &args.kind {
        Kind::Grid { size, out } => write_bytes(out, generate::grid(GridSize(*size))?)?,
        Kind::Country { stations, events, seed, out } => {
            let usual = CountrySize::with_stations(*stations as usize);
            write_bytes(
                out,
                generate::country(CountrySize { events: events.unwrap_or(usual.events), ..usual }, *seed)?,
            )?;
        }
    }
    Ok(())
}
