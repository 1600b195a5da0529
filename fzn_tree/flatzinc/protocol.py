"""Standard output, and the end of the process.

A time limit, SIGINT, SIGTERM or exhausted memory can come at any moment, even in the middle of
reading or of one long propagation. So the best solution is kept as finished text, and the handler
prints it and exits without returning to the interpreter. A process has one of each signal, so this
is the one module with global state; only the command line uses it.
"""

from cython import (
    NULL,
    address,
    bint,
    cast,
    cfunc,
    char,
    declare,
    double,
    exceptval,
    p_const_char,
    pointer,
    void,
)
from cython.cimports.fzn_tree.engine.engine import Counters, Engine
from cython.cimports.fzn_tree.flatzinc import system
from cython.cimports.fzn_tree.flatzinc.system import Flag
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libc.errno import EAGAIN, EINTR, EPIPE, errno
from cython.cimports.libc.signal import SIG_DFL, SIG_IGN, SIGINT, SIGPIPE, SIGTERM, signal
from cython.cimports.libc.stdio import snprintf
from cython.cimports.libc.string import strerror, strlen
from cython.cimports.posix.resource import RUSAGE_SELF, getrusage, rusage
from cython.cimports.posix.time import (
    CLOCK_MONOTONIC,
    ITIMER_REAL,
    clock_gettime,
    itimerval,
    setitimer,
    timespec,
)
from cython.cimports.posix.unistd import _exit, close, usleep, write
from cython.cimports.posix.wait import waitpid

# The handler reads only C data. The bytes objects behind its pointers are kept alive here.
kept: dict[str, object] = {}
held_solution = declare(p_const_char, b"")
more_statistics = declare(p_const_char, b"")
summary = declare(p_const_char, b"")
has_verdict = declare(Flag, False)  # it is held in place of a solution
solutions = declare(i64, 0)
is_writing = declare(Flag, False)  # a signal must wait, and sets `is_stop_due`
is_deferring = declare(Flag, False)  # the same, over several writes
is_stop_due = declare(Flag, False)
wants_statistics = declare(bint, False)
no_counters = declare(Counters)
counters = declare(pointer[Counters], address(no_counters))
start_time = declare(i64, 0)
search_time = declare(i64, 0)
helper = declare(i32, 0)
helper_pipe = declare(i32, 0)


@cfunc
@exceptval(check=False)
def microseconds() -> i64:
    now = declare(timespec)
    clock_gettime(CLOCK_MONOTONIC, address(now))
    return cast(i64, now.tv_sec) * 1000000 + now.tv_nsec // 1000


@cfunc
@exceptval(check=False)
def complain(text: p_const_char) -> bint:
    return write(2, text, strlen(text)) >= 0


@cfunc
@exceptval(check=False)
def put(text: p_const_char) -> void:
    left: i64 = strlen(text)
    while left:
        written = write(1, text, left)
        if written >= 0:
            text += written
            left -= written
        elif errno == EPIPE:
            _exit(0)
        elif errno == EAGAIN:
            usleep(1000)
        elif errno != EINTR:
            cause = strerror(errno)
            complain(b"fzn-tree: cannot write the output: ")
            complain(cause)
            complain(b"\n")
            _exit(1)


@cfunc
@exceptval(check=False)
def put_statistic(name: p_const_char, value: i64, decimals: i32) -> void:
    line = declare(char[100])
    if decimals:
        unit: i64 = 1000 if decimals == 3 else 1000000
        snprintf(line, 100, b"%s=%ld.%0*ld\n", name, value // unit, decimals, value % unit)
    else:
        snprintf(line, 100, b"%s=%ld\n", name, value)
    put(b"%%%mzn-stat: ")
    put(line)


@cfunc
@exceptval(check=False)
def put_statistics() -> void:
    now = microseconds()
    usage = declare(rusage)
    getrusage(RUSAGE_SELF, address(usage))
    put_statistic(b"solutions", solutions, 0)
    put(more_statistics)
    put_statistic(b"nodes", counters.nodes, 0)
    put_statistic(b"failures", counters.failures, 0)
    put_statistic(b"restarts", counters.restarts, 0)
    put_statistic(b"propagations", counters.propagations, 0)
    put_statistic(b"nogoods", counters.nogoods, 0)
    put_statistic(b"backjumps", counters.backjumps, 0)
    put_statistic(b"peakDepth", counters.peak_depth, 0)
    put_statistic(b"peakMem", cast(i64, usage.ru_maxrss) * 1000 // system.RSS_PER_MEGABYTE, 3)
    put_statistic(b"initTime", (search_time or now) - start_time, 6)
    put_statistic(b"solveTime", now - (search_time or now), 6)
    put(b"%%%mzn-stat-end\n")


@cfunc
@exceptval(check=False)
def put_summary() -> void:
    hundredths: i64 = (microseconds() - start_time + 5000) // 10000
    lines = declare(char[2000])
    snprintf(
        lines, 2000, b"fzn-tree: %4ld.%02ld s  %s", hundredths // 100, hundredths % 100, summary
    )
    complain(lines)


@cfunc
@exceptval(check=False)
def conclude(status_line: p_const_char, exit_status: i32) -> void:
    system.block_signals()
    if summary[0]:
        put_summary()
    put(held_solution)
    put(status_line)
    if wants_statistics:
        put_statistics()
    if helper:
        close(helper_pipe)
        status = declare(i32, 0)
        waitpid(helper, address(status), 0)
        exit_status = exit_status or status != 0
    _exit(exit_status)


@cfunc
@exceptval(check=False)
def on_signal(number: i32) -> void:
    global is_stop_due
    if is_writing or is_deferring:
        is_stop_due = True
        return
    if solutions or has_verdict:
        conclude(b"", 0)
    conclude(b"=====UNKNOWN=====\n", 0)


@cfunc
@exceptval(check=False)
def on_no_memory() -> void:
    complain(b"fzn-tree: out of memory\n")
    conclude(b"", 1)


@cfunc
@exceptval(check=False)
def end_writing() -> void:
    global is_writing
    system.fence()
    is_writing = False
    if is_stop_due:
        on_signal(0)


def start(seconds: double, statistics: bint) -> None:
    """Take over the signals, and end the process after `seconds` unless that is 0."""
    global start_time, wants_statistics
    start_time = microseconds()
    wants_statistics = statistics
    signal(SIGPIPE, SIG_IGN)
    system.handle_signals(on_signal)
    system.set_new_handler(on_no_memory)
    timer = declare(itimerval)
    timer.it_interval.tv_sec = timer.it_interval.tv_usec = 0
    timer.it_value.tv_sec = int(min(seconds, 1e9))
    timer.it_value.tv_usec = int(seconds % 1 * 1e6)
    setitimer(ITIMER_REAL, address(timer), NULL)


def become_worker() -> None:
    """In a forked worker: leave the output and the signals to the parent, and die with it."""
    global held_solution, helper, summary, wants_statistics
    if helper:
        close(helper_pipe)
        helper = 0
    held_solution = summary = b""
    wants_statistics = False
    system.die_with_parent()
    signal(SIGINT, SIG_IGN)
    signal(SIGTERM, SIG_DFL)


def wait_at_exit(process: i32, pipe: i32) -> None:
    """After the last output, close the pipe to a helper process and let it finish."""
    global helper, helper_pipe
    helper, helper_pipe = process, pipe


def begin_search(engine: Engine | None) -> None:
    """Call it again if the engine comes later."""
    global counters, search_time
    if engine is not None:
        kept["engine"] = engine
        counters = address(engine.counters)
    search_time = search_time or microseconds()


def set_statistics(text: bytes) -> None:
    global more_statistics
    more_statistics = text
    system.fence()
    kept["statistics"] = text


def elapsed() -> float:
    """Seconds since `start`, from which the time limit counts too."""
    return (microseconds() - start_time) / 1e6


def set_summary(text: bytes) -> None:
    """What standard error gets at the end, after the time, however the end comes."""
    global summary
    summary = text
    system.fence()
    kept["summary"] = text


def print_solution(text: bytes) -> None:
    """Print a solution whole, whatever signal comes meanwhile. It replaces a held one."""
    global held_solution, is_writing, solutions
    is_writing = True
    put(text)
    held_solution = b""
    solutions += 1
    end_writing()


def defer_stop(is_on: bint) -> None:
    """While this is on, the time limit and signals wait."""
    global is_deferring
    is_deferring = is_on
    end_writing()


def hold_solution(text: bytes) -> None:
    """Keep a solution to be printed at the end, unless a better one replaces it."""
    global held_solution, is_writing, solutions
    is_writing = True
    held_solution = text
    solutions += 1
    end_writing()
    kept["solution"] = text


def print_and_hold(text: bytes, held: bytes) -> None:
    """In one step, print some text and change what is printed at the end. It counts no solution."""
    global held_solution, is_writing
    is_writing = True
    put(text)
    held_solution = held
    end_writing()
    kept["solution"] = held


def hold_verdict(text: bytes) -> None:
    """Keep the last lines of a run that is known to have no solution, while they are improved."""
    global has_verdict, held_solution, is_writing
    is_writing = True
    held_solution = text
    has_verdict = True
    end_writing()
    kept["solution"] = text


def finish(status_line: bytes, exit_status: i32 = 0) -> None:
    """Print the held solution, the status and the statistics, and exit without cleaning up."""
    conclude(status_line, exit_status)
