//! Giving a file new contents, so that it is never left half written and loses nothing else.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};
use tempfile::NamedTempFile;

pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let permissions = fs::metadata(path)?.permissions();
    if permissions.readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    uninterrupted(|| {
        let mut temporary = NamedTempFile::new_in(path.parent().unwrap_or(path))?;
        temporary.write_all(bytes)?;
        temporary.as_file().set_permissions(permissions)?;
        if !can_stand_in(temporary.as_file(), &File::open(path)?)? {
            drop(temporary);
            return overwrite(path, bytes);
        }
        temporary.as_file().sync_all()?;
        temporary.persist(path)?;
        Ok(())
    })
}

/// Whether a new file has the owner and the extended attributes of the old, which has no other
/// name.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn can_stand_in(new: &File, old: &File) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;

    // A file system without attributes fails alike for both.
    let attributes = |file: &File| {
        let mut names = vec![0; 1 << 16];
        let length = rustix::fs::flistxattr(file, &mut names[..]).ok()?;
        let value = |name: &[u8]| {
            let mut value = vec![0; 1 << 16];
            let length = rustix::fs::fgetxattr(file, name, &mut value[..]).ok();
            (name.to_vec(), length.map(|length| value[..length].to_vec()))
        };
        Some(names[..length].split(|byte| *byte == 0).map(value).collect::<Vec<_>>())
    };
    let (made, kept) = (new.metadata()?, old.metadata()?);
    Ok(kept.nlink() == 1
        && (made.uid(), made.gid()) == (kept.uid(), kept.gid())
        && attributes(new) == attributes(old))
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn can_stand_in(_: &File, _: &File) -> io::Result<bool> {
    Ok(true)
}

/// Writes in place. What lengthens the file comes first, so that a full disk spares the old text.
fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::read(path)?;
    let mut file = OpenOptions::new().write(true).open(path)?;
    let mut write = |bytes: &[u8]| {
        let (head, tail) = bytes.split_at(old.len().min(bytes.len()));
        for (offset, part) in [(head.len(), tail), (0, head)] {
            file.seek(SeekFrom::Start(offset as u64))?;
            file.write_all(part)?;
        }
        file.set_len(bytes.len() as u64)?;
        file.sync_all()
    };
    write(bytes).inspect_err(|_| _ = write(&old))
}

/// Puts off Ctrl-C and `kill` until the job is done.
fn uninterrupted<T>(job: impl FnOnce() -> T) -> T {
    struct Signals {
        may_end: Arc<AtomicBool>,
        received: Arc<AtomicUsize>,
    }
    static SIGNALS: LazyLock<Mutex<Signals>> = LazyLock::new(|| {
        let (may_end, received) = (Arc::new(AtomicBool::new(true)), Arc::<AtomicUsize>::default());
        for signal in [SIGINT, SIGTERM] {
            // Without a handler the signal ends the process at once, as it did before.
            _ = flag::register_conditional_default(signal, Arc::clone(&may_end))
                .and_then(|_| flag::register_usize(signal, Arc::clone(&received), signal as usize));
        }
        Mutex::new(Signals { may_end, received })
    });
    let signals = SIGNALS.lock().unwrap_or_else(PoisonError::into_inner);
    signals.may_end.store(false, Ordering::SeqCst);
    let outcome = job();
    signals.may_end.store(true, Ordering::SeqCst);
    if let signal @ 1.. = signals.received.load(Ordering::SeqCst) {
        _ = low_level::emulate_default_handler(signal as i32);
    }
    outcome
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    use super::*;

    /// The test starts itself again, to be the process that is interrupted.
    #[test]
    fn an_interrupt_waits_for_the_job() {
        const VARIABLE: &str = "TENON_TEST_INTERRUPTED";
        if let Some(path) = std::env::var_os(VARIABLE) {
            return uninterrupted(|| {
                low_level::raise(SIGTERM).unwrap();
                fs::write(path, "done").unwrap();
            });
        }
        let file = NamedTempFile::new().unwrap();
        let mut command = Command::new(std::env::current_exe().unwrap());
        let output = command.arg("an_interrupt_waits").env(VARIABLE, file.path()).output().unwrap();
        assert_eq!(output.status.signal(), Some(SIGTERM));
        assert_eq!(fs::read(file.path()).unwrap(), b"done");
    }
}
