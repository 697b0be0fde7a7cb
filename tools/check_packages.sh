#!/usr/bin/env bash
# Installs the wheel, the sdist and the last commit, each into a new environment outside the checkout, and runs the
# README's first command from each.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
python3 -m venv builder
builder/bin/pip install --quiet build
builder/bin/python -m build --outdir dist "$root" >build.log 2>&1 || { cat build.log; exit 1; }
ls -l dist

contents=$(builder/bin/python -m zipfile -l dist/*.whl)
for name in _core.pyi py.typed data/fitted.npz data/published_kt.json data/cracks/Plate.npz data/solids/KeyedBar.torsion.0.npz \
  LICENSE Eigen-MPL-2.0.txt pybind11-BSD-3-Clause.txt; do
  grep -qF "$name" <<<"$contents" || { echo "the wheel lacks $name"; exit 1; }
done

for source in dist/*.whl dist/*.tar.gz "git+file://$root"; do
  python3 -m venv --clear user
  user/bin/pip install --quiet "$source"
  lines=$(user/bin/stressraiser kt "$root/examples/kishida_specimens.csv" --format csv | grep -c ',[0-9.]\{10,\}$')
  [[ $lines == 13 ]] || { echo "$source gave $lines results, not 13"; exit 1; }
  message=$(user/bin/stressraiser chart --shape grooved-bar --load tension -o chart.png 2>&1 || true)
  grep -qF 'pip install ".[plot]"' <<<"$message" || { echo "no advice on the missing extra: $message"; exit 1; }
  user/bin/pip install --quiet ezdxf matplotlib
  rm -f report.html
  user/bin/stressraiser check "$root/examples/gearbox.toml" -o report.html >/dev/null
  grep -qF '1.5 is met' report.html
  echo "ok: $source"
done
