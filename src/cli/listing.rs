//! Equilibria, one a line, each printed as soon as it is found.
//!
//! The search appends them to a shared buffer, which the printer drains in batches. So a slow
//! search shows each line at once, and a fast one does not pay a system call per line.

use super::equilibria::EquilibriaArgs;
use super::json_line::JsonLine;
use super::{ids, output, progress};
use crate::game::question::{Filter, Options, Status};
use crate::game::{Game, Network};
use crate::io::json;
use crate::io::write::escape_control;
use crate::runtime::error::Result;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::mpsc::{SyncSender, TrySendError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// The search blocks while the buffer holds this many actions.
const MAX_BUFFERED_ACTIONS: usize = 1 << 20;
/// After a batch of fewer actions, the printer sleeps for `BATCH_DELAY`.
const MIN_BATCH_ACTIONS: usize = 1 << 16;
const BATCH_DELAY: Duration = Duration::from_millis(1);

type Visitor<'a> = &'a mut dyn FnMut(&[bool]) -> ControlFlow<()>;

enum Message {
    /// The buffer is not empty.
    BufferReady,
    End(Result<Status>),
}

/// Why the listing ended.
pub(super) enum End {
    Complete,
    Limit,
    Stopped,
    PipeClosed,
}

/// Equilibria, with their actions concatenated.
#[derive(Default)]
struct Batch {
    profile_count: usize,
    actions: Vec<bool>,
}

#[derive(Clone, Default)]
struct SharedBuffer(Arc<Mutex<Batch>>);

impl SharedBuffer {
    fn lock(&self) -> MutexGuard<'_, Batch> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns whether the printer is still connected.
    fn push(&self, profile: &[bool], printer: &SyncSender<Message>) -> bool {
        let mut batch = self.lock();
        while batch.actions.len() >= MAX_BUFFERED_ACTIONS {
            drop(batch);
            // This blocks once the channel is full.
            if printer.send(Message::BufferReady).is_err() {
                return false;
            }
            batch = self.lock();
        }
        batch.actions.extend_from_slice(profile);
        batch.profile_count += 1;
        let is_first = batch.profile_count == 1;
        drop(batch);
        // One pending notification suffices. Blocking on a full channel would limit each batch to
        // one line.
        !is_first
            || !matches!(printer.try_send(Message::BufferReady), Err(TrySendError::Disconnected(_)))
    }
}

/// Prints up to `limit` profiles that `search` passes to its visitor, and returns their number.
pub(super) fn print(
    args: &'static EquilibriaArgs,
    limit: Option<u64>,
    search: impl FnOnce(&Game, &Filter, &Options, Visitor) -> Result<Status> + Send + 'static,
) -> Result<(u64, End)> {
    let mut supervisor = args.start();
    let Some((game, filter)) = args.read(&mut supervisor)? else { return Ok((0, End::Stopped)) };
    super::input::print_notes(&args.game, supervisor.input_summary.as_ref());
    let buffer = SharedBuffer::default();
    let (worker_game, worker_buffer) = (game.clone(), buffer.clone());
    let messages = supervisor.spawn_worker(Box::new(move |options, sender| {
        let mut found = 0;
        let status = search(&worker_game, &filter, &options, &mut |profile| {
            found += 1;
            match worker_buffer.push(profile, &sender) && Some(found) != limit {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        });
        drop(sender.send(Message::End(status)));
    }))?;
    let (network, mut listed) = (game.network(), 0);
    let format_id = |player| escape_control(&ids::quote(network.id(player))).into_owned();
    let names = (!args.json).then(|| Vec::from_iter((0..network.players()).map(format_id)));
    while Some(listed) != limit {
        let batch = match supervisor.receive(&messages)? {
            Some(Message::BufferReady) => std::mem::take(&mut *buffer.lock()),
            Some(Message::End(Ok(status))) if status.is_proved() => {
                return Ok((listed, End::Complete));
            }
            Some(Message::End(Err(error))) => return Err(error),
            _ => return Ok((listed, End::Stopped)),
        };
        if output::print(|w| batch.write(w, network, names.as_deref()))?.is_break() {
            return Ok((listed, End::PipeClosed));
        }
        listed += batch.profile_count as u64;
        progress::set_detail(format_args!("{listed} listed"));
        if batch.profile_count > 0 && batch.actions.len() < MIN_BATCH_ACTIONS {
            std::thread::sleep(BATCH_DELAY);
        }
    }
    Ok((listed, End::Limit))
}

impl Batch {
    /// Writes each profile as a set of `names`, or as JSON if `names` is `None`.
    fn write(
        &self,
        w: &mut dyn Write,
        network: &Network,
        names: Option<&[String]>,
    ) -> io::Result<()> {
        let (players, mut lines) = (network.players(), Vec::new());
        for profile in
            (0..self.profile_count).map(|index| &self.actions[index * players..][..players])
        {
            let Some(names) = names else {
                JsonLine::new(json::profile(network, profile)).write(&mut lines)?;
                continue;
            };
            lines.push(b'{');
            let investors = names.iter().zip(profile).filter(|(_, invests)| **invests);
            for (index, (name, _)) in investors.enumerate() {
                if index > 0 {
                    lines.extend_from_slice(b", ");
                }
                lines.extend_from_slice(name.as_bytes());
            }
            lines.extend_from_slice(b"}\n");
        }
        w.write_all(&lines)
    }
}
