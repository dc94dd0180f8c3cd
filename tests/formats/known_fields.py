"""Runs tests/scripts/known_fields.lua, and knows what its files must hold."""

import os
import pathlib
import subprocess
import tempfile

import numpy as np

SCRIPT = pathlib.Path(__file__).resolve().parents[1] / "scripts" / "known_fields.lua"
TIMES = [0, 0.25, 0.5]
AXES = {"x": (-1, 3, 12), "y": (0, 1, 10), "z": (2, 4, 8)}
AWKWARD_SERIES, AWKWARD_FIELD = "marked & é", 'a<b & "c"'


def meshkov(*arguments):
    return subprocess.run([os.environ["MESHKOV"], *map(str, arguments)], capture_output=True,
                          text=True, timeout=600, check=False)


def temporary_folder(test):
    folder = tempfile.TemporaryDirectory()
    test.addCleanup(folder.cleanup)
    return pathlib.Path(folder.name)


def run(test, *parameters, script=SCRIPT):
    """The output folder of a run, which lasts as long as the test."""
    out = temporary_folder(test) / "out"
    done = meshkov(script, *parameters, "--out", out, "--threads", 1, "--quiet")
    test.assertEqual(done.returncode, 0, done.stderr)
    return out


def centers(axis):
    lo, hi, cells = AXES[axis]
    return lo + (np.arange(cells) + 0.5) * (hi - lo) / cells


def density(x, y=0, z=0):
    return 20 + x + 3 * y + 5 * z


def marker(time, x, y=0, z=0):
    return x + 10 * y + 100 * z + 1000 * time
