//! Saved values: versioned JSON that reads back bit for bit.
//!
//! The types here are the file format, kept apart from the types in memory so that those can
//! change. A change to the format needs a new [`VERSION`], a way to read every older one, and a
//! saved file of the new version in `tests/saved/`.

mod calendar;
mod content;
mod copula;
mod correction;
mod curve;
mod data;
mod expr;
mod filtered;
mod fit;
mod jumps;
mod matrix;
mod model;
mod number;
mod numerics;
mod part;
#[cfg(feature = "python")]
pub(crate) mod pickle;
mod portfolio;
mod process;
mod quotes;
mod results;
mod search;
mod series_fit;
mod shift;
mod swaps;
mod write;

use std::io::Write;
use std::path::Path;

use serde::{Deserialize, Serialize};

pub(crate) use self::content::Content;
pub(crate) use self::number::Number;
pub(crate) use self::part::terms_of;
pub(crate) use self::write::write_atomically;
use crate::data::read::read_bytes;
use crate::error::{Result, ensure, error};

const FORMAT: &str = "spreadlab";
const VERSION: u64 = 2;

/// The most that [`read_bytes`] takes.
const MAX_BYTES: usize = 256 << 20;

/// Of arrays and maps. Each takes two of the 128 levels that the JSON parser allows.
pub(crate) const MAX_DEPTH: usize = 32;

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: String,
    version: u64,
    content: Content,
}

/// Makes the values that a file's content stands for.
type Restore<T> = fn(Content) -> Result<T>;

/// Fails unless [`load`] would open the result.
pub(crate) fn to_json<T>(content: Content, restore: Restore<T>) -> Result<Vec<u8>> {
    encode(content, restore, MAX_BYTES)
}

/// Takes bytes up to a limit.
struct Bounded(Vec<u8>, usize);

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if self.0.len() + bytes.len() > self.1 { Ok(0) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

fn encode<T>(content: Content, restore: Restore<T>, most: usize) -> Result<Vec<u8>> {
    let file = File { format: FORMAT.to_owned(), version: VERSION, content };
    let mut out = Bounded(Vec::new(), most - "\n".len());
    // Indentation can take half of a file.
    let written = serde_json::to_writer_pretty(&mut out, &file).or_else(|_| {
        out.0.clear();
        serde_json::to_writer(&mut out, &file)
    });
    drop(file);
    ensure!(
        written.is_ok(),
        "the file would be larger than the {} MB that load reads, so nothing was written; save the \
         value in parts, such as by .select(...), .between(...) or a larger n in `part`",
        most >> 20
    );
    out.0.push(b'\n');
    parse(&out.0)
        .and_then(restore)
        .map_err(|cause| cause.at("nothing was written, as load could not read it back"))?;
    Ok(out.0)
}

pub(crate) fn load<T>(path: &Path, restore: Restore<T>) -> Result<T> {
    from_json(&read_bytes(path)?, restore).map_err(|error| error.at(path.display()))
}

fn from_json<T>(bytes: &[u8], restore: Restore<T>) -> Result<T> {
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    let foreign = "this is not a JSON file saved by spreadlab; read_panel(path) reads data files";
    ensure!(bytes.is_empty() || bytes.trim_ascii_start().starts_with(b"{"), "{foreign}");
    let damaged = |cause: &dyn std::fmt::Display| error!("the file is damaged: {cause}");
    let header: Header = serde_json::from_slice(bytes).map_err(|cause| damaged(&cause))?;
    ensure!(header.format.as_deref() == Some(FORMAT), "{foreign}");
    let version = header
        .version
        .filter(|&version| version > 0)
        .ok_or_else(|| damaged(&"it has no format version"))?;
    ensure!(
        version <= VERSION,
        "the file has format version {version}, and this spreadlab reads up to version {VERSION}; install a newer one"
    );
    parse(bytes).and_then(restore).map_err(|cause| damaged(&cause))
}

fn parse(bytes: &[u8]) -> Result<Content> {
    let file: File = serde_json::from_slice(bytes).map_err(|cause| error!("{cause}"))?;
    Ok(file.content)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::table::{Cell, Format, Table};
    use crate::report::held::Held;
    use crate::study::accuracy::DmTest;

    #[test]
    fn a_large_file_loses_its_indentation_and_a_larger_one_is_refused() {
        let encoded = |most| encode(Content::Numbers(vec![Number(0.25); 1000]), Ok, most);
        let compact = encoded(encoded(MAX_BYTES).unwrap().len() - 1).unwrap();
        let Ok(Content::Numbers(all)) = from_json(&compact, Ok) else { panic!("not numbers") };
        assert!(all.iter().map(|number| number.0).eq([0.25; 1000]));
        assert_eq!(encoded(compact.len()).unwrap(), compact);
        let error = encoded(compact.len() - 1).unwrap_err();
        assert!(error.to_string().contains("save the value in parts"));
    }

    #[test]
    fn the_largest_file_written_is_the_largest_read() {
        let file = tempfile::NamedTempFile::new().unwrap();
        for (size, is_read) in [(MAX_BYTES, true), (MAX_BYTES + 1, false)] {
            file.as_file().set_len(size as u64).unwrap();
            assert_eq!(read_bytes(file.path()).is_ok(), is_read);
        }
    }

    #[test]
    fn what_would_not_load_is_not_written() {
        let test = DmTest { statistic: f64::NAN, p_value: 0.5, forecasts: 9 };
        let error = to_json(Content::of_result(&Held::new(test)).unwrap(), Ok).unwrap_err();
        assert!(error.to_string().starts_with("nothing was written"));
    }

    #[test]
    fn an_infinite_cell_stays_infinite() {
        let cells = [Cell::Number(f64::NEG_INFINITY), "-inf".into(), Cell::Empty];
        let table = Table::default().with("t", Format::Plain, cells.clone());
        let bytes = to_json(Content::of_result(&Held::new(table)).unwrap(), Ok).unwrap();
        let again = from_json(&bytes, Content::restore).unwrap();
        assert_eq!(again.get::<Table>().unwrap().columns[0].cells, cells);
    }
}
