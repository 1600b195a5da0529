"""A Dask scheduler and workers as processes of this machine, on the loopback address alone.

Run as a script, it is one of those processes.
"""

import asyncio
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

LOOPBACK = "127.0.0.1"
SETTINGS = {"host": LOOPBACK, "dashboard": False, "dashboard_address": f"{LOOPBACK}:0"}


class LocalCluster:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.processes: list[subprocess.Popen[str]] = []
        self.scheduler = self.start()
        self.address = self.address_of(self.scheduler)

    def start(self, *words: str, env: Mapping[str, str] | None = None) -> subprocess.Popen[str]:
        with (self.folder / f"dask-{len(self.processes)}.log").open("w") as log:
            process = subprocess.Popen(
                [sys.executable, "-P", __file__, *words],
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                cwd=self.folder,
                env=env,
            )
        self.processes.append(process)
        return process

    def address_of(self, process: subprocess.Popen[str]) -> str:
        assert process.stdout is not None
        if address := process.stdout.readline().strip():
            return address
        raise RuntimeError(f"a Dask process did not start; see the logs in {self.folder}")

    def add_workers(
        self, count: int, threads: int = 1, env: Mapping[str, str] | None = None
    ) -> list[subprocess.Popen[str]]:
        workers = [self.start(self.address, str(threads), env=env) for _ in range(count)]
        for worker in workers:
            self.address_of(worker)
        return workers

    def close(self) -> None:
        for process in self.processes:
            process.kill()
            process.communicate()


@contextmanager
def local_cluster(folder: Path) -> Iterator[LocalCluster]:
    cluster = LocalCluster(folder)
    try:
        yield cluster
    finally:
        cluster.close()


def keep_to_loopback(event: str, arguments: tuple[object, ...]) -> None:
    """An audit hook. Unless it is told a host, Dask aims a socket at a public address."""
    is_aimed = event in ("socket.bind", "socket.connect", "socket.sendto")
    if is_aimed and isinstance(place := arguments[1], tuple) and place[0] != LOOPBACK:
        raise SystemExit(f"{event} to {place} is refused: only {LOOPBACK} may be used")


async def serve(words: list[str]) -> None:
    from distributed import Scheduler, Worker

    if words:
        server = Worker(words[0], nthreads=int(words[1]), local_directory=".", **SETTINGS)
    else:
        server = Scheduler(port=0, **SETTINGS)
    async with server:
        print(server.address, flush=True)
        await server.finished()


if __name__ == "__main__":
    sys.addaudithook(keep_to_loopback)
    asyncio.run(serve(sys.argv[1:]))
