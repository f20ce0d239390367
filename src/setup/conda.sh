#!/usr/bin/env bash
# Makes an environment of conda-forge's packages in the user's cache, once, and prints its prefix.
# Usage: conda.sh solver|lint [--cached]   (--cached makes nothing, and fails unless the environment is there)
set -euo pipefail
# shellcheck source=src/setup/common.sh
. "$(dirname "$0")/common.sh"

OLDEST_GCC=12

gcc_is_usable() {
  have gcc && have ar &&
    printf '#include <stdio.h>\n_Static_assert(__GNUC__ >= %d, "");\nint main(void) { return 0; }\n' $OLDEST_GCC |
    gcc -x c - -o /dev/null 2>/dev/null
}

case $1 in
  solver)
    what="PETSc, MPICH, HDF5, Gmsh and Python"
    # The bounds keep out releases that the tests have not met. OpenCASCADE with VTK would add 400 MB of downloads.
    packages=('petsc>=3.18,<3.27' 'petsc=*=real*' mpich 'hdf5=*=mpi_mpich*' 'gmsh>=4.8,<5' 'occt=*=novtk*' metis yaml
      udunits2 muparser pkg-config 'python>=3.10' numpy h5py matplotlib-base pytest pytest-xdist meshio)
    gcc_is_usable || packages+=("gcc>=$OLDEST_GCC" binutils)
    ;;
  lint)
    what="the linters"
    # Debian 12's versions, since a linter's verdict changes with its version, and mypy's also with NumPy's.
    packages=(clang-tools=14 clang-format=14 clang=14 shellcheck=0.9 flake8=5.0 pycodestyle=2.9 mypy=1.0 python=3.11
      numpy=1.24)
    ;;
  *) fail "conda.sh: unknown environment '$1'" ;;
esac
prefix=$cache/conda-$1-$(echo "$(uname -m) ${packages[*]}" | sha256sum | cut -c1-12)

# The downloads are this environment's own, so our lock covers them, and the tool's locks need not work. They are
# removed afterwards, unless the tool is set to link to them.
create() {
  CONDA_PKGS_DIRS=$prefix.packages MAMBA_USE_LOCKFILES=false CONDA_NO_LOCK=true \
    "$tool" create --yes --prefix "$prefix" --override-channels --channel conda-forge "${packages[@]}" </dev/null &&
    if [ -z "$(find "$prefix" -lname "$prefix.packages/*" -print -quit)" ]; then rm -rf "$prefix.packages"; fi
}

if [ ! -e "$prefix/complete" ]; then
  [ "${2-}" != --cached ] || exit 1
  may_install || fail "$prefix is missing, and INSTALL_PACKAGES=no forbids making it."
  tool=$(conda_tool) || fail "To take packages from conda-forge, install micromamba, mamba or conda."
  fill "$prefix" "Taking $what from conda-forge, once (about a minute)." create ||
    fail "${tool##*/} could not make $prefix; see $prefix.log."
fi
# By default UCX, which MPICH loads, patches the C library's code as any program starts, and waits 0.4 s over it. Its
# other way to watch memory takes no time. It reads its settings before main(), so the programs cannot choose that.
ucx=$prefix/etc/ucx/ucx.conf
if [ -w "$ucx" ] && ! grep -q '^\[gsis\]' "$ucx"; then printf '\n[gsis]\nUCX_MEM_MMAP_HOOK_MODE=reloc\n' >>"$ucx"; fi
echo "$prefix"
