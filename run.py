"""Set up a private environment in .venv, then open the workbench or run the tests.

    python run.py lab [options for stabsched lab]
    python run.py test [options for pytest]

It needs nothing but Python 3.11 or later, and installs again only when pyproject.toml has changed.
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
PYTHON = str(HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
WARM_UP = "import stabsched as ss; ss.dominant_set(ss.load('joinery'), time_limit=None)"  # compiles
COMMANDS = {"lab": (".", ["stabsched", "lab"]), "test": (".[test]", ["pytest"])}


def main(words: list[str]) -> int:
    if not words or words[0] not in COMMANDS or sys.version_info[:2] < (3, 11):
        print(__doc__, file=sys.stderr)
        return 2
    target, module = COMMANDS[words[0]]
    stamp, wanted = HOME / f"installed-for-{words[0]}", (ROOT / "pyproject.toml").read_bytes()
    if not stamp.exists() or stamp.read_bytes() != wanted:
        print(f"Installing into {HOME}. This takes a few minutes, once.", flush=True)
        venv.create(HOME, with_pip=True, symlinks=os.name != "nt")
        if status := subprocess.call([PYTHON, "-m", "pip", "install", "--quiet", "-e", target], cwd=ROOT):
            return status
        subprocess.call([PYTHON, "-c", WARM_UP], cwd=ROOT)
        stamp.write_bytes(wanted)
    if words[0] == "test":
        os.chdir(ROOT)
    command = [PYTHON, "-m", *module, *words[1:]]
    if os.name == "nt":
        return subprocess.call(command)
    os.execv(PYTHON, command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
