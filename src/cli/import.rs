//! `selfmap import`.

use std::path::PathBuf;

use anyhow::Result;

use super::terminal::tell;
use crate::{
    files::Encoding,
    numbers::counted,
    typed::{Agency, import},
};

const EXAMPLES: &str = "\
A table is a list (trip, station, arrival, departure) or a printed grid (stations down, trains across).

Example:
  selfmap import line1.xlsx line2.csv --agency \"Valley Railway\" --timezone Europe/Vienna --out feed.zip
  selfmap fill feed.zip --names --out feed.zip";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Timetables as .csv, .xlsx or .ods
    #[arg(value_name = "TABLE", required = true)]
    tables: Vec<PathBuf>,
    /// The zip to write
    #[arg(long, value_name = "FEED.zip")]
    out: PathBuf,
    /// The operator's name
    #[arg(long, value_name = "NAME")]
    agency: Option<String>,
    /// The operator's web address
    #[arg(long, value_name = "URL")]
    url: Option<String>,
    /// The zone that the times are in, such as Europe/Vienna
    #[arg(long, value_name = "ZONE")]
    timezone: Option<String>,
    /// Of text that is not Unicode, such as windows-1250 or shift-jis [default: guessed]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
}

pub fn run(args: &Args) -> Result<()> {
    let agency = Agency { name: args.agency.clone(), url: args.url.clone(), time_zone: args.timezone.clone() };
    let written = import(&args.tables, &agency, args.encoding, &args.out)?;
    written.warnings.iter().for_each(|warning| tell(format_args!("warning: {warning}")));
    let out = args.out.display();
    tell(format_args!("Wrote {out}: {} and {}.", counted(written.trips, "trip"), counted(written.stations, "station")));
    written.defaults.iter().for_each(|default| tell(format_args!("default: {default}")));
    tell(format_args!(
        "note: stop_lat and stop_lon are blank; `selfmap fill {out} --names --out {out}` estimates them"
    ));
    Ok(())
}
