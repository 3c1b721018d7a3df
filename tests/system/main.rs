//! Whole-system tests: real processes on a real bus, with the simulated modem on a pseudo-terminal.

mod api;
mod backup;
mod browser;
mod bus;
mod channels;
mod command_line;
mod contacts;
mod crashes;
mod harness;
mod integrations;
mod machine;
mod mms;
mod modems;
mod packages;
mod pages;
mod panel;
mod public_pdus;
mod receiving;
mod roles;
mod sending;
mod settings;
mod smstools;
mod spool;
mod users;
