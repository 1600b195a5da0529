"""Messages over a socket between two processes of one run, each pickled behind its length.

`-p` starts with this module, so it imports the built-in cores of `pickle` and `socket` alone.
"""

import _pickle as pickle
import _socket as socket
import select

from fzn_tree.parallel.messages import Message
from fzn_tree.parallel.transport import Link

HEADER = 8  # bytes
MOST_READS = 16  # at a time, so that a fast sender is held back


def frame(message: object) -> bytes:
    data = pickle.dumps(message)
    return len(data).to_bytes(HEADER) + data


def unframe(buffer: bytearray) -> list[Message]:
    """Takes the whole messages out of the buffer."""
    messages = []
    while len(buffer) >= HEADER:
        end = HEADER + int.from_bytes(buffer[:HEADER])
        if len(buffer) < end:
            break
        messages.append(pickle.loads(buffer[HEADER:end]))
        del buffer[:end]
    return messages


class Channel(Link):
    """On a socket that does not block, what cannot be sent yet waits in `outgoing`."""

    def __init__(self, connection: socket.socket) -> None:
        self.socket = connection
        self.incoming = bytearray()
        self.outgoing = bytearray()

    def fileno(self) -> int:
        return self.socket.fileno()

    def send(self, message: Message) -> None:
        self.outgoing += frame(message)
        self.flush()

    def flush(self) -> None:
        try:
            while self.outgoing:
                del self.outgoing[: self.socket.send(self.outgoing)]
        except BlockingIOError:
            pass
        except OSError:
            # Nothing may follow a gap. The other end sees the channel close.
            self.outgoing.clear()
            self.shut_down()

    def shut_down(self) -> None:
        try:
            self.socket.shutdown(socket.SHUT_WR)
        except OSError:
            return

    def receive(self) -> list[Message]:
        self.read()
        return unframe(self.incoming)

    def wait(self, seconds: float) -> None:
        wait_for([self], seconds)

    def read(self) -> None:
        try:
            for _ in range(MOST_READS if self.is_open else 0):
                data = self.socket.recv(1 << 20, socket.MSG_DONTWAIT)
                self.incoming += data
                if not data:
                    self.is_open = False
                    break
        except BlockingIOError:
            pass
        except OSError:
            self.is_open = False


def wait_for(channels: list[Channel], seconds: float, may_read: bool = True) -> list[Channel]:
    """Those that can be read or flushed, once any can. `select` fails on high descriptors."""
    poller = select.poll()
    for channel in channels:
        if events := select.POLLIN * may_read | select.POLLOUT * bool(channel.outgoing):
            poller.register(channel, events)
    ready = dict(poller.poll(1000 * seconds))
    return [channel for channel in channels if channel.fileno() in ready]
