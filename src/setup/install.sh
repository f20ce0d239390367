#!/usr/bin/env bash
# Copies the built files and the shipped ones into a prefix. Run by "make install".
# Usage: install.sh DESTDIR PREFIX LAUNCHER LIBRARY PROGRAM...
# Reads VERSION, and PETSc's CC, INCLUDES and LIBS; CACHED is its folder if we built it.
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

if [ -n "$CACHED" ]; then
  copy=lib/gsis/petsc
  mkdir -p "$root/$copy/lib"
  cp -R "$CACHED/include" "$root/$copy"
  cp -P --remove-destination "$CACHED"/lib/libpetsc.so* "$root/$copy/lib"
  INCLUDES=${INCLUDES//"$CACHED"/\$\{prefix\}/$copy}
  LIBS=${LIBS//"$CACHED"/\$\{prefix\}/$copy}
fi

mkdir -p "$root/lib/pkgconfig"
cat >"$root/lib/pkgconfig/gsis.pc" <<EOF
prefix=${prefix// /\\ }
ccompiler=$CC

Name: gsis
Description: Steady flows of rarefied gas mixtures
Version: $VERSION
Cflags: -I\${prefix}/include $INCLUDES
Libs: -L\${prefix}/lib -Wl,-rpath,\${prefix}/lib -lgsis $LIBS
EOF
echo "Installed gsis $VERSION in $root. Try: $prefix/bin/gsis -case channel"
