#!/usr/bin/env bash
# Finds or builds PETSc, and prints the make variables that compile against it.
# Usage: configure.sh ARCHITECTURE_FLAGS   (reads PETSC_DIR, PETSC_ARCH and INSTALL_PACKAGES)
set -euo pipefail
here=$(dirname "$0")

need() { [ "${INSTALL_PACKAGES:-yes}" = no ] || "$here/packages.sh" "$@"; }

if [ -n "${PETSC_DIR:-}" ]; then
  need build
  root=$PETSC_DIR${PETSC_ARCH:+/$PETSC_ARCH}
else
  need build petsc
  root=$("$here/petsc.sh" "${1-}")
  echo "PETSC_CACHED := $root"
fi

variables=$root/lib/petsc/conf/petscvariables
if [ ! -f "$variables" ]; then
  echo "No built PETSc at PETSC_DIR='${PETSC_DIR:-}' PETSC_ARCH='${PETSC_ARCH:-}': $variables is missing." >&2
  exit 1
fi
if ! grep -q 'define PETSC_HAVE_HDF5 ' "$root/include/petscconf.h"; then
  echo "The PETSc at $root has no HDF5. Configure it with --with-hdf5, or unset PETSC_DIR." >&2
  exit 1
fi

# PETSc's variables refer to each other, so make itself expands them.
value() {
  # shellcheck disable=SC2016
  printf 'include %s\nshow:\n\t@:$(info $(%s))\n' "$variables" "$1" |
    MAKEFLAGS='' make --no-print-directory -s -f - show "PETSC_DIR=${PETSC_DIR:-$root}" "PETSC_ARCH=${PETSC_ARCH:-}"
}
compiler=$(value CC)
launcher=$(value MPIEXEC)
# A packaged PETSc names a plain mpicc, and the first one in PATH may belong to another MPI.
if [ "$compiler" = mpicc ] && [ -x "$root/bin/mpicc" ]; then
  compiler=$root/bin/mpicc
elif [ "$compiler" = mpicc ] && [[ $(realpath "$root") = /usr/lib/petscdir/* ]] && [ -x /usr/bin/mpicc.openmpi ]; then
  compiler=mpicc.openmpi
  launcher=${launcher/mpiexec/mpiexec.openmpi}
fi
echo "PETSC_CC := $compiler"
echo "PETSC_MPIEXEC := $launcher"
echo "PETSC_INCLUDES := $(value PETSC_CC_INCLUDES)"
libraries=$(value PETSC_WITH_EXTERNAL_LIB)
# A prefix shared with other packages may hide the C library's iconv behind GNU's.
[ ! -f "$root/include/iconv.h" ] || libraries+=" -liconv"
echo "PETSC_LIBS := -Wl,-rpath,$root/lib $libraries"
