//! The signals after which a command saves its work, and then ends.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anyhow::Result;
use signal_hook::{consts, flag};

/// A flag that Ctrl-C, a request to terminate or a closed terminal sets, in place of ending the
/// process.
pub fn catch_interrupt() -> Result<Arc<AtomicBool>> {
    let interrupted = Arc::new(AtomicBool::new(false));
    #[cfg(unix)]
    if is_ended_by_hangup() {
        flag::register(consts::SIGHUP, interrupted.clone())?;
    }
    for signal in [consts::SIGINT, consts::SIGTERM] {
        flag::register(signal, interrupted.clone())?;
    }
    Ok(interrupted)
}

/// False under `nohup`, which has SIGHUP ignored so that the work goes on.
///
/// Asking the system would take unsafe code. But a child inherits the setting, so we try it on one.
#[cfg(unix)]
fn is_ended_by_hangup() -> bool {
    use std::os::unix::process::ExitStatusExt;

    let child = std::process::Command::new("/bin/sh").args(["-c", "kill -s HUP $$"]).output();
    child.is_ok_and(|child| child.status.signal() == Some(consts::SIGHUP))
}
