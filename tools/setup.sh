#!/bin/sh
# Installs those of the Debian packages given that are missing. On another system it lists them.
set -eu

if ! command -v apt-get >/dev/null; then
    echo "This is not a Debian system. Install your system's counterparts of:"
    printf '    %s\n' "$@"
    exit 0
fi

for package; do
    shift
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || set -- "$@" "$package"
done
[ $# -gt 0 ] || exit 0

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

as_root apt-get update
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "$@"
