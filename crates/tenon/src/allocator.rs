//! The allocator, mimalloc, and its settings.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The allocator reserves a gibibyte before `main` runs, and under `ulimit -v` that may be just
/// what leaves no room for a stack. The program then starts again, with a smaller reserve.
#[cfg(unix)]
pub fn fit_address_space() {
    use std::env;
    use std::os::unix::process::CommandExt;

    const SETTING: &str = "MIMALLOC_ARENA_RESERVE";
    if tenon_ide::is_short_of_address_space()
        && env::var_os(SETTING).is_none()
        && let Ok(program) = env::current_exe()
    {
        // If that fails, this process goes on as well as it can.
        _ = std::process::Command::new(program)
            .args(env::args_os().skip(1))
            .env(SETTING, "64MiB")
            .exec();
    }
}

#[cfg(not(unix))]
pub fn fit_address_space() {}

/// Gives free pages back to the system.
pub fn trim() {
    // SAFETY: it takes no pointer, and may be called on any thread.
    unsafe { libmimalloc_sys::mi_collect(true) }
}
