"""Compile and simulate what ``job.json`` asks for with rumoca, and save ``result.npz``."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import rumoca


def simulate(model: rumoca.Model, job: dict[str, Any]) -> rumoca.Result:
    """Neither solver finishes every model, so they take turns with a growing time allowance."""
    solvers, errors = ["rk-like", "bdf"], []
    seconds = job["first_allowance"]
    while solvers:
        for solver in list(solvers):
            config = rumoca.SimConfig(
                solver=solver,
                rtol=job["tolerance"],
                atol=job["tolerance"],
                max_wall_seconds=seconds,
            )
            span = (job["start"], job["stop"])
            try:
                return model.simulate(span, dt=job["interval"], config=config, params=job["values"])
            except rumoca.SimulationError as error:
                if "timeout" not in str(error):
                    solvers.remove(solver)
                    errors.append(f"{solver}: {error}")
                    print(errors[-1], flush=True)
                elif errors and seconds > 4 * job["first_allowance"]:
                    sys.exit(f"{solver}: {error}")
        seconds *= 4
    sys.exit(1)


def main() -> None:
    job = json.loads(Path("job.json").read_text(encoding="utf-8"))
    session = rumoca.Session(roots=[job["package"]])
    result = simulate(session.load(job["file"], model=job["model"]), job)
    position = {name: i for i, name in enumerate(result.names)}
    names = [name for name in job["signals"] if name in position]
    # Asking by name would give the time for a variable called t.
    columns = np.asarray(result.to_numpy(), dtype=float)[[position[name] for name in names]]
    np.savez("result.npz", time=result.time, names=names, columns=columns)


if __name__ == "__main__":
    try:
        main()
    except rumoca.RumocaError as error:
        sys.exit(str(error))
