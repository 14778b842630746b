//! Time and memory at the paper's size and at ten times that. Each size gets its own process, so
//! that its peak memory is its own.
//!
//! `cargo bench --bench scale -- prepare` also prepares the sectors at ten times the size.

mod common;

use std::{process::Command, time::Instant};

use selfmap::{Error, Feed, LayoutRun, Model, PinChoice, Progress, Router, Rules};

/// Prints seconds and megabytes after reading and laying out, and again after preparing.
fn child(path: &str, prepares: bool) -> Result<(), Error> {
    let report =
        |start: Instant| println!("{} {}", start.elapsed().as_secs_f64(), common::peak_megabytes().unwrap_or(f64::NAN));
    let (start, progress) = (Instant::now(), Progress::default());
    let feed = Feed::open(path, None)?;
    let pins = PinChoice::Important(22).pins(feed.timetable(), 1);
    let map = LayoutRun::new(feed.timetable(), Model::Specific, &pins, 1).finish(&progress)?;
    report(start);
    if prepares {
        let start = Instant::now();
        Router::new(feed.timetable(), Rules::Paper, map)?.prepare(&progress)?;
        report(start);
    }
    Ok(())
}

fn measure(stations: usize, prepares: bool) -> std::io::Result<[f64; 2]> {
    let output = Command::new(std::env::current_exe()?)
        .arg("child")
        .arg(common::country(stations))
        .arg(prepares.to_string())
        .output()?;
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let figures: Vec<f64> = String::from_utf8_lossy(&output.stdout).split_whitespace().flat_map(str::parse).collect();
    for (stage, figures) in ["reading and layout", "preprocessing"].iter().zip(figures.chunks(2)) {
        println!("{stations} stations, {stage}: {:.1} s, peak {:.0} MB", figures[0], figures[1]);
    }
    Ok([figures[0], figures[1]])
}

fn main() -> anyhow::Result<()> {
    let arguments = common::arguments();
    if let [role, path, prepares] = &arguments[..]
        && role == "child"
    {
        return Ok(child(path, prepares == "true")?);
    }
    let (small, large) =
        (measure(common::PAPER_SIZE, true)?, measure(10 * common::PAPER_SIZE, arguments == ["prepare"])?);
    println!(
        "ten times the size: {:.1} times the time, {:.1} times the memory",
        large[0] / small[0],
        large[1] / small[1]
    );
    Ok(())
}
