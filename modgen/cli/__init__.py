"""The ``modgen`` command. Nothing heavy is imported until a command runs."""

from __future__ import annotations

import gc
import importlib
import io
import os
import signal
import sys
import threading
from collections.abc import Sequence

from modgen.cli.arguments import make_parser
from modgen.errors import InputError, ModgenError

_INTERRUPTED = 130
_BROKEN_PIPE = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    arguments = make_parser().parse_args(argv)
    if threading.current_thread() is threading.main_thread():
        # Being told to end is handled like Ctrl-C, so that no engine is left running.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Imports and large models make many objects and little garbage.
    gc.set_threshold(100_000)
    module, _, function = arguments.run.partition(":")
    try:
        code: int = getattr(importlib.import_module(f"modgen.cli.{module}"), function)(arguments)
        sys.stdout.flush()
    except ModgenError as error:
        for problem in error.problems if isinstance(error, InputError) else (error,):
            print(f"error: {problem}", file=sys.stderr)
        return error.exit_code
    except KeyboardInterrupt:
        print("Interrupted. Earlier results are left as they were.", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        return InputError.exit_code
    return code
