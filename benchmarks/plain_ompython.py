"""The OpenModelica script that one would write: ``plain_ompython.py PACKAGE.mo MODEL``.

It compiles and simulates in the current folder, and prints the seconds that those two took.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

from OMPython import OMCSessionLocal

package, model = sys.argv[1:]
load, simulate = f'loadFile("{package}")', f"simulate({model})"
if hasattr(os, "geteuid") and os.geteuid() == 0:  # omc opens no server for root.
    Path("plain.mos").write_text(f"{load}; {simulate};")
    home = os.environ.get("OPENMODELICAHOME")
    began = time.perf_counter()
    subprocess.run(
        [f"{home}/bin/omc" if home else "omc", "plain.mos"], capture_output=True, check=True
    )
else:
    session = OMCSessionLocal()
    session.sendExpression(load)
    began = time.perf_counter()
    session.sendExpression(simulate)
print(time.perf_counter() - began)
if not Path(f"{model}_res.mat").is_file():
    sys.exit("no result was written")
