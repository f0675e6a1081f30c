//! Infrastructure of a run: errors, limits on time, ticks and memory, scheduling, random numbers, and
//! technique switches. Nothing here depends on games.

pub(crate) mod error;
pub mod message;
pub(crate) mod random;
pub(crate) mod shortage;
pub(crate) mod sort;

mod control;
mod error_slot;
mod interrupt;
mod memory;
mod parallel_map;
mod process;
mod rounds;
mod scheduler;
mod setting;
mod spawn;
mod statistics;
mod switches;
mod task_set;
mod technique;
mod termination;
mod tick_buffer;

pub(crate) use control::{RunControl, RunLimits};
pub(crate) use error_slot::ErrorSlot;
pub use interrupt::Interrupt;
pub(crate) use interrupt::Stopped;
pub(crate) use memory::{MemoryReservation, RssProbe};
pub(crate) use parallel_map::parallel_map;
pub(crate) use process::max_thread_count;
pub use process::{default_memory_limit, max_malloc_arena_count};
pub(crate) use rounds::RestartSchedule;
pub(crate) use scheduler::Priority;
pub(crate) use spawn::{ScheduledTask, run_scheduled};
pub use statistics::{Statistics, Usage};
pub(crate) use switches::TechniqueSwitches;
pub(crate) use task_set::{TaskSet, run_tasks};
pub(crate) use technique::{Technique, Techniques};
pub use technique::{TechniqueInfo, techniques};
pub(crate) use tick_buffer::TickBuffer;
