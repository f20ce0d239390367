#!/usr/bin/env bash
# Writes the source archive FOLDER/NAME.tar.gz: the files that git tracks, as they now are, or without git all sources.
# Usage: dist.sh NAME FOLDER
set -euo pipefail

sources() {
  if [ -e .git ]; then
    git ls-files -z
  else
    find . \( -path "./$1" -o -path ./build -o -path './output/*' ! -name .gitkeep -o -name __pycache__ \) -prune \
      -o -type f -printf '%P\0' | sort -z
  fi
}

archive=$2/$1.tar.gz
mkdir -p "$2"
sources "$2" | tar --null --files-from - --transform "s,^,$1/," --owner 0 --group 0 --numeric-owner -czf "$archive.new"
mv "$archive.new" "$archive"
echo "Wrote $archive"
