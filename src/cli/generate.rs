//! `selfmap generate`.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Subcommand, value_parser};

use crate::generate::{CountrySize, GridSize, Invention, generate};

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
        #[arg(long, default_value_t = GridSize::PAPER.0, value_name = "N", value_parser = value_parser!(u32).range(Invention::GRID_SIZES))]
        size: u32,
        /// The zip to write
        #[arg(long, value_name = "FEED.zip")]
        out: PathBuf,
    },
    /// A country's railways with invented trains
    Country {
        /// Up to 1500 are real German stations, up to 7500 invented halts join them, and beyond that all are invented
        #[arg(long, default_value_t = CountrySize::SAMPLE.stations as u32, value_name = "N", value_parser = value_parser!(u32).range(Invention::STATIONS))]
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
    Ok(match args.kind {
        Kind::Grid { size, ref out } => generate(Invention::Grid { size }, out),
        Kind::Country { stations, events, seed, ref out } => {
            generate(Invention::Country { stations, events, seed }, out)
        }
    }?)
}
