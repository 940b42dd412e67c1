#!/bin/sh
# distcheck.sh TARBALL: installs cmskit from the tarball, from a clone of the last commit and from the Debian
# package, removes the sources, and uses each installation.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' INT TERM
unset LD_LIBRARY_PATH

# try ROUTE PREFIX
try() (
    cmskit=$2/bin/cmskit
    mkdir "$work/$1-run"
    cd "$work/$1-run"
    echo "from the $1" >content
    "$cmskit" keygen --type p256 --name 'Test signer' -o me
    "$cmskit" sign content --signer me.crt --key me.key -o signed
    "$cmskit" verify signed --trust me.crt -o verified
    cmp content verified
    openssl cms -verify -binary -inform DER -in signed -CAfile me.crt -purpose any | cmp content
    "$cmskit" corpus -o corpus

    # Status 1 says that OpenSSL fails some case, which is a finding about OpenSSL.
    "$cmskit" conform corpus --adapter openssl --jobs "$(getconf _NPROCESSORS_ONLN)" --report report.json \
        >conform.log || [ $? = 1 ]
    python3 - "$1" <<'END'
import json, sys
cases, results = json.load(open("corpus/cases.json")), json.load(open("report.json"))["results"]
passed = [result["expected"] for result in results if result["passed"]]
assert len(results) == len(cases) and {"accept", "reject"} <= set(passed), "the adapter did not do its work"
print(f"{sys.argv[1]}: signed, verified, and OpenSSL passed {len(passed)} of {len(cases)} cases")
END
)

mkdir "$work/source"
tar -xzf "$1" -C "$work/source" --strip-components=1
$MAKE -C "$work/source" install BUILD=build PREFIX="$work/tarball" >/dev/null
rm -rf "$work/source"
try tarball "$work/tarball"

git clone -q "file://$PWD" "$work/source"
$MAKE -C "$work/source" install deb BUILD=build PREFIX="$work/clone" >/dev/null
# The package goes into a root of its own, whose database knows nothing of the system's libraries.
mkdir -p "$work/package/var/lib/dpkg"
in_root() {
    PATH=$PATH:/usr/sbin:/sbin dpkg --root="$work/package" --log=/dev/null \
        --force-not-root,depends,script-chrootless "$@" >"$work/dpkg.log" 2>&1 || { cat "$work/dpkg.log" && false; }
}
in_root --install "$work"/source/build/cmskit_*.deb
rm -rf "$work/source"
try clone "$work/clone"
try package "$work/package/usr"
in_root --purge cmskit
[ ! -e "$work/package/usr" ] || { echo "removing the package left files behind" >&2 && exit 1; }
