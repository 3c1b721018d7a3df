//! The traffic of the last two weeks.

use foxgate_bus::queue::TrafficHour;
use foxgate_bus::{clock, patiently};
use jiff::ToSpan;
use maud::{Markup, html};

use super::Ui;
use crate::refusal::Refusal;

const DAYS: usize = 14;
const KINDS: [(&str, &str); 3] =
    [("received", "t-received"), ("sent", "t-sent"), ("failed", "t-failed")];

pub async fn traffic(ui: &Ui) -> Result<Markup, Refusal> {
    let now = clock::now();
    let hours = patiently(|| ui.app.queue.traffic(now - 86_400 * (DAYS as i64 + 1))).await?;
    let mut days: Vec<_> =
        clock::local(now).date().series(-1.day()).take(DAYS).map(|day| (day, [0; 3])).collect();
    days.reverse();
    for TrafficHour { start, received, sent, failed } in hours {
        if let Some((_, counts)) =
            days.iter_mut().find(|(day, _)| *day == clock::local(start).date())
        {
            *counts = [counts[0] + received, counts[1] + sent, counts[2] + failed];
        }
    }
    let highest = days.iter().flat_map(|(_, counts)| *counts).max().unwrap_or(0).max(1);
    let width = 100.0 / DAYS as f32;
    Ok(html! {
        section.card #traffic data-live {
            h2 { (ui.t("t-traffic-in-the-last-14")) }
            p.legend {
                @for (index, (class, label)) in KINDS.iter().enumerate() {
                    span class=(class) { (ui.t(label)) " " strong { (days.iter().map(|(_, counts)| counts[index]).sum::<u32>()) } }
                }
            }
            svg.chart width="100%" height="150" role="img" aria-label=(ui.t("t-traffic-in-the-last-14")) {
                line x1="0" x2="100%" y1="14" y2="14" {}
                line x1="0" x2="100%" y1="130" y2="130" {}
                text x="0" y="10" { (highest) }
                @for (place, (day, counts)) in days.iter().enumerate() {
                    @for (index, ((class, label), count)) in KINDS.iter().zip(counts).enumerate() {
                        @let height = (116 * u64::from(*count)).div_ceil(highest.into());
                        @let left = width * (place as f32 + 0.14 + 0.24 * index as f32);
                        rect class=(class) x=(format!("{left:.2}%")) y=(130 - height) width="1.6%" height=(height) {
                            title { (day) " " (ui.t(label)) " " (count) }
                        }
                    }
                    text x=(format!("{:.2}%", width * (place as f32 + 0.5))) y="146" text-anchor="middle" { (day.day()) }
                }
            }
        }
    })
}
