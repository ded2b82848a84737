//! mimalloc, behind a cache that hands out first the small block that was freed last.
//!
//! Evaluation makes and drops small values all the time. mimalloc alone goes through a whole page
//! before it reuses a block, and so keeps missing the processor's cache.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::ptr;

use libmimalloc_sys::{
    mi_free, mi_malloc, mi_malloc_aligned, mi_realloc_aligned, mi_zalloc_aligned,
};

/// Small blocks have a multiple of this as their size, and so mimalloc aligns them to it.
const GRAIN: usize = 16;
const SIZES: usize = 32;
/// How many blocks of each size a thread keeps. They are lost when it ends.
const MOST_KEPT: usize = 256;

/// A list that is linked through the first word of each block.
struct Spares {
    last: Cell<*mut u8>,
    count: Cell<usize>,
}

thread_local! {
    static SPARES: [Spares; SIZES] = const { [const { Spares { last: Cell::new(ptr::null_mut()), count: Cell::new(0) } }; SIZES] };
}

/// For a small block, its list.
#[inline]
fn class_of(layout: Layout) -> Option<usize> {
    Some(layout.size().wrapping_sub(1) / GRAIN)
        .filter(|class| *class < SIZES && layout.align() <= GRAIN)
}

pub(super) struct Allocator;

// SAFETY: Every block is mimalloc's, which lets any thread free it. A small block has the full size
// of its class, so it suits every layout of that class and has room for a link. A block in a list
// belongs to that list's thread alone.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some(class) = class_of(layout) else {
            return unsafe { mi_malloc_aligned(layout.size(), layout.align()) }.cast();
        };
        SPARES.with(|spares| {
            let Spares { last, count } = &spares[class];
            let block = last.get();
            if block.is_null() {
                return unsafe { mi_malloc((class + 1) * GRAIN) }.cast();
            }
            last.set(unsafe { block.cast::<*mut u8>().read() });
            count.set(count.get() - 1);
            block
        })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let Some(class) = class_of(layout) else { return unsafe { mi_free(block.cast()) } };
        SPARES.with(|spares| {
            let Spares { last, count } = &spares[class];
            if count.get() == MOST_KEPT {
                return unsafe { mi_free(block.cast()) };
            }
            unsafe { block.cast::<*mut u8>().write(last.replace(block)) };
            count.set(count.get() + 1);
        });
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe {
            mi_zalloc_aligned(layout.size().next_multiple_of(GRAIN), layout.align().max(GRAIN))
        }
        .cast()
    }

    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        let new = unsafe { Layout::from_size_align_unchecked(size, old.align()) };
        match (class_of(old), class_of(new)) {
            (None, None) => unsafe { mi_realloc_aligned(block.cast(), size, old.align()) }.cast(),
            (before, after) if before == after => block,
            _ => unsafe {
                let moved = self.alloc(new);
                if !moved.is_null() {
                    ptr::copy_nonoverlapping(block, moved, old.size().min(size));
                    self.dealloc(block, old);
                }
                moved
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_keep_their_contents_through_every_size() {
        let kept = |seed: u8| {
            let mut bytes = Vec::new();
            for at in 0..2 * GRAIN * SIZES {
                bytes.reserve_exact(1);
                bytes.push(seed.wrapping_add(at as u8));
            }
            bytes.truncate(usize::from(seed) + 1);
            bytes.shrink_to_fit();
            bytes
        };
        let all: Vec<Vec<u8>> =
            std::thread::spawn(move || (0..=255).map(kept).collect()).join().unwrap();
        for (seed, bytes) in (0..=255u8).zip(all) {
            assert_eq!(bytes, (0..=seed).map(|at| seed.wrapping_add(at)).collect::<Vec<_>>());
        }
    }

    #[test]
    fn small_blocks_suit_the_widest_numbers() {
        for len in 1..=SIZES {
            let blocks: Vec<Vec<u128>> =
                (0..2 * MOST_KEPT).map(|_| Vec::with_capacity(len)).collect();
            assert!(
                blocks
                    .iter()
                    .all(|block| std::hint::black_box(block.as_ptr().addr()).is_multiple_of(GRAIN))
            );
        }
    }

    #[test]
    fn a_thread_keeps_only_so_many() {
        drop((0..4 * MOST_KEPT).map(|_| Box::new([0u8; GRAIN])).collect::<Vec<_>>());
        assert_eq!(SPARES.with(|spares| spares[0].count.get()), MOST_KEPT);
    }
}
