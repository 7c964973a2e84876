//! The traced heap: the only part of the library that names the `gc` crate. `build.rs` reads the layout of its header.
//!
//! A [`Value`](crate::Value) or a [`Gc`] on the Rust side is *rooted*: it counts in its box's header, and the box
//! lives. What the heap itself holds is a [`Slot`] or a [`GcSlot`], which is not counted and must be traced. So:
//!
//! - a rooted value stored in the heap is a leak;
//! - a slot that is not yet stored must not live across a safe point (a call or `Context::poll`). Allocation is never
//!   a safe point.
//!
//! Boxes that survive a collection are *old*, and most collections look only at the young ones. An old box that
//! changes must say so through [`BoxRef::touch`]. Reaching into a `Gc` or an object's data does that by itself.

mod budget;
mod collect;
mod handle;
mod header;
mod hosted;
mod list;
mod slot;
pub(crate) mod stack;
mod trace;
mod weak;

pub(crate) use budget::{Weight, bytes_in_use, release, retain};
#[cfg(feature = "webassembly")]
pub(crate) use collect::postponing_drops;
pub(crate) use collect::{collect_all, collect_if_due, collections, set_stress};
pub(crate) use handle::{Gc, GcSlot};
pub(crate) use header::{BoxRef, CELL, ENVIRONMENT, Head, allocate, allocate_boxed};
pub(crate) use hosted::Hosted;
pub(crate) use slot::Slot;
pub(crate) use trace::{Trace, Tracer, traced};
pub(crate) use weak::{WeakSlot, WeakTable};
