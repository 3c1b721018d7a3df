//! Tells a spoilt write-ahead log from one that a power cut has interrupted. SQLite takes both to
//! end at the first bad frame. The format is at <https://sqlite.org/fileformat2.html#walformat>.

use std::io::Read;

const HEADER: usize = 32;
const FRAME_HEADER: usize = 24;
const BIG_ENDIAN_SUMS: [u8; 4] = [0x37, 0x7F, 0x06, 0x83];
const LARGEST_PAGE: usize = 65_536;

type Sum = [u32; 2];

/// A commit is synced before the next is begun. So a good frame that follows a commit proves that
/// the log was once whole up to there.
pub fn hides_commits(mut log: impl Read) -> bool {
    let mut header = [0; HEADER];
    if log.read_exact(&mut header).is_err() {
        return false;
    }
    let word = if header[..4] == BIG_ENDIAN_SUMS { u32::from_be_bytes } else { u32::from_le_bytes };
    let add = |[mut first, mut second]: Sum, bytes: &[u8]| {
        for pair in bytes.as_chunks::<4>().0.chunks_exact(2) {
            first = first.wrapping_add(word(pair[0])).wrapping_add(second);
            second = second.wrapping_add(word(pair[1])).wrapping_add(first);
        }
        [first, second]
    };
    let (mut sum, page) = (stored_sum(&header[24..]), number(&header[8..]) as usize);
    if add([0, 0], &header[..24]) != sum || page > LARGEST_PAGE {
        // The header is synced before any frame is written.
        return log.read_exact(&mut [0; FRAME_HEADER]).is_ok();
    }
    let mut frame = vec![0; FRAME_HEADER + page];
    let (mut is_broken, mut follows_a_commit) = (false, false);
    while log.read_exact(&mut frame).is_ok() {
        let expected = add(add(sum, &frame[..8]), &frame[FRAME_HEADER..]);
        sum = stored_sum(&frame[16..]);
        // Other salts are left from before the log started again.
        let is_good = frame[8..16] == header[16..24] && sum == expected;
        if is_good && is_broken && follows_a_commit {
            return true;
        }
        is_broken |= !is_good;
        follows_a_commit = number(&frame[4..]) != 0;
    }
    false
}

fn number(bytes: &[u8]) -> u32 {
    bytes.first_chunk().map_or(0, |bytes| u32::from_be_bytes(*bytes))
}

fn stored_sum(bytes: &[u8]) -> Sum {
    [number(bytes), number(&bytes[4..])]
}

#[cfg(test)]
mod tests {
    use super::super::{Sql, Store};
    use super::*;

    const FRAME: usize = FRAME_HEADER + 1024;

    /// Three commits over the remains of an older log, and where each of them ends.
    fn log() -> (Vec<u8>, [usize; 3]) {
        let dir = tempfile::tempdir().unwrap();
        let db = Store::open(dir.path()).unwrap();
        db.read().value::<i64>("PRAGMA wal_checkpoint(RESTART)", []).unwrap();
        let read = || std::fs::read(dir.path().join("messages.db-wal")).unwrap();
        let ends = [(); 3].map(|()| {
            let sql = "INSERT INTO message (status, created, number, text) VALUES (0, 1, '1', 'a')";
            db.read().run(sql, []).unwrap();
            let log = read();
            let frames = log[HEADER..].chunks(FRAME).take_while(|it| it[8..16] == log[16..24]);
            HEADER + FRAME * frames.count()
        });
        assert!(read().len() > ends[2]);
        (read(), ends)
    }

    #[test]
    fn a_log_that_ends_anywhere_is_not_spoilt() {
        let (log, _) = log();
        assert_eq!((0..=log.len()).step_by(131).find(|end| hides_commits(&log[..*end])), None);
    }

    #[test]
    fn a_wrong_bit_is_found_unless_the_last_commit_has_it() {
        let (mut log, [first, second, _]) = log();
        let places = (0..HEADER + FRAME_HEADER).chain((HEADER..log.len()).step_by(FRAME / 2));
        for at in places.chain([first - 1, second - 1]) {
            log[at] ^= 1;
            assert_eq!(hides_commits(&log[..]), at < second, "at {at}");
            log[at] ^= 1;
        }
    }
}
