"""Holds the stubs' tables of environments to each one that Gymnasium and the Arcade Learning Environment register."""

import tempfile
import warnings
from pathlib import Path

from binary import ask

# The environments of these packages have no stubs.
OTHERS = ("phys2d/", "tabular/", "GymV")


def sizes_of(id):
    """How many numbers an observation and an action have, with a discrete one as the vector of its choices."""
    import gymnasium as gym

    try:
        env = gym.make(id)
    except ImportError:
        # It needs a simulator that is no longer published.
        return None
    return [gym.spaces.flatdim(space) for space in (env.observation_space, env.action_space)]


def faults(tenon):
    import ale_py
    import gymnasium as gym

    warnings.simplefilter("ignore")
    ale_py.ALEInterface.setLoggerMode(ale_py.LoggerMode.Error)
    own = [id for id, spec in gym.registry.items() if str(spec.entry_point).startswith("gymnasium.envs.")]
    ids = [id for id in own if not id.startswith(OTHERS)] + [id for id in gym.registry if id.startswith("ALE/")]
    real = {id: sizes for id in ids if (sizes := sizes_of(id))}
    lines = ["import gymnasium as gym, numpy as np"]
    for id in real:
        sizes = ", ".join(f"gym.spaces.flatdim(env.{name}_space)" for name in ("observation", "action"))
        lines.append(f"env = gym.make({id!r}); sizes = np.zeros(({sizes}))")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "environments.py")
        path.write_text("\n".join(lines))
        claims = {each["line"]: each["shapes"] for each in ask(tenon, "shapes", "--follow", path)["bindings"]}
    for line, (id, sizes) in enumerate(real.items(), 2):
        if claims.get(line) != [sizes]:
            yield f"{id}: Tenon says {claims.get(line)}, not {sizes}"
