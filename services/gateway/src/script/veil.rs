//! Hides the secrets of the data folder, inside a new user and mount namespace.

use std::io;

use foxgate_files::DataDir;
use rustix::mount::{MountFlags, mount, mount_bind};
use rustix::thread::{CapabilitySet, CapabilitySets, set_capabilities, set_no_new_privs};

pub fn draw(data: &DataDir) -> io::Result<()> {
    let sockets = [DataDir::BUS, DataDir::CONTROL].map(|name| data.root().join(name));
    let files = [data.settings(), data.last_good_settings()].into_iter().chain(sockets);
    for path in files.chain([data.store(), data.web(), data.logs()]) {
        if path.is_dir() {
            mount("none", &path, "tmpfs", MountFlags::RDONLY, c"mode=0")?;
        } else if path.exists() {
            mount_bind("/dev/null", &path)?;
        }
    }
    // Or the script could take the mounts away again.
    let none = CapabilitySet::empty();
    set_capabilities(None, CapabilitySets { effective: none, permitted: none, inheritable: none })?;
    Ok(set_no_new_privs(true)?)
}
