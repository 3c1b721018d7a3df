//! A public key for SSH.

use std::str::FromStr;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

/// Those that Dropbear knows.
const KINDS: [&str; 7] = [
    "ssh-ed25519",
    "ssh-rsa",
    "ecdsa-sha2-nistp256",
    "ecdsa-sha2-nistp384",
    "ecdsa-sha2-nistp521",
    "sk-ssh-ed25519@openssh.com",
    "sk-ecdsa-sha2-nistp256@openssh.com",
];

/// One line of `authorized_keys`, with no options.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SshKey(pub String);

impl FromStr for SshKey {
    type Err = &'static str;

    fn from_str(line: &str) -> Result<Self, Self::Err> {
        let words: Vec<&str> = line.split_whitespace().collect();
        let (kind, encoded) = match words[..] {
            [kind, encoded, ..] if KINDS.contains(&kind) => (kind, encoded),
            _ => return Err("a public key is one line that starts like \"ssh-ed25519 AAAA\""),
        };
        let blob = BASE64_STANDARD.decode(encoded).unwrap_or_default();
        match fields(&blob).as_deref() {
            Some([name, _, ..]) if *name == kind.as_bytes() => Ok(Self(words.join(" "))),
            _ => Err("the key is cut or damaged; it must be on one line"),
        }
    }
}

/// Each has its length in front (RFC 4251, section 5).
fn fields(mut blob: &[u8]) -> Option<Vec<&[u8]>> {
    let mut fields = Vec::new();
    while let Some((length, rest)) = blob.split_first_chunk() {
        let field;
        (field, blob) = rest.split_at_checked(u32::from_be_bytes(*length) as usize)?;
        fields.push(field);
    }
    blob.is_empty().then_some(fields)
}
