"""Print the speed targets beside what this machine measures: ``python -m tests.benchmarks [part ...]``."""

import os
import platform
import sys
from importlib import import_module
from pathlib import Path

PARTS = [path.stem.removeprefix("bench_") for path in sorted(Path(__file__).parent.glob("bench_*.py"))]

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"There is no part {unknown.pop()!r}. Choose from {', '.join(PARTS)}.")
    os.environ["STABSCHED_PROGRESS"] = "0"
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for part in sys.argv[1:] or PARTS:
        print(f"\n## {part}\n\n| Work | Target | Measured | Met |\n| --- | --- | --- | --- |")
        for work, target, measured, met in import_module(f"tests.benchmarks.bench_{part}").rows():
            print(f"| {work} | {target} | {measured} | {'yes' if met else '**no**'} |", flush=True)
