#!/bin/sh
# install.sh install|uninstall, with the variables that mk/install.mk passes. One list serves both ways.
# shellcheck disable=SC2086,SC2153 # the variables come from make, and some are lists
set -eu
umask 022
action=$1
data=$PREFIX/share/cmskit
doc=$PREFIX/share/doc/cmskit

for folder in "$PREFIX" "$LIBDIR" "$INCLUDEDIR" "$MANDIR"; do
    case $folder in
    /* | '') ;;
    *) echo "cannot $action: '$folder' is not an absolute path" >&2 && exit 2 ;;
    esac
done

# put MODE FOLDER FILE...
put() {
    mode=$1 folder=$DESTDIR$2
    shift 2
    if [ "$action" = install ]; then
        mkdir -p "$folder"
        install -m "$mode" "$@" "$folder"
    else
        for file; do rm -f "$folder/${file##*/}"; done
    fi
}

# place PATH COMMAND...: the command, given the path as its last argument, makes the file.
place() {
    path=$DESTDIR$1
    shift
    rm -f "$path"
    if [ "$action" = install ]; then
        mkdir -p "${path%/*}"
        "$@" "$path"
    fi
}

# A folder as pkg-config wants it: under its prefix variable where it can be, and with spaces escaped.
pc_folder() {
    case $1 in
    "$PREFIX"/*) printf '%s' "\${prefix}${1#"$PREFIX"}" ;;
    *) printf '%s' "$1" ;;
    esac | sed 's/ /\\ /g'
}

# write_pc NAME PRIVATE_LIBS PATH
write_pc() {
    {
        printf 'prefix=%s\nlibdir=%s\nincludedir=%s\n' "$(pc_folder "$PREFIX")" "$(pc_folder "$LIBDIR")" \
            "$(pc_folder "$INCLUDEDIR")"
        cat "packaging/$1.pc.in"
        printf 'Version: %s\nLibs.private: %s\n' "$VERSION" "$2"
    } >"$3"
}

# library NAME PRIVATE_LIBS
library() {
    put 644 "$LIBDIR" "$BUILD/lib$1.a"
    place "$LIBDIR/lib$1.so.$VERSION" install -m 644 "$BUILD/lib$1.so.$SOVERSION"
    place "$LIBDIR/lib$1.so.$SOVERSION" ln -s "lib$1.so.$VERSION"
    place "$LIBDIR/lib$1.so" ln -s "lib$1.so.$SOVERSION"
    place "$LIBDIR/pkgconfig/$1.pc" write_pc "$1" "$2"
}

put 755 "$PREFIX/bin" "$BUILD/cmskit"
place "$PREFIX/share/bash-completion/completions/cmskit" install -m 644 completion/cmskit.bash
for file in $ADAPTER_FILES; do
    if [ -x "$file" ]; then mode=755; else mode=644; fi
    put $mode "$data/${file%/*}" "$file"
done

# Libs.private, and not Requires.private, so that users of a shared library need no other .pc file.
library cmskit "$CORE_LIBS"
library cmskit-pki "$PKI_LIBS"
library cmskit-asn1 "$ASN1_LIBS"
put 644 "$INCLUDEDIR/cmskit" include/cmskit/*.h
put 644 "$INCLUDEDIR/cmskit/asn1" generated/rfc5652/*.h "$SKELETONS"/*.h
put 644 "$data/asn1" asn1/*.asn1

put 644 "$MANDIR/man1" man/cmskit.1
if [ "$action" = install ]; then
    put 644 "$MANDIR/man3" "$BUILD"/man3/*cmskit*.3
    cp -Pf "$BUILD"/man3/cmsk_*.3 "$DESTDIR$MANDIR/man3"
else
    rm -f "$DESTDIR$MANDIR"/man3/libcmskit.3 "$DESTDIR$MANDIR"/man3/cmskit-*.3 "$DESTDIR$MANDIR"/man3/cmsk_*.3
fi

put 644 "$doc" LICENSE NOTICE
find README.md docs examples -type f ! -path 'examples/build/*' 2>/dev/null | while read -r file; do
    put 644 "$doc/$(dirname "$file")" "$file"
done

if [ "$action" = uninstall ]; then
    rm -rf "$DESTDIR$data/adapters/__pycache__"
    for folder in "$data" "$doc" "$INCLUDEDIR/cmskit"; do
        [ ! -d "$DESTDIR$folder" ] || find "$DESTDIR$folder" -type d -empty -delete
    done
fi
