# shellcheck shell=bash
# Shared by .ci/run and the scripts in .ci/steps, which all start in the root of the repository.

# Cargo's folder of builds.
TARGET=$(realpath -m "${CARGO_TARGET_DIR:-target}")
export TARGET

# The tools and toolchains that are not Debian's. They are kept outside the checkout, so that a new clone finds them.
TOOLS=${XDG_CACHE_HOME:-$HOME/.cache}/linemeet-ci

# as_root COMMAND...
as_root() { if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo --preserve-env=PATH "$@"; fi; }

# fail MESSAGE...
fail() {
  echo "$*" >&2
  exit 1
}

# has COMMAND
has() { command -v "$1" >/dev/null; }

# install_packages PACKAGE...   Installs them from Debian or Ubuntu.
install_packages() {
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >/dev/null
}

# need COMMAND PACKAGE...   Installs the packages unless COMMAND is there.
need() { has "$1" || install_packages "${@:2}"; }

# need_in_tools NAME COMMAND...   Puts $TOOLS/NAME/bin first on the PATH. The first time, COMMAND makes that
# folder, which it gets as its last argument. An installation that was cut short is begun again.
need_in_tools() {
  local folder=$TOOLS/$1
  if [ ! -e "$folder/installed" ]; then
    echo "installing $1 in $TOOLS"
    rm -rf "$folder"
    mkdir -p "$TOOLS"
    "${@:2}" "$folder"
    touch "$folder/installed"
  fi
  PATH=$folder/bin:$PATH
}

# need_conda NAME PACKAGE...   Packages of conda-forge. The caller sees to it that there is a micromamba.
need_conda() { need_in_tools "$1" micromamba create --quiet --yes --channel conda-forge "${@:2}" --prefix; }

# need_crate NAME VERSION   A program that cargo installs. Optimising it would take longer than all its runs.
need_crate() {
  need_in_tools "$1-$2" env -u CARGO_TARGET_DIR \
    cargo install --quiet --locked --debug --config profile.dev.debug=false \
    --config profile.dev.opt-level=0 --config 'profile.dev.package."*".opt-level=0' "$1@$2" --root
}

# need_python NAME VERSION   A program from PyPI, in a virtual environment of its own.
need_python() {
  python3 -c 'import ensurepip' 2>/dev/null || install_packages python3 python3-venv
  need_in_tools "$1-$2" make_python_environment "$1==$2"
}

# make_python_environment REQUIREMENT FOLDER
make_python_environment() {
  python3 -m venv "$2"
  "$2/bin/pip" install --quiet --disable-pip-version-check "$1"
}

# make_work_folder   Sets $work to a new folder, which is removed when the step ends.
make_work_folder() {
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
}

# need_ruff   The formatter and linter of Python.
need_ruff() {
  need_python ruff 0.17.5
  export RUFF_NO_CACHE=true
}

# for_each_release COMMAND   Runs COMMAND VERSION COMMIT LIBRARY... for each release. Programs written against
# these must keep working. A library is named by its folder.
for_each_release() {
  need git git
  [ "$(git rev-parse --is-shallow-repository)" = false ] || git fetch --quiet --unshallow
  "$1" 0.1.0 21a31bb core search proofs-check
  "$1" 0.2.0 81d5f8d core symbolic search prove proofs-check figures pins
}
