//! The machine that a benchmark ran on.

use std::fmt;

use serde::{Deserialize, Serialize};
use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};

/// What a reader of the results needs to know of the hardware and the system. It names no host and no user.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Machine {
    processor: Option<String>,
    architecture: String,
    /// The cores that the benchmark may use.
    cores: Option<usize>,
    memory_bytes: Option<u64>,
    system: Option<String>,
    kernel: Option<String>,
}

impl Machine {
    /// This machine.
    pub fn here() -> Self {
        let wanted = RefreshKind::nothing()
            .with_cpu(CpuRefreshKind::nothing())
            .with_memory(MemoryRefreshKind::nothing().with_ram());
        let system = System::new_with_specifics(wanted).ok();
        Self {
            processor: system.as_ref().and_then(|system| Some(system.cpus().first()?.brand().trim().into())),
            architecture: std::env::consts::ARCH.into(),
            cores: std::thread::available_parallelism().ok().map(usize::from),
            memory_bytes: system.as_ref().map(System::total_memory),
            system: System::long_os_version().ok(),
            kernel: System::kernel_version().ok(),
        }
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let parts = [
            self.processor.clone(),
            Some(self.architecture.clone()),
            self.cores.map(|cores| format!("{cores} core(s)")),
            self.memory_bytes.map(|bytes| format!("{:.1} GiB", bytes as f64 / f64::from(1 << 30))),
            self.system.clone(),
        ];
        out.write_str(&parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }
}
