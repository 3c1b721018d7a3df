//! From a file's bytes to UTF-8 with LF line ends.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// Reads the whole file, since its first accent may be in its last row.
pub fn encoding_of(source: impl Read) -> Result<&'static Encoding, String> {
    let mut source = BufReader::new(source);
    match source.fill_buf().map_err(|error| error.to_string())? {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            return Err("this is a workbook; save it as CSV first".to_owned());
        }
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err("this file is in UTF-32; save it as UTF-8".to_owned());
        }
        [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0, ..] => return Ok(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255, ..] => return Ok(UTF_16BE),
        _ => {}
    }
    let (mut decoder, mut scratch) = (UTF_8.new_decoder_without_bom_handling(), [0; 16 * 1024]);
    let (mut line, mut accents, mut faults, mut first_fault) = (1, 0, 0, None);
    loop {
        let chunk = source.fill_buf().map_err(|error| error.to_string())?;
        let is_last = chunk.is_empty();
        let (result, read, written) =
            decoder.decode_to_utf8_without_replacement(chunk, &mut scratch, is_last);
        line += scratch[..written].iter().filter(|byte| **byte == b'\n').count();
        accents += scratch[..written].iter().filter(|byte| **byte >= 0xC0).count();
        if matches!(result, encoding_rs::DecoderResult::Malformed(..)) {
            faults += 1;
            first_fault.get_or_insert(line);
        }
        if is_last {
            break;
        }
        source.consume(read);
    }
    match first_fault {
        None => Ok(UTF_8),
        Some(_) if faults > accents => Ok(WINDOWS_1252),
        Some(line) => Err(format!("the file is in UTF-8, but line {line} is not")),
    }
}

pub fn text(source: impl Read, encoding: &'static Encoding) -> impl Read {
    let decoded =
        DecodeReaderBytesBuilder::new().encoding(Some(encoding)).strip_bom(true).build(source);
    UnixLines { source: decoded, is_after_return: false }
}

struct UnixLines<R> {
    source: R,
    is_after_return: bool,
}

impl<R: Read> Read for UnixLines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, mut kept) = (self.source.read(buffer)?, 0);
            for index in 0..count {
                let byte = buffer[index];
                if !(std::mem::replace(&mut self.is_after_return, byte == b'\r') && byte == b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
            }
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}
