//! Fits the stack and the default heap limit into the address space that the system grants, as set by `ulimit`.

/// In megabytes, as all sizes here.
const USUAL_MAX_HEAP: usize = 4096;
/// The sizes for the stack of scripts. Only the pages that are touched cost memory, but all of them cost address space.
const STACK_SIZES: [usize; 3] = [128, 32, 8];
/// For the command's own code, the allocator's first segments, and other threads.
const OTHER_NEEDS: usize = 160;
/// The process takes up to four times the heap limit, and a block that moves is mapped twice.
const SPACE_PER_HEAP: usize = 6;

/// The limit on the address space, or on the part of it that can be written.
#[cfg(target_os = "linux")]
fn space() -> Option<usize> {
    use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};
    let limits = [Resource::RLIMIT_AS, Resource::RLIMIT_DATA].into_iter().filter_map(|which| getrlimit(which).ok());
    limits.map(|(soft, _)| soft).filter(|&bytes| bytes != RLIM_INFINITY).min().map(|bytes| (bytes >> 20) as usize)
}

#[cfg(not(target_os = "linux"))]
fn space() -> Option<usize> {
    None
}

/// Whether the system is known to set no limit.
pub fn is_unlimited() -> bool {
    cfg!(target_os = "linux") && space().is_none()
}

/// The sizes to try for the stack of scripts, in bytes. The first takes at most an eighth of the space, if any does.
pub fn stack_sizes() -> impl Iterator<Item = usize> {
    let most = space().map_or(usize::MAX, |space| space / 8).max(STACK_SIZES[2]);
    STACK_SIZES.into_iter().filter(move |&size| size <= most).map(|size| size << 20)
}

/// The heap limit where `--max-heap` gives none.
pub fn default_max_heap() -> usize {
    let Some(space) = space() else { return USUAL_MAX_HEAP };
    let stack = stack_sizes().next().unwrap_or(0) >> 20;
    (space.saturating_sub(stack + OTHER_NEEDS) / SPACE_PER_HEAP).clamp(4, USUAL_MAX_HEAP)
}

/// What the report of the heap limit says about where it came from.
pub fn describe_limit(given: Option<usize>) -> String {
    let limit = given.unwrap_or_else(default_max_heap);
    match space().filter(|_| given.is_none() && limit < USUAL_MAX_HEAP) {
        Some(space) => format!("(--max-heap {limit}), chosen to fit the {space} MB that ulimit allows"),
        None => format!("(--max-heap {limit})"),
    }
}
