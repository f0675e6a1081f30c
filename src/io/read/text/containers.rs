//! Unpacks gzip, and names the binary formats that are not read.

use crate::io::read::limits::MemoryBudget;
use crate::runtime::error::{Error, Result};
use flate2::bufread::GzDecoder;
use std::io::{self, Read, Write};

/// Text that unpacks to more than this multiple of its size is measured before it is stored, so
/// that a small file cannot fill the memory only to be rejected.
const MAX_USUAL_COMPRESSION_RATIO: usize = 20;

pub fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1f\x8b")
}

pub fn gunzip(packed: &[u8], budget: MemoryBudget) -> Result<Vec<u8>> {
    let max_size = budget.max_text_bytes();
    let usual_size = max_size.min(packed.len().saturating_mul(MAX_USUAL_COMPRESSION_RATIO));
    let mut bytes = Vec::new();
    if unpack(packed, usual_size, &mut bytes)? > usual_size {
        drop(bytes);
        let size = unpack(packed, max_size, &mut io::sink())?;
        budget.check_text(size).map_err(|error| error.at("unpacked"))?;
        bytes = Vec::with_capacity(size);
        unpack(packed, max_size, &mut bytes)?;
    }
    Ok(bytes)
}

/// Writes each gzip member, and stops once past `max_size` bytes. Zeros at the end are padding.
fn unpack(mut packed: &[u8], max_size: usize, output: &mut impl Write) -> Result<usize> {
    let damaged = |cause| Error::input(format!("damaged gzip data ({cause}); fetch it again"));
    let mut size = 0;
    while size <= max_size && packed.iter().any(|&byte| byte != 0) {
        let mut member = GzDecoder::new(&mut packed).take((max_size - size) as u64 + 1);
        size += io::copy(&mut member, output).map_err(damaged)? as usize;
    }
    Ok(size)
}

/// Rejects a binary format that its signature identifies, with the way to convert it.
pub fn reject_known(bytes: &[u8]) -> Result<()> {
    let via_pandas = |format: &str, function: &str| {
        format!(
            "{format}; in Python, pass pandas.{function}(path) to bnpg.Game.from_pandas, or save \
             it as CSV"
        )
    };
    let description = match bytes {
        [b'P', b'A', b'R', b'1', ..] if bytes.ends_with(b"PAR1") => {
            &via_pandas("a Parquet file", "read_parquet")
        }
        // Releases up to 115 start with their number and the byte order, and later ones with a tag.
        [102..=115, 1 | 2, 1, 0, ..] => &via_pandas("a Stata file", "read_stata"),
        _ if bytes.starts_with(b"<stata_dta>") => &via_pandas("a Stata file", "read_stata"),
        _ if bytes.starts_with(b"ARROW1\0") => &via_pandas("a Feather file", "read_feather"),
        [b'$', b'F', b'L', b'2' | b'3', b'@', ..] => &via_pandas("an SPSS file", "read_spss"),
        [b'P', b'K', 3, 4, ..] => {
            "a zip archive or an ods workbook; unpack it with unzip, or save it as xlsx or CSV"
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "an xls workbook, or an encrypted one; save it as plain xlsx or as CSV"
        }
        [0xfd, b'7', b'z', b'X', b'Z', ..] => "packed with xz; unpack it with xz -dk",
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => {
            "packed with bzip2 (bz2); unpack it with bzip2 -dk"
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "packed with zstd; unpack it with zstd -d",
        [b'7', b'z', 0xbc, 0xaf, ..] => "a 7z archive; unpack it with 7z x",
        [b'X', b'\n', 0, ..] | [b'R', b'D', b'X', b'2' | b'3', b'\n', b'X', ..] => {
            "saved R data; load it in R, and use write.csv or igraph's write_graph"
        }
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => "a NumPy array; write it with numpy.savetxt",
        _ if bytes.get(257..262) == Some(b"ustar") && bytes[..257].contains(&0) => {
            "a tar archive; unpack it with tar -xf"
        }
        _ => return Ok(()),
    };
    Err(Error::input(format!("this is {description}")))
}
