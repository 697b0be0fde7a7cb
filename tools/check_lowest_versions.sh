#!/usr/bin/env bash
# Builds with, installs and tests the lowest version of each library that pyproject.toml allows. Those versions have
# wheels for Python 3.11; set PYTHON if that is not python3. Arguments go to pytest.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$root"
"${PYTHON:-python3}" -m venv "$scratch/venv"
python=$scratch/venv/bin/python

"$python" - "$scratch" <<'END'
import re, sys, tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text())
build = project["build-system"]["requires"]
run = project["project"]["dependencies"] + project["project"]["optional-dependencies"]["test"]
for name, requirements in (("build", build), ("run", run)):
    Path(sys.argv[1], f"{name}.txt").write_text("".join(re.sub(r">=([\d.]+).*", r"==\1", r) + "\n" for r in requirements))
END
"$python" -m pip install --quiet -r "$scratch/build.txt" -r "$scratch/run.txt" cmake ninja
PATH=$scratch/venv/bin:$PATH "$python" -m pip install --quiet --no-build-isolation --no-deps .
grep -h == "$scratch"/{build,run}.txt
"$python" -m pytest "$@"
