#!/usr/bin/env bash
# Builds Debian's PETSc source package against MPICH into the user's cache, once, and prints its prefix.
# Debian's binary package cannot serve, because it is linked to Open MPI.
# Usage: petsc.sh COMPILER_FLAGS
set -euo pipefail

flags=${1-}
cache=${GSIS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/gsis}
multiarch=$(gcc -print-multiarch)
options=(
  --with-cc=mpicc.mpich --with-mpiexec=mpiexec.mpich --with-cxx=0 --with-fc=0 --with-x=0
  --with-debugging=0 --with-shared-libraries=1 --with-zlib=1 "--COPTFLAGS=-O3 $flags"
  --with-hdf5-include=/usr/include/hdf5/mpich
  "--with-hdf5-lib=-L/usr/lib/$multiarch/hdf5/mpich -lhdf5_hl -lhdf5"
)

# The key holds the instruction set that the flags select, so machines that share a home folder do not clash.
read -ra flag_list <<<"$flags"
key=$({ echo "${options[@]}" && cut -d. -f1 /etc/debian_version && gcc "${flag_list[@]}" -dM -E - </dev/null | sort; } |
  sha256sum | cut -c1-12)
prefix=$cache/petsc-$key

# Copies the system's package sources as source-only lists, leaving the system's own untouched.
fetch_source() {
  local file
  mkdir -p apt/sources.list.d apt/lists/partial apt/cache
  for file in /etc/apt/sources.list /etc/apt/sources.list.d/*.list; do
    [ ! -f "$file" ] || sed -nE 's/^\s*deb\s/deb-src /p' "$file"
  done >apt/sources.list
  for file in /etc/apt/sources.list.d/*.sources; do
    [ ! -f "$file" ] || sed -E 's/^Types:.*/Types: deb-src/' "$file" >"apt/sources.list.d/${file##*/}"
  done
  local apt=(apt-get -o "Dir::Etc::SourceList=$PWD/apt/sources.list" -o "Dir::Etc::SourceParts=$PWD/apt/sources.list.d"
    -o "Dir::State::Lists=$PWD/apt/lists" -o "Dir::Cache=$PWD/apt/cache" -o "APT::Sandbox::User=$(id -un)")
  "${apt[@]}" update || true # a third-party repository may offer no sources
  "${apt[@]}" source petsc
}

build() {
  fetch_source || return
  cd petsc-*/ || return
  unset PETSC_DIR PETSC_ARCH MAKEFLAGS MFLAGS MAKELEVEL
  /usr/bin/python3 ./configure "--prefix=$prefix" "${options[@]}" &&
    make "MAKE_NP=$(nproc)" all && make install
}

if [ ! -e "$prefix/complete" ]; then
  mkdir -p "$cache"
  exec 9>"$prefix.lock"
  flock -n 9 || { echo "Waiting for another build of PETSc in $cache" >&2 && flock 9; }
fi
if [ ! -e "$prefix/complete" ]; then
  echo "Building PETSc on MPICH, once, into $prefix (about 13 CPU-minutes; log: $prefix.log)" >&2
  rm -rf "$prefix" "$prefix.work"
  mkdir -p "$prefix.work"
  if ! (cd "$prefix.work" && build) >"$prefix.log" 2>&1; then
    tail -n 20 "$prefix.log" >&2
    echo "The build of PETSc failed; see $prefix.log. To use your own PETSc, set PETSC_DIR." >&2
    exit 1
  fi
  touch "$prefix/complete" # written last: an interrupted build starts again
  rm -rf "$prefix.work"
fi
echo "$prefix"
