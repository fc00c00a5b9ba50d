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
