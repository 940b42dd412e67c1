#!/bin/sh
# deb.sh VERSION SOVERSION BUILD: builds one Debian package that holds all that `make install` installs.
set -eu
umask 022
version=$1 soversion=$2
mkdir -p "$3/deb"
out=$(cd "$3" && pwd)
root=$out/deb/debian/cmskit
libdir=/usr/lib/$(dpkg-architecture -qDEB_HOST_MULTIARCH)
architecture=$(dpkg-architecture -qDEB_HOST_ARCH)

export DEB_BUILD_MAINT_OPTIONS="${DEB_BUILD_MAINT_OPTIONS:-hardening=+all}"
rm -rf "$out/deb/debian"
$MAKE install BUILD="$3/deb/build" DESTDIR="$root" PREFIX=/usr LIBDIR="$libdir" \
    CFLAGS="$(dpkg-buildflags --get CFLAGS)" CPPFLAGS="$(dpkg-buildflags --get CPPFLAGS)" \
    LDFLAGS="$(dpkg-buildflags --get LDFLAGS)"

cd "$root"
strip --strip-unneeded usr/bin/cmskit ".$libdir"/*.so."$version"
strip --strip-debug ".$libdir/libcmskit.a" ".$libdir/libcmskit-pki.a" ".$libdir/libcmskit-asn1.a"
(cd usr/share/doc/cmskit && { cat LICENSE && echo && cat NOTICE; } >copyright && rm LICENSE NOTICE)
find usr/share/man -type f -exec gzip -9n {} +
for page in usr/share/man/man3/cmsk_*.3; do
    ln -s "$(readlink "$page").gz" "$page.gz"
    rm "$page"
done

mkdir DEBIAN
for library in libcmskit libcmskit-pki libcmskit-asn1; do
    echo "$library $soversion cmskit (>= $version)"
done >DEBIAN/shlibs
echo 'activate-noawait ldconfig' >DEBIAN/triggers
find usr -type f -exec md5sum {} + | sort -k2 >DEBIAN/md5sums

# Running an adapter as root leaves byte code beside it.
cat >DEBIAN/prerm <<'END'
#!/bin/sh
set -e
rm -rf "$DPKG_ROOT/usr/share/cmskit/adapters/__pycache__"
END
chmod 755 DEBIAN/prerm

# dpkg-shlibdeps wants to be in a source package.
printf 'Source: cmskit\n\nPackage: cmskit\nArchitecture: any\n' >../control
depends=$(cd ../.. && dpkg-shlibdeps -O -xcmskit "$root/usr/bin/cmskit" "$root$libdir"/*.so."$version")

cat >DEBIAN/control <<END
Package: cmskit
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-cmskit maintainers} <${DEBEMAIL:-maintainers@cmskit.invalid}>
Installed-Size: $(du -sk usr | cut -f1)
Depends: ${depends#shlibs:Depends=}, python3
Recommends: openssl
Suggests: asn1c, pkg-config, nettle-dev, libgmp-dev, zlib1g-dev, libgnutls28-dev, libbcpkix-java,
 default-jdk-headless, libnss3-tools, gnutls-bin, gpgsm
Section: utils
Priority: optional
Description: make, read and check Cryptographic Message Syntax messages
 cmskit signs, verifies, encrypts, decrypts and lints CMS and PKCS #7 messages,
 and tests other implementations. This package has the command, the libraries
 with their headers, and the ASN.1 modules.
END
dpkg-deb --root-owner-group --build "$root" "$out/cmskit_${version}_$architecture.deb"
