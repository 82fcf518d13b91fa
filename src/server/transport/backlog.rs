//! Counts the frames that a stream has sent ahead, which wait unseen in the HTTP/2 library.
//!
//! That library closes a whole connection when small unread frames pass half its window. So the window is vast, and the
//! bound is here, where it can end the one stream that is at fault.

use std::{
    mem,
    pin::Pin,
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak},
    task::{Context, Poll, Waker},
    time::Duration,
};

use bytes::Bytes;
use http_body::{Body as _, Frame};
use tonic::{Status, body::Body};

use super::listener::{CONNECTION_WINDOW, STREAM_WINDOW};
use crate::server::{
    limits::{
        budget::{Budget, Purpose, Reservation},
        quota::{Quota, Share},
    },
    status,
};

const LOOK_EVERY: Duration = Duration::from_millis(200);
/// What the library keeps for each frame, beside its bytes.
const FRAME_OVERHEAD: usize = 256;
/// Replies that wait for a caller who does not read.
const UNSENT_BYTES: usize = 400 << 10;

type Polled = Option<Result<Frame<Bytes>, Status>>;

#[derive(Clone)]
pub(crate) struct Backlogs {
    budget: Budget,
    /// Well below the point at which the library would close a connection.
    all: Quota,
}

impl Backlogs {
    pub(crate) fn new(budget: Budget) -> Self {
        Self { all: Quota::new((CONNECTION_WINDOW as usize / 4).min(budget.limit() / 4)), budget }
    }

    /// `body`, which ends with overload if it falls behind while there is no room for that.
    pub(crate) fn watch(&self, body: Body) -> Body {
        let state = State { body, peeked: None, is_awaited: true, has_caught_up: true, room: None };
        let state = Arc::new(Mutex::new(state));
        tokio::spawn(self.clone().keep_watch(Arc::downgrade(&state)));
        Body::new(Watched(state))
    }

    async fn keep_watch(self, state: Weak<Mutex<State>>) {
        loop {
            tokio::time::sleep(LOOK_EVERY).await;
            let Some(state) = state.upgrade() else { return };
            lock(&state).look(&self);
        }
    }

    /// Room for a whole window of frames of this size.
    fn room(&self, frame_bytes: usize) -> Option<(Share, Reservation)> {
        let window = STREAM_WINDOW as usize;
        let bytes = window + window / frame_bytes.max(1) * FRAME_OVERHEAD + UNSENT_BYTES;
        self.all.take(bytes).zip(self.budget.passing().grown(bytes, Purpose::Connection).ok())
    }
}

struct State {
    body: Body,
    peeked: Option<Polled>,
    /// The reader waits for data, so nothing is parked.
    is_awaited: bool,
    /// It has done so since the last look.
    has_caught_up: bool,
    room: Option<(Share, Reservation)>,
}

impl State {
    fn look(&mut self, backlogs: &Backlogs) {
        if mem::take(&mut self.has_caught_up) || self.is_awaited || self.room.is_some() {
            return;
        }
        if self.peeked.is_none()
            && let Poll::Ready(polled) = Pin::new(&mut self.body).poll_frame(&mut Context::from_waker(Waker::noop()))
        {
            self.peeked = Some(polled);
        }
        let Some(Some(Ok(frame))) = &self.peeked else { return };
        let Some(data) = frame.data_ref().filter(|data| !data.is_empty()) else { return };
        self.room = backlogs.room(data.len());
        if self.room.is_none() {
            self.body = Body::empty();
            let cause = "this stream has sent too far ahead of the replies that it has read";
            self.peeked = Some(Some(Err(status::overloaded_because(cause))));
        }
    }
}

fn lock(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Watched(Arc<Mutex<State>>);

impl http_body::Body for Watched {
    type Data = Bytes;
    type Error = Status;

    fn poll_frame(self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Polled> {
        let mut state = lock(&self.0);
        let polled = state.peeked.take().map_or_else(|| Pin::new(&mut state.body).poll_frame(task), Poll::Ready);
        state.is_awaited = polled.is_pending();
        if state.is_awaited {
            state.has_caught_up = true;
            state.room = None;
        }
        polled
    }
}
