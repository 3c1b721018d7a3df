//! MMS through the API and the simulated MMSC.

use base64::prelude::{BASE64_STANDARD, Engine};
use foxgate_mms::Part;
use foxgate_sim::Mmsc;
use serde_json::{Value, json};

use super::{Client, Gateway, eventually, own_address};

/// Every value of a byte, in no order that compresses.
pub fn noise(size: usize) -> Vec<u8> {
    let next = |state: &u32| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    std::iter::successors(Some(size as u32), next)
        .map(|state| (state >> 24) as u8)
        .take(size)
        .collect()
}

pub fn picture(size: usize) -> Vec<Part<Vec<u8>>> {
    vec![Part::new("image/jpeg", Some("fox.jpg".to_owned()), noise(size))]
}

pub fn attachment(content_type: &str, content: &[u8]) -> Value {
    json!({ "content_type": content_type, "content": BASE64_STANDARD.encode(content) })
}

impl Gateway {
    /// An MMSC that the settings do not name yet.
    pub fn mmsc(&self) -> Mmsc {
        Mmsc::start(own_address().parse().unwrap(), &self.modems[0]).unwrap()
    }

    pub fn use_mmsc(&self, mmsc: &Mmsc) {
        self.set_up(json!({ "mms": { "mmsc": format!("{}/mms", mmsc.origin), "bearer": "lan" } }));
    }

    pub fn with_mms(settings: &str) -> (Self, Mmsc) {
        let gateway = Self::ready(settings, &[]);
        let mmsc = gateway.mmsc();
        gateway.use_mmsc(&mmsc);
        (gateway, mmsc)
    }
}

impl Client {
    #[track_caller]
    pub fn set_up(&self, settings: Value) {
        let answer = self.patch("/api/v1/settings", settings);
        assert_eq!(answer.status, 204, "{}", answer.text);
    }

    #[track_caller]
    pub fn send_picture(&self, size: usize) -> i64 {
        self.send_with("look", json!({ "attachments": [attachment("image/png", &noise(size))] }))
    }

    /// The newest received message, once it has an attachment.
    #[track_caller]
    pub fn wait_for_mms(&self) -> Value {
        eventually("an MMS", || {
            self.folder("inbox").into_iter().rfind(|it| it["attachments"][0].is_object())
        })
    }

    pub fn download(&self, attachment: &Value) -> Vec<u8> {
        self.get(attachment["url"].as_str().unwrap()).bytes
    }
}
