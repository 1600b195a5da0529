"""Load HiGHS without risk to the process, and tell whether the caller is using it too."""

from __future__ import annotations

import os
import sys

from fzn_tree.errors import SimplexUnavailableError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from highspy import Highs

MEGABYTE = 2**20
LIBRARIES, PER_BLAS_THREAD = 256 * MEGABYTE, 128 * MEGABYTE  # three times what they take
TRIAL_SECONDS = 5


def room_to_grow(size: int) -> int:
    """The bytes to keep free for the search, and for the cuts on so many rows and columns."""
    return min(8 * MEGABYTE + 20_000 * size, 128 * MEGABYTE)


def new_highs(size: int = 0) -> Highs:
    """The libraries cannot be unloaded, so they must leave `room_to_grow`."""
    try:
        if not fits(room_to_grow(size)):
            raise MemoryError
        return load()
    except MemoryError:
        raise SimplexUnavailableError("there is too little memory to load HiGHS") from None
    except Exception as error:
        cause = "".join(str(error).strip().splitlines()[-1:])
        words = f"HiGHS cannot be loaded ({type(error).__name__}: {cause})"
        raise SimplexUnavailableError(words) from error


def load() -> Highs:
    import highspy

    return highspy.Highs()  # type: ignore[no-untyped-call]


def fits(spare: int) -> bool:
    """Short of memory, NumPy's OpenBLAS raises nothing: it exits, sends SIGINT or hangs."""
    if "numpy" in sys.modules:
        return has_room(spare)
    threads = 1 if os.environ.get("OPENBLAS_NUM_THREADS") == "1" else os.cpu_count() or 1
    return has_room(LIBRARIES + PER_BLAS_THREAD * threads + spare) or loads_in_a_fork(spare)


def has_room(size: int) -> bool:
    """The pages are never touched, so this costs no memory."""
    import mmap

    try:
        mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE).close()
    except OSError:
        return False
    return True


def loads_in_a_fork(spare: int) -> bool:
    """A copy of this process has the same room. The real import names a missing package."""
    import signal

    child = os.fork()
    if child:
        return os.waitpid(child, 0)[1] == 0
    status = 1
    try:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM):
            signal.signal(number, signal.SIG_DFL)
        signal.alarm(TRIAL_SECONDS)
        silence = os.open(os.devnull, os.O_WRONLY)
        os.dup2(silence, 1)
        os.dup2(silence, 2)
        try:
            load()
        except ModuleNotFoundError:
            status = 0
        else:
            status = 0 if has_room(spare) else 1
    finally:
        os._exit(status)


def caller_has_scheduler(highs: Highs) -> bool:
    """Whether this thread has a scheduler already, which a solve of the caller's may be running on.

    highspy tells from 1.16.1 on. Before that, the sign of such a solve is a callback on the stack.
    """
    if count := getattr(highs, "getThreadSchedulerNumThreads", None):
        return bool(count())
    from traceback import walk_stack

    return any(frame.f_globals.get("__name__") == "highspy.highs" for frame, _ in walk_stack(None))
