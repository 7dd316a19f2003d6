"""Send the commands in ``job.json`` to OpenModelica through OMPython, and save the replies.

OMPython waits for ever for a compiler that hangs or dies, so it gets a process that can be killed.
"""

import json
import logging
import os
import sys
import threading
import time
from pathlib import Path

import psutil
from OMPython import OMCSessionLocal, OMSessionException


def leave_when_the_compiler_dies(done: threading.Event) -> None:
    children = psutil.Process().children()
    while not done.is_set():
        if not any(c.is_running() and c.status() != psutil.STATUS_ZOMBIE for c in children):
            print("The compiler's process ended without a reply.", flush=True)
            os._exit(1)
        time.sleep(0.2)


def main() -> None:
    job = json.loads(Path("job.json").read_text(encoding="utf-8"))
    # The commands fetch the compiler's messages themselves, before OMPython can take them.
    logging.disable(logging.CRITICAL)
    session = OMCSessionLocal(omhome=job["home"], timeout=60)
    done = threading.Event()
    threading.Thread(target=leave_when_the_compiler_dies, args=(done,), daemon=True).start()
    for command in job["commands"]:
        print(session.sendExpression(command, parsed=False))
    done.set()
    session.sendExpression("quit()")


if __name__ == "__main__":
    try:
        main()
    except OMSessionException as error:
        sys.exit(str(error))
