#!/usr/bin/env bash
# Installs those Debian packages of the named groups that are missing.
# Usage: packages.sh GROUP...   (build, petsc, scripts, test, lint, fuzz)
set -euo pipefail

packages_of() {
  case $1 in
    build) echo gcc libc6-dev make pkg-config libgmsh-dev libmetis-dev libyaml-dev ;;
    petsc) echo mpich libmpich-dev libhdf5-mpich-dev libblas-dev liblapack-dev zlib1g-dev dpkg-dev python3 ;;
    scripts) echo python3 python3-numpy python3-h5py python3-matplotlib ;;
    test) echo python3-pytest python3-pytest-xdist python3-meshio ;;
    lint) echo clang-format clang-tidy flake8 mypy shellcheck ;;
    fuzz) echo clang libclang-rt-dev ;;
    *) echo "packages.sh: unknown group '$1'" >&2 && return 1 ;;
  esac
}

wanted=()
for group in "$@"; do
  list=$(packages_of "$group")
  read -ra names <<<"$list"
  wanted+=("${names[@]}")
done

if ! command -v dpkg-query >/dev/null; then
  echo "Not a Debian system: assuming that you have the equivalents of: ${wanted[*]}" >&2
  exit 0
fi

missing=()
for name in "${wanted[@]}"; do
  dpkg-query -W -f '${Status}\n' "$name" 2>/dev/null | grep -q 'ok installed' || missing+=("$name")
done
[ ${#missing[@]} -gt 0 ] || exit 0

as_root=()
if [ "$(id -u)" != 0 ]; then
  if ! command -v sudo >/dev/null; then
    echo "Missing packages, and no sudo. Ask an administrator for: apt-get install ${missing[*]}" >&2
    echo "If you have them from elsewhere, run make with INSTALL_PACKAGES=no." >&2
    exit 1
  fi
  as_root=(sudo)
fi

echo "Installing Debian packages (one to three minutes): ${missing[*]}" >&2
apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
"${apt[@]}" update >&2 || echo "apt-get update failed; trying the package lists at hand." >&2
"${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
