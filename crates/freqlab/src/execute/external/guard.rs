//! Ends a program and removes its scratch folder if freqlab dies, even by SIGKILL.
//!
//! A small shell reads from a pipe that only freqlab holds open, and acts when the pipe closes.

use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};

const SCRIPT: &str = r#"
trap '' HUP INT TERM
while read -r line; do groups=$line; done
for group in $groups; do kill -s KILL -- "-$group"; done
command -p rm -rf -- "$1"
"#;

/// Does nothing on a system that has no shell.
pub struct Guard(Option<Child>);

impl Guard {
    pub fn start(scratch: &Path) -> Self {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", SCRIPT, "guard"]).arg(scratch).env_remove("groups");
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        // In a group of its own, it survives a signal to all of freqlab's.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut shell, 0);
        Self(shell.spawn().ok())
    }

    /// Names the process groups to end, in place of those named before.
    pub fn watch(&self, groups: &[u32]) {
        if let Some(mut pipe) = self.0.as_ref().and_then(|shell| shell.stdin.as_ref()) {
            let line: String = groups.iter().map(|group| format!("{group} ")).collect();
            _ = pipe.write_all((line + "\n").as_bytes());
        }
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        if let Some(shell) = &mut self.0 {
            // Waiting closes the pipe.
            _ = shell.wait();
        }
    }
}
