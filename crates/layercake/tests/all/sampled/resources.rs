//! Threads, streams and memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use layercake::Result;
use layercake::density::Radial;
use layercake::sampled::{Polyhedron, Sampling, Slab, quantile_gauge};

use super::cases::{Y, all, shear};

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.expect("a thread pool").install(work)
}

#[test]
fn one_seed_gives_the_same_bits_on_any_number_of_threads() -> Result<()> {
    let event = Polyhedron::new(shear(3).as_slice(), &[-2.0; 3], &[1.5; 3])?;
    let sampling = Sampling::new(8_000).with_seed(5);
    for case in all()?.iter().rev().step_by(3) {
        let density = &*case.density;
        let work = || -> Result<_> {
            let quantile = quantile_gauge(density, &Y, 0.05, &sampling)?;
            Ok((quantile, event.risk(density, &sampling)?, event.check(density, &sampling, 0.99)?))
        };
        assert_eq!(on_threads(1, work)?, on_threads(3, work)?, "{}", case.name);
    }
    Ok(())
}

#[test]
fn seeds_streams_and_checks_each_have_draws_of_their_own() -> Result<()> {
    let (normal, slab) = (Radial::normal(20)?, Slab::new(&[0.1; 20], 1.0)?);
    let first = Sampling::new(1_000);
    let mut values = Vec::new();
    for sampling in [first, first.with_seed(1), first.with_stream(1)] {
        values.extend([
            slab.risk(&normal, &sampling)?.value,
            slab.check(&normal, &sampling, 0.9)?.risk,
        ]);
    }
    values.sort_by(f64::total_cmp);
    assert!(values.windows(2).all(|pair| pair[1] - pair[0] > 1e-9), "{values:?}");
    Ok(())
}

thread_local! {
    /// The bytes that this thread holds, and the most it has held.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

struct Counting;

fn count(bytes: isize) {
    let (now, most) = HELD.get();
    HELD.set((now + bytes, most.max(now + bytes)));
}

// SAFETY: both methods pass their arguments on to the system allocator unchanged.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller upholds the contract of `alloc`.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: the caller upholds the contract of `dealloc`.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn ten_times_the_draws_take_no_more_memory() -> Result<()> {
    let (ball, slab) = (Radial::uniform_ball(4, 4.0, 1.0)?, Slab::new(&Y, 1.5)?);
    let peak = |draws| {
        on_threads(1, || -> Result<isize> {
            HELD.set((0, 0));
            slab.risk(&ball, &Sampling::new(draws))?;
            slab.check(&ball, &Sampling::new(draws), 0.9)?;
            quantile_gauge(&ball, &Y, 0.05, &Sampling::new(draws))?;
            Ok(HELD.get().1)
        })
    };
    let (few, many) = (peak(30_000)?, peak(300_000)?);
    assert!(few > 10_000 && many <= few + few / 50, "{few} bytes, then {many}");
    Ok(())
}
