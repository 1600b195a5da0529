__version__ = "0.1.0"


def build() -> str:
    """A hash of the package's source, which is the same wherever that is installed."""
    from hashlib import sha256
    from pathlib import Path

    package, digest = Path(__file__).parent, sha256()
    for path in sorted(package.rglob("*.p*")):
        if path.suffix in (".py", ".pxd"):
            digest.update(path.relative_to(package).as_posix().encode())
            digest.update(sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:16]
