"""Messages over a socket between two processes of one run, each pickled behind its length."""

import pickle
import socket
import struct

from fzn_tree.parallel.messages import Message
from fzn_tree.parallel.transport import Link

HEADER = struct.Struct("Q")


class Channel(Link):
    """On a socket that does not block, what cannot be sent yet waits in `outgoing`."""

    def __init__(self, connection: socket.socket) -> None:
        self.socket = connection
        self.incoming = bytearray()
        self.outgoing = bytearray()

    def fileno(self) -> int:
        return self.socket.fileno()

    def send(self, message: Message) -> None:
        data = pickle.dumps(message)
        self.outgoing += HEADER.pack(len(data)) + data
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
        messages = []
        while len(self.incoming) >= HEADER.size:
            end = HEADER.size + HEADER.unpack_from(self.incoming)[0]
            if len(self.incoming) < end:
                break
            messages.append(pickle.loads(self.incoming[HEADER.size : end]))
            del self.incoming[:end]
        return messages

    def read(self) -> None:
        try:
            while self.is_open:
                data = self.socket.recv(1 << 20, socket.MSG_DONTWAIT)
                self.incoming += data
                self.is_open = bool(data)
        except BlockingIOError:
            pass
        except OSError:
            self.is_open = False
