"""A federate's connection to the coordinator."""

import ipaddress
import time
from pathlib import Path
from typing import NamedTuple

import zmq
from google.protobuf.message import DecodeError
from zmq.utils import z85
from zmq.utils.monitor import recv_monitor_message

from . import messages as wire
from ._wire import FRAME_LIMIT
from .devs import BadInput

TICK_MS = 100
FLUSH_MS = 2000
KEEP_ALIVE_S = 0.2
KEY_LETTERS = 40
# A coordinator with other keys just hangs up, but so does one that dies at that moment.
BROKEN_HANDSHAKES = 5


class Access(NamedTuple):
    endpoint: str
    keys: str | None
    insecure: bool


class BusError(Exception):
    """The coordinator is absent, or is not one."""


class CutOff(BusError):
    """A connection that had been made has closed."""


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return False


def _read_key(path: Path) -> bytes:
    try:
        lines = path.read_bytes().splitlines()
    except OSError as error:
        raise BadInput(
            f"{path}: cannot read the key: {error.strerror}; see `emberfed keygen`"
        ) from None
    # Z85 has # but no space, so a comment starts with both.
    key = next((line.rstrip() for line in lines if not line.startswith(b"# ")), b"")
    if len(key) != KEY_LETTERS or not set(key) <= set(z85.Z85CHARS):
        raise BadInput(f"{path}: does not hold a key")
    return key


def _secure(socket: "zmq.Socket[bytes]", access: Access, name: str) -> None:
    """Decides whether the socket may connect, and sets all of its options for security."""
    endpoint = access.endpoint
    host = endpoint.removeprefix("tcp://").rpartition(":")[0]
    if access.keys is not None:
        folder = Path(access.keys)
        own = folder / f"{name}.key"
        socket.curve_serverkey = _read_key(folder / "coordinator.pub")
        socket.curve_secretkey = secret = _read_key(own if own.exists() else folder / "client.key")
        socket.curve_publickey = zmq.curve_public(secret)
    elif endpoint.startswith("tcp://") and not access.insecure and not _is_loopback(host):
        raise BadInput(
            f"{endpoint}: is not on loopback, so it needs --keys DIR (see `emberfed keygen`) "
            "or, on a network that you trust, --insecure"
        )


def _configure(socket: "zmq.Socket[bytes]", endpoint: str) -> None:
    socket.sndhwm = 0
    socket.maxmsgsize = FRAME_LIMIT
    socket.reconnect_ivl = 20
    socket.reconnect_ivl_max = 500
    socket.ipv6 = "[" in endpoint
    if endpoint.startswith("tcp://"):
        # A host that vanishes closes no connection. ZeroMQ's own thread answers these.
        socket.heartbeat_ivl = 1000
        socket.heartbeat_timeout = 15_000


class Bus:
    def __init__(self, access: Access, name: str) -> None:
        endpoint = access.endpoint
        if not endpoint.startswith(("tcp://", "ipc://")):
            raise BadInput(f"{endpoint}: an endpoint is tcp://HOST:PORT or ipc://PATH")
        self._endpoint = endpoint.replace("tcp://localhost:", "tcp://127.0.0.1:")
        self._has_keys = access.keys is not None
        self._connected = False
        self._broken_handshakes = 0
        self._sent_s = 0.0
        self._context = zmq.Context()
        self._socket = self._context.socket(zmq.DEALER)
        self._monitor = self._socket.get_monitor_socket()
        try:
            _configure(self._socket, self._endpoint)
            _secure(self._socket, access._replace(endpoint=self._endpoint), name)
            self._socket.connect(self._endpoint)
        except (BadInput, zmq.ZMQError) as error:
            self.close(flush=False)
            if isinstance(error, BadInput):
                raise
            raise BadInput(f"{endpoint}: cannot connect: {error.strerror}") from None

    def close(self, flush: bool) -> None:
        self._socket.disable_monitor()
        self._monitor.close(linger=0)
        self._socket.close(linger=FLUSH_MS if flush else 0)
        self._context.term()

    def send(self, frame: wire.Frame) -> None:
        self._socket.send(frame.SerializeToString())
        self._sent_s = time.monotonic()

    def keep_alive(self) -> None:
        if time.monotonic() - self._sent_s >= KEEP_ALIVE_S:
            self.send(wire.Frame(alive=wire.Alive()))

    def _has_closed(self) -> bool:
        while self._monitor.poll(0):
            event = recv_monitor_message(self._monitor)["event"]
            if self._connected and event == zmq.EVENT_DISCONNECTED:
                return True
            self._connected |= event == zmq.EVENT_HANDSHAKE_SUCCEEDED
            self._broken_handshakes += event == zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL
            if event == zmq.EVENT_HANDSHAKE_FAILED_AUTH:
                raise BusError(
                    f"the coordinator at {self._endpoint} refused its key; the public half "
                    "belongs in allowed/ in the coordinator's folder of keys"
                )
            broken = self._broken_handshakes >= BROKEN_HANDSHAKES
            if broken or event == zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL:
                cause = (
                    "coordinator.pub is the wrong key for it, or it uses no keys"
                    if self._has_keys
                    else "it wants keys (--keys DIR), or it is not a coordinator"
                )
                raise BusError(f"the handshake with {self._endpoint} failed: {cause}")
        return False

    def receive(self, wait_s: float) -> wire.Frame:
        """Silence is counted in empty ticks, so that a suspended machine does not time out."""
        ticks = 0
        closed = False
        while not self._socket.poll(TICK_MS):
            if closed:
                raise CutOff(f"the coordinator at {self._endpoint} has gone")
            # One more tick follows, for a last frame that came just before the connection closed.
            closed = self._has_closed()
            ticks += 1
            if ticks * TICK_MS >= wait_s * 1000:
                raise BusError(f"no coordinator answered at {self._endpoint} for {wait_s:g} s")
        try:
            return wire.Frame.FromString(self._socket.recv())
        except DecodeError:
            raise BusError(f"{self._endpoint} sent something that is not a frame") from None
