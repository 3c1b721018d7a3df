//! Sending one part, and finding out what really became of it.

use std::time::{Duration, Instant};

use foxgate_at::{Blame, Command, End, ModemError, Reply};
use foxgate_bus::radio::{Outcome, Part, Verdict};
use foxgate_settings::Incoming;
use foxgate_sms::Pdu;

use super::{Dialogue, Output, Step, health};

const MAX_MISSED_PROMPTS: u32 = 3;
/// For a modem that passes every check and still says "not ready" to each send: when it is reset,
/// and when the message is blamed after all, so that it cannot hold up the others for ever.
const EXCUSES_UNTIL_RESET: Duration = Duration::from_secs(2 * 60);
const EXCUSES_UNTIL_BLAME: Duration = Duration::from_secs(15 * 60);

#[derive(Default)]
pub struct Sending {
    part: Option<(Part, Stage)>,
    /// The last claim that was given up as unknown, for a `+CMGS` that comes later still.
    given_up: Option<i64>,
    missed_prompts: u32,
    pub is_out_of_parts: bool,
    /// Since when it has made such excuses, and whether it has been reset for them.
    excuses: Option<(Instant, bool)>,
}

enum Stage {
    InHand {
        is_mode_checked: bool,
    },
    InFlight,
    /// The modem's health is being checked, to learn whether the attempt should count.
    Refused(ModemError),
    /// Its time is up, but the confirmation may yet come before the answer to a probe.
    Overdue,
}

impl Dialogue {
    pub fn wants_part(&self) -> bool {
        let is_reading_first = self.config.incoming == Incoming::First && self.inbox.is_busy();
        !self.holds_part()
            && !is_reading_first
            && !self.call.is_due(self.now)
            && self.fault().is_none()
    }

    pub fn holds_part(&self) -> bool {
        self.sending.part.is_some()
    }

    pub(super) fn on_part(&mut self, mut part: Part) {
        self.sending.is_out_of_parts = false;
        if let Some(smsc) = &self.config.modem.smsc
            && let Ok(Pdu { smsc: None, tpdu }) = Pdu::decode(&part.pdu)
        {
            part.pdu = Pdu { smsc: Some(smsc.value.to_address()), tpdu }.encode();
        }
        self.sending.part = Some((part, Stage::InHand { is_mode_checked: false }));
    }

    pub(super) fn return_unsendable_part(&mut self) {
        if matches!(self.sending.part, Some((_, Stage::InHand { .. })))
            && let Some(fault) = self.fault()
        {
            self.end_send(Verdict::Deferred, None, Some(fault));
        }
    }

    pub(super) fn next_send_step(&mut self) -> Option<Step> {
        let is_ready = self.fault().is_none();
        let (_, stage) = self.sending.part.as_mut().filter(|_| is_ready)?;
        match stage {
            // A modem that has rebooted into text mode without a word would send the PDU's hex to a
            // number that is the PDU's length, and confirm it.
            Stage::InHand { is_mode_checked: false } => {
                *stage = Stage::InHand { is_mode_checked: true };
                Some(Step::Health(health::Step::Mode))
            }
            Stage::InHand { .. } => {
                *stage = Stage::InFlight;
                Some(Step::Send)
            }
            _ => None,
        }
    }

    pub(super) fn send_command(&self) -> Command {
        let pdu = self.sending.part.as_ref().map_or(&[][..], |(part, _)| &part.pdu);
        let network = self.config.modem.send_timeout.duration();
        Command::send(Pdu::tpdu_length(pdu), hex::encode_upper(pdu), self.patience(), network)
    }

    pub(super) fn on_send_reply(&mut self, reply: &Reply) {
        if reply.prompted {
            (self.sending.missed_prompts, self.sending.given_up) = (0, None);
        }
        match &reply.end {
            End::Ok => {
                let reference = reply.fields("+CMGS").and_then(|fields| fields.number(0));
                self.end_send(Verdict::Sent, reference, None);
            }
            End::Error(error) => {
                self.set_stage(Stage::Refused(error.clone()));
                // Some modems follow the error with an OK.
                self.resync();
                self.health.due = self.now;
            }
            _ if reply.prompted => self.set_stage(Stage::Overdue),
            _ => {
                self.end_send(Verdict::Deferred, None, Some("the modem gave no prompt".to_owned()));
                self.sending.missed_prompts += 1;
                if self.sending.missed_prompts >= MAX_MISSED_PROMPTS {
                    self.sending.missed_prompts = 0;
                    self.reset("the modem takes commands, but no messages");
                }
            }
        }
    }

    /// Called once the checks that followed a refusal are done.
    pub(super) fn conclude_failed_send(&mut self) {
        let Some((_, Stage::Refused(error))) = &self.sending.part else { return };
        match (self.fault(), error.blame()) {
            (Some(fault), _) => self.end_send(Verdict::Deferred, None, Some(fault)),
            (None, Blame::Readiness) => self.on_excuse(error.to_string()),
            (None, Blame::Silence) => {
                self.end_send(Verdict::Unknown, None, Some(error.to_string()))
            }
            (None, Blame::Message) => {
                self.end_send(Verdict::Refused, None, Some(error.to_string()))
            }
        }
    }

    fn on_excuse(&mut self, excuse: String) {
        let (since, was_reset) = self.sending.excuses.get_or_insert((self.now, false));
        let time = self.now - *since;
        let needs_reset = time >= EXCUSES_UNTIL_RESET && !std::mem::replace(was_reset, true);
        let is_blamed = time >= EXCUSES_UNTIL_BLAME && !needs_reset;
        self.end_send(
            if is_blamed { Verdict::Refused } else { Verdict::Deferred },
            None,
            Some(excuse.clone()),
        );
        if needs_reset {
            self.reset(&format!("the modem keeps answering {excuse}"));
        }
    }

    pub(super) fn on_late_reference(&mut self, reference: u8) {
        if matches!(self.sending.part, Some((_, Stage::Overdue))) {
            self.end_send(Verdict::Sent, Some(reference), None);
        } else if let Some(claim) = self.sending.given_up.take() {
            let outcome =
                Outcome { claim, verdict: Verdict::Sent, reference: Some(reference), reason: None };
            self.outputs.push_back(Output::Ended(outcome));
        }
    }

    pub(super) fn give_up_overdue_send(&mut self) {
        if matches!(self.sending.part, Some((_, Stage::Overdue))) {
            self.end_send(Verdict::Unknown, None, Some("no confirmation came in time".to_owned()));
        }
    }

    pub(super) fn interrupt_send(&mut self, was_prompted: bool, cause: &str) {
        match &self.sending.part {
            Some((_, Stage::InHand { .. })) | None => {}
            Some((_, Stage::Overdue)) => self.give_up_overdue_send(),
            Some((_, Stage::InFlight)) if was_prompted => {
                self.end_send(Verdict::Unknown, None, Some(cause.into()))
            }
            Some(_) => self.end_send(Verdict::Deferred, None, Some(cause.into())),
        }
    }

    fn set_stage(&mut self, next: Stage) {
        if let Some((_, stage)) = &mut self.sending.part {
            *stage = next;
        }
    }

    fn end_send(&mut self, verdict: Verdict, reference: Option<u8>, reason: Option<String>) {
        let Some((Part { claim, .. }, _)) = self.sending.part.take() else { return };
        if verdict == Verdict::Sent {
            self.sending.excuses = None;
        }
        if verdict == Verdict::Unknown {
            self.sending.given_up = Some(claim);
        }
        self.outputs.push_back(Output::Ended(Outcome { claim, verdict, reference, reason }));
    }
}
