//! Records as compressed JSON, whose checksum shows damage, and road tables as small numbers.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Attempt, Fault};
use crate::day::{Matrix, Table, limits};

/// The first byte of stored road tables.
const AS_JSON: u8 = 0;
const AS_TENTHS: u8 = 1;

pub(super) fn compress(bytes: &[u8]) -> Attempt<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(2));
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}

pub(super) fn expand(packed: &[u8]) -> Attempt<Vec<u8>> {
    let mut bytes = Vec::new();
    ZlibDecoder::new(packed).take(limits::FILE_BYTES).read_to_end(&mut bytes).map_err(Fault::damaged)?;
    Ok(bytes)
}

pub(super) fn json(record: &impl Serialize) -> Attempt<String> {
    serde_json::to_string(record).map_err(|error| Fault(format!("cannot be written: {error}")))
}

pub(super) fn from_json<T: DeserializeOwned>(text: impl AsRef<[u8]>) -> Attempt<T> {
    serde_json::from_slice(text.as_ref()).map_err(Fault::damaged)
}

pub(super) fn pack(record: &impl Serialize) -> Attempt<Vec<u8>> {
    compress(json(record)?.as_bytes())
}

pub(super) fn unpack<T: DeserializeOwned>(packed: &[u8]) -> Attempt<T> {
    from_json(expand(packed)?)
}

/// 0 is no way. None if some cell is no whole number of tenths.
fn in_tenths(table: &Table) -> Option<Vec<Vec<u32>>> {
    let cell = |cell: &Option<f64>| {
        let tenths = cell.map_or(0, |value| ((value * 10.0).round() as u32).saturating_add(1));
        (from_tenths(tenths) == *cell).then_some(tenths)
    };
    table.iter().map(|row| row.iter().map(cell).collect()).collect()
}

fn from_tenths(tenths: u32) -> Option<f64> {
    tenths.checked_sub(1).map(|tenths| f64::from(tenths) / 10.0)
}

/// Millions of cells as JSON would take most of a second to read.
pub(super) fn pack_roads(matrix: &Matrix) -> Attempt<Vec<u8>> {
    let tables = [&matrix.metres, &matrix.seconds].map(|table| in_tenths(table.as_ref()?));
    match tables {
        [Some(metres), Some(seconds)] if matrix.network.is_none() => {
            let cells = postcard::to_extend(&[metres, seconds], Vec::new()).map_err(Fault::damaged)?;
            let mut stored = ZlibEncoder::new(vec![AS_TENTHS], Compression::none());
            stored.write_all(&cells)?;
            Ok(stored.finish()?)
        }
        _ => Ok([vec![AS_JSON], pack(matrix)?].concat()),
    }
}

pub(super) fn unpack_roads(stored: &[u8]) -> Attempt<Matrix> {
    match stored.split_first() {
        Some((&AS_JSON, packed)) => unpack(packed),
        Some((&AS_TENTHS, packed)) => {
            let tables: [Vec<Vec<u32>>; 2] = postcard::from_bytes(&expand(packed)?).map_err(Fault::damaged)?;
            let [metres, seconds] = tables
                .map(|rows| Some(rows.into_iter().map(|row| row.into_iter().map(from_tenths).collect()).collect()));
            Ok(Matrix { metres, seconds, network: None })
        }
        _ => Err(Fault::damaged("a day's road times are of no known kind")),
    }
}
