//! Term premia: the canonical model, real curves, persistence, updates and the survey reader.

mod bias;
mod canonical;
mod note;
mod real;
mod survey_files;
mod unit_roots;
mod updates;
