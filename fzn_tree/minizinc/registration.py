"""`--register` and `--unregister`."""

from fzn_tree.errors import InputError
from fzn_tree.minizinc import fallback, settings_file
from fzn_tree.minizinc.configuration import solver_configuration
from fzn_tree.minizinc.installation import Folders


def register(with_fallback: bool) -> str:
    folders = Folders()
    lines = fallback.add(folders) if with_fallback else []
    settings_file.save(folders.configuration, solver_configuration())
    return "\n".join([f"Registered fzn-tree in {folders.configuration}", *lines])


def unregister() -> str:
    folders = Folders()
    try:
        lines = fallback.remove(folders)
        if folders.configuration.exists():
            folders.configuration.unlink()
            lines.append(f"Removed {folders.configuration}")
    except OSError as error:
        raise InputError(f"cannot remove {error.filename}: {error.strerror}") from None
    return "\n".join(lines) or "fzn-tree is not registered"
