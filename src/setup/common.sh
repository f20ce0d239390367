# shellcheck shell=bash
# What the set-up scripts share. They source this file.

here=$(dirname "${BASH_SOURCE[0]}")
cache=$(realpath -ms -- "${GSIS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/gsis}")

say() { echo "$*" >&2; }
fail() { say "$@" && exit 1; }
have() { command -v "$1" >/dev/null; }
may_install() { [ "${INSTALL_PACKAGES:-yes}" != no ]; }
need() { ! may_install || "$here/packages.sh" "$@"; }

# shellcheck disable=SC2034
SCRIPT_MODULES=(numpy h5py matplotlib)

# Whether an interpreter is new enough for the scripts, and finds the modules. Usage: python_has PYTHON MODULE...
python_has() {
  "$1" -I -c 'import importlib.util, sys
sys.exit(sys.version_info < (3, 10) or not all(map(importlib.util.find_spec, sys.argv[1:])))' "${@:2}" 2>/dev/null
}

# An initialised shell knows these tools as functions, which a script cannot see, and names their programs in variables.
conda_tool() {
  local tool
  for tool in micromamba "${MAMBA_EXE:-}" mamba conda "${CONDA_EXE:-}"; do
    [ -z "$tool" ] || ! command -v "$tool" || return 0
  done
  return 1
}

# Holds a folder of the cache until the script ends. Usage: lock PREFIX
lock() {
  local held=100 status=0
  mkdir -p "$cache"
  exec 9>"$1.lock"
  flock -n -E $held 9 2>/dev/null || status=$?
  if [ $status = $held ]; then
    say "Waiting for another make that is filling $1"
    flock 9
  elif [ $status != 0 ]; then
    # Some cluster file systems have no locks, but on all of them only one process can make a given folder.
    busy=$1.busy
    mkdir "$busy" 2>/dev/null || fail "Another make is filling $1. Wait for it or, if it was killed, remove $busy."
    trap 'rmdir "$busy"' EXIT
  fi
}

# Runs a command that fills a folder of the cache, unless that was done before. Usage: fill PREFIX NOTICE COMMAND...
fill() {
  local prefix=$1 notice=$2
  shift 2
  [ -e "$prefix/complete" ] || lock "$prefix"
  [ ! -e "$prefix/complete" ] || return 0
  say "$notice Log: $prefix.log"
  rm -rf "$prefix"
  if ! ("$@") >"$prefix.log" 2>&1 9>&-; then
    tail -n 20 "$prefix.log" >&2
    return 1
  fi
  touch "$prefix/complete" # written last: interrupted work starts again
}
