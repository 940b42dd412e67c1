#!/bin/sh
# abi.sh record|check BUILD: writes the public ABI of a build to abi/, or compares it with what is there.
set -eu
action=$1 build=$2
mkdir -p "$build/abi"

# Flags travel as `unsigned`, so no function's type leads to their enums. This library's variables do.
{
    printf '#include <cmskit/cmskit.h>\n#include <cmskit/pki.h>\nchar cmsk_time_size[CMSK_TIME_SIZE];\n'
    sed -n 's/^enum \(cmsk_[a-z_]*\) {.*/enum \1 \1;/p' include/cmskit/*.h
} | $CC -Iinclude -g -fPIC -shared -xc - -o "$build/abi/constants.so"

status=0
for library in "$build/libcmskit.so" "$build/libcmskit-pki.so" "$build/abi/constants.so"; do
    name=$(basename "$library" .so).abi
    readelf -S "$library" | grep -q debug_info || { echo "$library has no types: build with -g" >&2; exit 1; }
    abidw --suppressions abi/private.suppr --exported-interfaces-only --drop-undefined-syms \
        --no-corpus-path --no-comp-dir-path --no-show-locs --no-architecture --no-elf-needed \
        --type-id-style hash --out-file "$build/abi/$name" "$library"
    if [ "$action" = record ]; then
        cp "$build/abi/$name" abi/
    elif ! abidiff --no-default-suppression --harmless "abi/$name" "$build/abi/$name"; then
        echo "abi/$name differs. If that is meant, run 'make abi-baseline'; raise SOVERSION first," \
            "unless things were only added." >&2
        status=1
    fi
done
exit $status
