# Shared by the scripts in .ci/steps.

# as_root COMMAND...
as_root() { if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo --preserve-env=PATH "$@"; fi; }

# need COMMAND PACKAGE...   Installs the Debian packages unless COMMAND is there.
need() {
  command -v "$1" >/dev/null && return
  shift
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >/dev/null
}

# The commit of release 0.1.0, and its libraries. Programs written against them must keep working.
RELEASE=21a31bb
RELEASED_LIBRARIES=(core search proofs-check)

# Cargo's folder of builds, which also keeps the tools that are not Debian's.
TARGET=$(realpath -m "${CARGO_TARGET_DIR:-target}")

# need_release   Fetches the history if the clone is too shallow to hold the release.
need_release() {
  need git git
  git cat-file -e "$RELEASE^{commit}" 2>/dev/null || git fetch --quiet --unshallow
}
