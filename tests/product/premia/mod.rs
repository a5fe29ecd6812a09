//! Term premia: the canonical model, real curves, persistence, updates and the survey reader.

mod canonical;
mod survey_files;
