//! Times in a feed's rows.

use crate::{
    error::{Result, quoted},
    files::Row,
    timetable::{BadTime, Time},
};

/// `None` if blank or unreadable. A time past the limit refuses the whole feed.
pub fn time_in(row: &Row<'_>, text: &str) -> Result<Option<Time>> {
    match Time::read(text) {
        Err(why @ BadTime::TooLate) => Err(row.error(format_args!("the time {} {why}", quoted(text)))),
        time => Ok(time.ok()),
    }
}
