#!/usr/bin/env bash
# Packs this checkout, and runs every notebook against it into artifacts/notebooks.
# Given a command, such as `jupyter lab` or `code .`, it starts that in this folder instead.
set -euo pipefail
cd "$(dirname "$0")"
results=$(cd .. && pwd)/artifacts/notebooks

for project in Package Notebooks; do
    dotnet pack "../src/$project" -c Release --verbosity quiet
done
dotnet tool restore

# NuGet would go on using an earlier build that has the same version, so the notebooks get a cache of their own.
export NUGET_PACKAGES=$results/cache
rm -rf "$NUGET_PACKAGES"/kerneldsl*
mkdir -p "$results"

(($# == 0)) || exec "$@"
for notebook in *.ipynb; do
    dotnet repl --run "$notebook" --exit-after-run --output-path "$results/$notebook"
    echo "Wrote $results/$notebook"
done
