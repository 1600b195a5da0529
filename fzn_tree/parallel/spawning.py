"""Start a fresh interpreter, which unlike a fork inherits no thread's locks."""

import os
import subprocess
import sys


def spawn(module: str, descriptor: int, *arguments: int) -> subprocess.Popen[bytes]:
    """Call the module's `serve(descriptor, *arguments)`, with our `sys.path` and that descriptor.

    The process has a group of its own, which hears no Ctrl-C and can be ended as one.
    """
    call = f"serve(*{(descriptor, *arguments)})"
    program = f"import sys; sys.path[:] = sys.argv[1:]; from {module} import serve; {call}"
    return subprocess.Popen(
        [sys.executable, "-c", program, *map(str, sys.path)],
        stdin=subprocess.DEVNULL,
        pass_fds=[descriptor],
        process_group=0,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
