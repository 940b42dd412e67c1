#!/bin/sh
# dist.sh NAME BUILD: packs the sources into BUILD/NAME.tar.gz. The same sources give the same bytes.
set -eu
export LC_ALL=C
name=$1 build=$2
mkdir -p "$build"

if [ -e .git ]; then
    git ls-files >"$build/$name.list"
    time=$(git log -1 --format=%ct)
else
    find . \( -name build -o -samefile "$build" -o -name __pycache__ \) -prune -o ! -type d -printf '%P\n' |
        sort >"$build/$name.list"
    time=$(stat -c %Y Makefile)
fi

tar --create --file "$build/$name.tar" --transform "s,^,$name/,S" --owner=0 --group=0 --numeric-owner \
    --mode=go=rX,u+w --mtime="@${SOURCE_DATE_EPOCH:-$time}" --files-from "$build/$name.list"
rm "$build/$name.list"
gzip -9nf "$build/$name.tar"
echo "$build/$name.tar.gz"
