"""Complex samples over ZMQ, as gr-zeromq's blocks send and take them: PUSH/PULL or PUB/SUB.

As there, the writer binds and the reader connects, so either may start first. Our writer loses
nothing in either pattern: it waits for its reader.
"""

import re
import socket
import threading
from contextlib import suppress

import numpy as np
import zmq
from zmq.utils.monitor import recv_monitor_message

from .stream import NOTHING, POLL_SECONDS, PeerVanished, Reader, Writer
from .zmq_address import Address
from .zmq_tags import no_tags, without_tags

_MESSAGE_SAMPLES = 1 << 15
_RECEIVED_MESSAGES = 16  # This bounds the memory of a slow reader.
_LONGEST_MESSAGE = 1 << 28
_WAIT_MS = round(1000 * POLL_SECONDS)
_SUBSCRIBE, _UNSUBSCRIBE = b"\1", b"\0"
# ZMTP 3.0 (rfc.zeromq.org/spec/23), without security.
_GREETING = b"\xff" + bytes(8) + b"\x7f\3\0NULL".ljust(55, b"\0")
_PROBE_SECONDS = 2


class _Socket:
    """A socket that counts its peers, since the end of a stream does not cross ZMQ."""

    def __init__(self, kind: int, address: str) -> None:
        self.address = address
        self._context = zmq.Context()
        self.socket = self._context.socket(kind)
        # With one message queued, what has been written has all but reached the reader.
        self.socket.sndhwm, self.socket.sndtimeo = 1, _WAIT_MS
        self.socket.rcvhwm, self.socket.maxmsgsize = _RECEIVED_MESSAGES, _LONGEST_MESSAGE
        # These find a peer whose machine has gone, within half a minute.
        self.socket.tcp_keepalive, self.socket.tcp_keepalive_cnt = 1, 4
        self.socket.tcp_keepalive_idle, self.socket.tcp_keepalive_intvl = 10, 5
        events = zmq.EVENT_ACCEPTED | zmq.EVENT_CONNECTED | zmq.EVENT_DISCONNECTED
        self._monitor = self.socket.get_monitor_socket(events | zmq.EVENT_HANDSHAKE_SUCCEEDED)
        self._connections = 0
        #: Whether a peer of the right type has ever connected.
        self.had_peer = False
        #: Whether a connection has ended before that, and whether it was a ZMQ socket's.
        self.was_dropped = self.was_mismatched = self._was_greeted = False
        self.socket.zap_domain = b"commexam"
        requests = self._context.socket(zmq.REP)
        requests.bind("inproc://zeromq.zap.01")
        threading.Thread(target=self._admit_all, args=[requests], daemon=True).start()
        try:
            (self.socket.bind if kind in (zmq.PUSH, zmq.XPUB) else self.socket.connect)(address)
        except zmq.ZMQError as error:
            self.close(linger=False)
            raise OSError(f"cannot use {address}: {zmq.strerror(error.errno or 0)}") from None

    def has_peer(self) -> bool:
        while self._monitor.poll(0):
            event = recv_monitor_message(self._monitor)["event"]
            if event == zmq.EVENT_HANDSHAKE_SUCCEEDED:
                self.had_peer, self.was_dropped, self.was_mismatched = True, False, False
            elif event == zmq.EVENT_DISCONNECTED:
                self._connections -= 1
                self.was_dropped = not self.had_peer
                self.was_mismatched = self.was_dropped and self._was_greeted
            else:
                self._connections += 1
        return self._connections > 0

    def close(self, linger: bool) -> None:
        """With `linger`, this returns when all that was sent has left, or the peer has gone."""
        self.socket.disable_monitor()
        self._monitor.close(0)
        self.socket.close(-1 if linger else 0)
        self._context.term()

    def _admit_all(self, requests: zmq.Socket) -> None:
        """ZMQ asks here about each peer that speaks it, which a probe of the port does not."""
        with suppress(zmq.ContextTerminated), requests:
            while True:
                version, request, *_ = requests.recv_multipart()
                self._was_greeted = True
                requests.send_multipart([version, request, b"200", b"", b"", b""])


class ZmqReader(Reader):
    """Ends when its writer has gone. Takes messages with or without gr-zeromq's tags and key."""

    def __init__(self, address: Address) -> None:
        self._senders = ("PUB", "XPUB") if address.is_pub_sub else ("PUSH",)
        self._zmq = _Socket(zmq.SUB if address.is_pub_sub else zmq.PULL, address.tcp)
        if address.is_pub_sub:
            self._zmq.socket.subscribe(b"")

    def read(self) -> np.ndarray | None:
        has_gone = not self._zmq.has_peer() and self._zmq.had_peer
        if self._zmq.was_dropped:
            self._check_sender()
        if not self._zmq.socket.poll(_WAIT_MS):
            return None if has_gone else NOTHING
        data = without_tags(self._zmq.socket.recv_multipart()[-1])
        if len(data) % 8:
            raise OSError(f"{self._zmq.address} sent {len(data)} bytes: not complex samples")
        return np.frombuffer(data, np.complex64).copy()

    def close(self) -> None:
        self._zmq.close(linger=False)

    def _check_sender(self) -> None:
        address, is_mismatch = self._zmq.address, self._zmq.was_mismatched
        found, self._zmq.was_dropped = _socket_type(address), False
        if found in self._senders or not (found or is_mismatch):
            return
        end = {"PUSH": "zmq", "PUB": "zmq-sub", "XPUB": "zmq-sub"}.get(found or "")
        advice = f"give --from {end}:{address}" if end else "use a PUSH or PUB sink there"
        kind = f"a {found} socket" if found else "another type of socket"
        raise OSError(f"{address} is {kind}, not ZMQ's {self._senders[0]}: {advice}")


class ZmqWriter(Writer):
    """`pass_tags` is for a gr-zeromq source that has the setting of that name on."""

    def __init__(self, address: Address, pass_tags: bool = False) -> None:
        super().__init__()
        self._is_pub, self._is_subscribed = address.is_pub_sub, False
        self._zmq = _Socket(zmq.XPUB if self._is_pub else zmq.PUSH, address.tcp)
        if self._is_pub:
            self._zmq.socket.xpub_nodrop = True
        self._pass_tags, self._sent = pass_tags, 0

    def write(self, samples: np.ndarray) -> None:
        for start in range(0, len(samples), _MESSAGE_SAMPLES):
            part = samples[start : start + _MESSAGE_SAMPLES]
            header = no_tags(self._sent) if self._pass_tags else b""
            while not self._send(header + part.tobytes()):
                if self.cancelled.is_set():
                    return
                self._check_reader()
            self._sent += len(part)

    def close(self) -> None:
        self._zmq.close(linger=not self.cancelled.is_set())

    def _send(self, message: bytes) -> bool:
        """False if no reader has had room for the message within the usual wait."""
        if not self._is_pub or self._has_subscriber():
            with suppress(zmq.Again):
                self._zmq.socket.send(message)
                return True
        return False

    def _has_subscriber(self) -> bool:
        """Without one, ZMQ would drop a message in silence."""
        while self._zmq.socket.poll(0 if self._is_subscribed else _WAIT_MS):
            notice = self._zmq.socket.recv()
            if notice in (_SUBSCRIBE, _UNSUBSCRIBE):
                self._is_subscribed = notice == _SUBSCRIBE
            elif not self._sent:
                raise OSError(f"the reader of {self._zmq.address} must have an empty Key")
        return self._is_subscribed

    def _check_reader(self) -> None:
        address = self._zmq.address
        if not self._zmq.has_peer() and self._sent:
            raise PeerVanished(address, self._sent)
        if self._zmq.was_mismatched:
            wanted, other, end = (
                ("SUB", "PULL", "zmq") if self._is_pub else ("PULL", "SUB", "zmq-pub")
            )
            raise OSError(
                f"the reader that connected to {address} is not a {wanted} socket: "
                f"for a {other} source, give --to {end}:{address}"
            )


def _socket_type(address: str) -> str | None:
    """Ask the peer for its type, which ZMQ keeps to itself when it turns one away."""
    host, port = address.removeprefix("tcp://").split(":")
    reply, kind = b"", None
    with suppress(OSError), socket.create_connection((host, int(port)), _PROBE_SECONDS) as peer:
        peer.sendall(_GREETING)
        while not kind and len(reply) < 4096 and (more := peer.recv(4096)):
            reply += more
            if reply[0] != _GREETING[0]:
                return "plain TCP"
            kind = re.search(rb"Socket-Type\0\0\0(?:\x03(\w{3})|\x04(\w{4})|\x06(\w{6}))", reply)
    return b"".join(kind.groups(b"")).decode() if kind else None
