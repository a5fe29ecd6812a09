//! From a file to a grid of cells.

mod archive;
mod encoding;
mod formats;
mod sheet;
mod sought;
mod text;
mod workbook;
mod xls_formats;

pub(crate) use self::workbook::SIGNATURE;
use std::io::Read;
use std::path::Path;

use self::archive::Unpacked;
pub(crate) use self::encoding::decode_text;
use self::formats::Format;
pub(super) use self::sought::Sought;
use super::grid::{Grid, MAX_BYTES};
use super::options::ReadOptions;
use crate::data::reading::Reading;
use crate::error::{Result, ensure, error};
use crate::file_log;

/// The bytes of a file, unless there are too many.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    file_log::read(|| read_from_disk(path))
}

fn read_from_disk(path: &Path) -> Result<Vec<u8>> {
    let failed = |cause: std::io::Error| error!("cannot read {}: {cause}", path.display());
    let file = std::fs::File::open(path).map_err(failed)?;
    let mut bytes = Vec::new();
    let stated = file.metadata().map_err(failed)?.len();
    if stated <= MAX_BYTES {
        // A pipe or a device states no size.
        file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    }
    ensure!(
        stated.max(bytes.len() as u64) <= MAX_BYTES,
        "{} is larger than the limit of {} MB",
        path.display(),
        MAX_BYTES >> 20
    );
    Ok(bytes)
}

pub(super) fn read_grid(
    bytes: &[u8],
    options: &ReadOptions,
    sought: &Sought,
    reading: &mut Reading,
) -> Result<Grid> {
    let unpacked = match Format::of(bytes)? {
        Format::Zip => Some(archive::open(bytes)?),
        _ => None,
    };
    let bytes = match &unpacked {
        None => bytes,
        Some(Unpacked::Workbook(bytes)) => return workbook::xlsx(bytes, options, sought, reading),
        Some(Unpacked::File { name, bytes }) => {
            reading.choose("file", name, "the only one in the archive");
            bytes
        }
    };
    match Format::of(bytes)? {
        Format::Zip => match archive::open(bytes)? {
            Unpacked::Workbook(bytes) => workbook::xlsx(&bytes, options, sought, reading),
            Unpacked::File { .. } => Err(error!("this is a zip archive within another; unpack it")),
        },
        Format::Compound => workbook::xls(bytes, options, sought, reading),
        Format::Text => {
            ensure!(options.sheet.is_none(), "`sheet` is for workbooks, and this is a text file");
            text::read(bytes, options, sought, reading)
        }
    }
}
