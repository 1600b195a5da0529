"""The drawing helper: read Graphviz sources, each ending in a zero byte, and write the last one."""

import subprocess
import sys
from pathlib import Path


def main(path: Path) -> int:
    last, rest = b"", b""
    while chunk := sys.stdin.buffer.read(1 << 16):
        *complete, rest = (rest + chunk).split(b"\0")
        last = complete[-1] if complete else last
    if not last:
        print(f"fzn-tree: no solution to draw; {path} is unchanged", file=sys.stderr)
        return 0
    try:
        if path.suffix.lower() == ".svg":
            last = subprocess.run(
                ["dot", "-Tsvg"], input=last, stdout=subprocess.PIPE, check=True
            ).stdout
        path.write_bytes(last)
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"fzn-tree: cannot draw {path}: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
