#!/usr/bin/env bash
# Copies the built files and the shipped ones into a prefix. Run by "make install".
# Usage: install.sh DESTDIR PREFIX LAUNCHER LIBRARY PROGRAM...
# Reads VERSION, and PETSc's CC, INCLUDES and LIBS; CACHED is its folder if that lies in our cache, and COPY the
# place for a copy of it under the prefix.
set -euo pipefail
umask 022

prefix=$(realpath -ms -- "$2")
root=$1$prefix
launcher=$3
library=$4
shift 4

install -D -m 755 -t "$root/bin" "$@"
install -m 755 "$launcher" "$root/bin/gsis-mpiexec"
install -D -m 644 -t "$root/include" include/gsis.h
install -D -m 755 -t "$root/lib" "$library"
ln -sf "${library##*/}" "$root/lib/libgsis.so"
find cases meshes -type f -exec install -D -m 644 {} "$root/share/gsis/{}" \;
install -D -m 644 -t "$root/share/doc/gsis" docs/*.md

copy_petsc() {
  mkdir -p "$root/$COPY/lib"
  cp -R "$CACHED/include" "$root/$COPY"
  cp -P --remove-destination "$CACHED"/lib/libpetsc.so* "$root/$COPY/lib"
}

# Its programs and libraries find each other by relative paths, so only our own scripts need to learn the new place.
copy_conda_environment() {
  local script first python="$prefix/$COPY/bin/python3"
  rm -rf "${root:?}/$COPY"
  mkdir -p "$root/$COPY"
  tar -C "$CACHED" --exclude ./conda-meta --exclude ./share/doc --exclude ./share/man -cf - . |
    tar -C "$root/$COPY" --no-same-owner --no-same-permissions -xf -
  chmod -R a+rX "$root/$COPY"
  printf '#!/bin/sh\nexec "%s" "$@"\n' "$prefix/$COPY/bin/mpiexec" >"$root/bin/gsis-mpiexec"
  for script in "$root"/bin/gsis-*; do
    if IFS= read -r first <"$script" && [ "$first" = "#!$CACHED/bin/python3 -I" ]; then
      # The second line is a command to the shell and a string to Python. A first line could not hold a space.
      # shellcheck disable=SC2016
      { printf '#!/bin/sh\n"exec" "%s" "-I" "$0" "$@"\n' "$python" && tail -n +2 "$script"; } >"$script.new"
      chmod 755 "$script.new" && mv "$script.new" "$script"
    fi
  done
}

if [ -n "$CACHED" ]; then
  if [ -d "$CACHED/conda-meta" ]; then copy_conda_environment; else copy_petsc; fi
  CC=${CC//"$CACHED"/\$\{prefix\}/$COPY}
  INCLUDES=${INCLUDES//"$CACHED"/\$\{prefix\}/$COPY}
  LIBS=${LIBS//"$CACHED"/\$\{prefix\}/$COPY}
fi

mkdir -p "$root/lib/pkgconfig"
cat >"$root/lib/pkgconfig/gsis.pc" <<EOF
prefix=${prefix// /\\ }
ccompiler=$CC

Name: gsis
Description: Steady flows of rarefied gas mixtures
Version: $VERSION
Cflags: -I\${prefix}/include $INCLUDES
Libs: -L\${prefix}/lib -Wl,-rpath,\${prefix}/lib -lgsis -lmetis $LIBS
EOF
echo "Installed gsis $VERSION in $root. Try: $prefix/bin/gsis -case channel"
