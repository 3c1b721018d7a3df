//! `foxgate mms decode`.

use std::fs::File;
use std::io::{Write, stdout};
use std::path::Path;

use anyhow::Context;
use foxgate_files::read_at_most;
use foxgate_mms::{MAX_PDU, Part, Pdu, push};
use serde_json::{Value, json};

pub fn decode(path: &Path) -> anyhow::Result<()> {
    let bytes = File::open(path).and_then(|file| read_at_most(file, MAX_PDU as usize));
    let bytes = bytes.with_context(|| format!("cannot read {}", path.display()))?;
    let pdu = Pdu::decode(&bytes).or_else(|error| Pdu::decode(push::mms_in(&bytes).ok_or(error)?));
    let pdu = pdu.with_context(|| format!("cannot decode {}", path.display()))?;
    let mut object = without_nulls(json!({
        "bytes": bytes.len(),
        "message_type": pdu.kind.name(),
        "to": Some(pdu.to).filter(|to| !to.is_empty()),
        "transaction_id": pdu.transaction_id,
        "message_id": pdu.message_id,
        "content_location": pdu.content_location,
        "message_size": pdu.message_size,
        "status": pdu.status.map(|status| status.name()),
        "response_status": pdu.response_status.map(|status| status.name()),
        "response_text": pdu.response_text,
        "retrieve_status": pdu.retrieve_status.map(|status| status.0),
        "retrieve_text": pdu.retrieve_text,
    }));
    object["from"] = pdu.from.into();
    object["subject"] = pdu.subject.into();
    object["parts"] = pdu.parts.iter().map(describe).collect();
    Ok(writeln!(stdout(), "{object}")?)
}

fn describe(part: &Part<&[u8]>) -> Value {
    without_nulls(
        json!({ "content_type": part.media_type, "size": part.data.len(), "text": part.text() }),
    )
}

fn without_nulls(mut object: Value) -> Value {
    object.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, it| !it.is_null()));
    object
}
