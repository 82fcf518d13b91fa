//! A socket that holds its place among the server's connections.

use std::{
    io::{self, IoSlice},
    pin::Pin,
    task::{Context, Poll},
    time::Duration,
};

use tokio::{
    io::{AsyncRead, AsyncWrite, ReadBuf},
    net::TcpStream,
    time::{Sleep, sleep},
};
use tonic::transport::server::{Connected, TcpConnectInfo};

use crate::server::limits::{budget::Reservation, quota::Share};

/// The length of HTTP/2's preface. Pings begin only after it, so they cannot find a peer that never sends it.
const GREETING_BYTES: usize = 24;

pub(crate) struct Connection {
    socket: TcpStream,
    greeting_left: usize,
    greeting_deadline: Pin<Box<Sleep>>,
    _place: Share,
    _memory: Reservation,
}

impl Connection {
    pub(super) fn new(socket: TcpStream, patience: Duration, place: Share, memory: Reservation) -> Self {
        let greeting_deadline = Box::pin(sleep(patience));
        Self { socket, greeting_left: GREETING_BYTES, greeting_deadline, _place: place, _memory: memory }
    }
}

impl Connected for Connection {
    type ConnectInfo = TcpConnectInfo;

    fn connect_info(&self) -> TcpConnectInfo {
        self.socket.connect_info()
    }
}

impl AsyncRead for Connection {
    fn poll_read(mut self: Pin<&mut Self>, task: &mut Context<'_>, buffer: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        let before = buffer.filled().len();
        let read = Pin::new(&mut self.socket).poll_read(task, buffer);
        self.greeting_left = self.greeting_left.saturating_sub(buffer.filled().len() - before);
        if read.is_pending() && self.greeting_left > 0 && self.greeting_deadline.as_mut().poll(task).is_ready() {
            return Poll::Ready(Err(io::ErrorKind::TimedOut.into()));
        }
        read
    }
}

impl AsyncWrite for Connection {
    fn poll_write(mut self: Pin<&mut Self>, task: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.socket).poll_write(task, bytes)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        task: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.socket).poll_write_vectored(task, slices)
    }

    fn is_write_vectored(&self) -> bool {
        self.socket.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.socket).poll_flush(task)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.socket).poll_shutdown(task)
    }
}
