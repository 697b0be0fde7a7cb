"""Run every benchmark, each in a process of its own."""

import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    scripts = sorted(Path(__file__).parent.glob("bench_*.py"))
    raise SystemExit(max(abs(subprocess.run([sys.executable, script], check=False).returncode) for script in scripts))
