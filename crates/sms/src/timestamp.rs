//! The service centre's time stamp (TS 23.040, 9.2.3.11).

use jiff::civil::DateTime;
use jiff::tz::Offset;

const NEGATIVE_ZONE: u8 = 0x08;
const QUARTER_HOUR: i32 = 15 * 60;

/// Seven octets, kept as they came: a centre with a broken clock must not cost the message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Timestamp(pub [u8; 7]);

impl Timestamp {
    pub fn new(time: jiff::Timestamp, offset: Offset) -> Self {
        let local = offset.to_datetime(time);
        let year = local.year().rem_euclid(100) as i8;
        let quarters = (offset.seconds().abs() / QUARTER_HOUR) as i8;
        let (hour, minute, second) = (local.hour(), local.minute(), local.second());
        let fields = [year, local.month(), local.day(), hour, minute, second, quarters];
        let mut octets = fields.map(|field| ((field as u8 % 10) << 4) | (field as u8 / 10));
        if offset.is_negative() {
            octets[6] |= NEGATIVE_ZONE;
        }
        Self(octets)
    }

    /// The instant, or `None` if the octets are no date.
    pub fn instant(self) -> Option<jiff::Timestamp> {
        let (local, offset) = self.local()?;
        offset.to_timestamp(local).ok()
    }

    /// RFC 3339, in the centre's own zone.
    pub fn to_rfc3339(self) -> Option<String> {
        Some(self.instant()?.display_with_offset(self.local()?.1).to_string())
    }

    fn local(self) -> Option<(DateTime, Offset)> {
        let decimal = |octet: u8| {
            let (tens, units) = (octet & 0x0F, octet >> 4);
            (tens < 10 && units < 10).then(|| (tens * 10 + units) as i8)
        };
        let [year, month, day, hour, minute, second, _] = self.0.map(decimal);
        let year = 2000 + i16::from(year?);
        let local = DateTime::new(year, month?, day?, hour?, minute?, second?, 0).ok()?;
        let sign = if self.0[6] & NEGATIVE_ZONE == 0 { 1 } else { -1 };
        let quarters = i32::from(decimal(self.0[6] & !NEGATIVE_ZONE)?);
        Some((local, Offset::from_seconds(sign * quarters * QUARTER_HOUR).ok()?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_past_2038_keeps_its_zone() {
        let time = "2040-02-29T23:59:58-03:30".parse().unwrap();
        let stamp = Timestamp::new(time, Offset::from_seconds(-12_600).unwrap());
        assert_eq!(stamp.0, [0x04, 0x20, 0x92, 0x32, 0x95, 0x85, 0x49]);
        assert_eq!(stamp.to_rfc3339().unwrap(), "2040-02-29T23:59:58-03:30");
    }

    #[test]
    fn nonsense_is_no_time() {
        assert_eq!(Timestamp([0; 7]).instant(), None);
        assert_eq!(Timestamp([0xFF; 7]).instant(), None);
    }
}
