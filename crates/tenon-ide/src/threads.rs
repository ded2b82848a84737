//! What the threads that evaluate need, and how many there is room for.

/// The evaluator recurses as the user's program does.
pub const STACK_SIZE: usize = 256 << 20;
/// The address space of the program and of the allocator's first arena.
const BASE: u64 = 1280 << 20;
/// A stack, and as much again for what the thread allocates.
const PER_THREAD: u64 = 2 * STACK_SIZE as u64;

/// As many of the `wanted` threads as a cap on address space (`ulimit -v`) allows, and at least
/// one.
pub fn affordable_threads(wanted: usize) -> usize {
    let room = address_space().map_or(u64::MAX, |cap| cap.saturating_sub(BASE) / PER_THREAD);
    wanted.min(room.try_into().unwrap_or(usize::MAX)).max(1)
}

/// Whether the cap leaves no room for the server's threads beside the allocator's first arena.
pub fn is_short_of_address_space() -> bool {
    address_space().is_some_and(|cap| cap < BASE + 4 * PER_THREAD)
}

#[cfg(target_os = "linux")]
fn address_space() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current
}

#[cfg(not(target_os = "linux"))]
fn address_space() -> Option<u64> {
    None
}
