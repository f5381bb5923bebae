"""The command line."""

import atexit
import contextlib
import gc
import importlib
import os
import signal
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence

from ...core.errors import SetupError
from ..pipeline.faults import explain
from ..setup.encodings import decode_argument
from ..signals import handling
from .parser import parse
from .terminal import INTERRUPTED, spell_missing_signs, tell

__all__ = ["main"]

# Each command is the function of its name in one of these modules, which loads only when it runs.
_MODULES = {
    "measuring": ("analyse", "demo", "track", "calibrate", "reduce"),
    "stored_results": ("report", "compare", "temperature"),
    "starting": ("init", "plan", "serve"),
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Returns 0 for measured, 1 for not measured, 2 for a wrong call or setup."""
    if argv is None:
        _tune_process()
    spell_missing_signs()
    try:
        args = parse(sys.argv[1:] if argv is None else argv)
        _decode_typed(args)
        # `kill`, `timeout` or a job scheduler stops a command as Ctrl-C does.
        with handling(signal.SIGTERM, signal.default_int_handler):
            status = _command(args.command)(args)
        sys.stdout.flush()
        return status
    except SystemExit as shown:  # From --help and --version.
        return int(shown.code or 0)
    except KeyboardInterrupt:
        tell("Stopped.")
        return INTERRUPTED
    except BrokenPipeError:
        with contextlib.suppress(OSError):  # Or Python complains again as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as fault:
        error = explain(fault)
        tell(f"Error: {error}")
        return 2 if isinstance(error, SetupError) else 1


def _tune_process() -> None:
    """Only where the process is the command's own."""
    # The matrices are small, so more threads would only spin beside the decoder's.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Or Python spends 0.1 s on looking for garbage as it exits.
    atexit.register(gc.freeze)


def _decode_typed(args: Namespace) -> None:
    """Typed text becomes what was meant in any locale. Paths keep their bytes."""
    for key, text in getattr(args, "flags", {}).items():
        args.flags[key] = text if key == "ruler.image" else decode_argument(text)
    for name in ("sample", "at", "unit"):
        if isinstance(given := getattr(args, name, None), str):
            setattr(args, name, decode_argument(given))
        elif given:
            setattr(args, name, [decode_argument(each) for each in given])


def _command(name: str) -> Callable[[Namespace], int]:
    module = next(module for module, commands in _MODULES.items() if name in commands)
    run: Callable[[Namespace], int] = getattr(importlib.import_module(f".{module}", __name__), name)
    return run
