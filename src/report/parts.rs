//! A part of divided work as text. It shows no figure that could be taken for the result.

use std::fmt;

use super::result::Report;
use crate::parts::part::{PROGRAM, Part, Share};
use crate::words::count;

impl Report for Part {
    const NAME: &'static str = "part";
    const SAVING_ADVICE: &'static str = "it saves as .json, and combine(parts) gives the result";

    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self { job, program, .. }, Share { index, count: parts }) = (self, self.share);
        let (done, all) = (self.size(), count(self.total, job.unit()));
        write!(f, "Part {index} of {parts}, counted from 0, of {}: ", job.describe())?;
        writeln!(f, "{done} of {all}, seed {}.", job.seed())?;
        if program != PROGRAM {
            writeln!(f, "It was made by spreadlab {program}.")?;
        }
        write!(f, "It is no result yet: give all the parts to combine(parts).")
    }
}
