//! What the machine is, and how full.

use std::fs;
use std::path::Path;

use foxgate_bus::machine::Details;
use sysinfo::{MemoryRefreshKind, System};

pub fn read(data: &Path) -> Details {
    let mut system = System::new();
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let model = fs::read_to_string("/sys/firmware/devicetree/base/model");
    let disk = rustix::fs::statvfs(data).ok();
    let bytes = |blocks: fn(&rustix::fs::StatVfs) -> u64| {
        disk.as_ref().map_or(0, |disk| blocks(disk) * disk.f_frsize)
    };
    Details {
        version: env!("CARGO_PKG_VERSION").to_owned(),
        model: foxgate_bus::without_nul(model.unwrap_or_else(|_| System::cpu_arch())),
        system: System::long_os_version().unwrap_or_default(),
        kernel: System::kernel_version().unwrap_or_default(),
        uptime: System::uptime(),
        load: System::load_average().one,
        memory_total: system.total_memory(),
        memory_available: system.available_memory(),
        // Blocks that only root may use are of no use to messages.
        disk_total: bytes(|disk| disk.f_blocks - disk.f_bfree + disk.f_bavail),
        disk_available: bytes(|disk| disk.f_bavail),
        ..Details::default()
    }
}
