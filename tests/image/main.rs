//! The card images: the boards' are taken apart, and the qemu one is booted with 64 MB.

mod administration;
mod cards;
mod first_boot;
mod guest;
#[allow(dead_code, unused_imports)]
#[path = "../system/harness/mod.rs"]
mod harness;
mod machine;
mod mms;
mod panel;
mod power_cut;
mod ppp;
mod scripts;
