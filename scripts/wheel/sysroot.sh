# shellcheck shell=bash
# Sourced by wheel.sh: makes the tree of headers and libraries that the wheel is compiled against.
# Nothing in it is run, so it needs neither a chroot nor the rights of root.
#   $sysroot/usr            everything, merged
#   $sysroot/packages/NAME  each package alone, which tells who owns a file, and in `source` the
#                           name and version of its source package
sysroot=${work:?}/sysroot
release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
multiarch=$(gcc -print-multiarch)
libdir=$sysroot/usr/lib/$multiarch

# Taken as they are from the old release.
old_packages=(libc6-dev libgomp1 libjpeg-dev liblzma-dev libzstd-dev zlib1g-dev)
# Built from the sources of this machine's release. The packaged hwloc would load the plugins of the
# user's system and bring in udev, and the packaged libtiff links JBIG-KIT, which is under the GPL.
built_packages=(hwloc libpng1.6 tiff)
declare -A configure_flags=(
    [hwloc]="--enable-static --disable-shared --with-pic --disable-plugins --disable-io
        --disable-libudev --disable-libxml2 --disable-cairo"
    [libpng1.6]="--disable-static"
    [tiff]="--disable-static --disable-cxx --disable-jbig --disable-lerc --disable-libdeflate
        --disable-webp --disable-tools --disable-tests --disable-contrib --disable-docs"
)

export CPPFLAGS="--sysroot=$sysroot"
export CFLAGS="-include $PWD/scripts/wheel/old_glibc.h"
# Debian's gcc looks in /usr/lib even when it has a sysroot, so -B and -L must come first.
export LDFLAGS="--sysroot=$sysroot -B$libdir -L$libdir -Wl,-rpath-link,$libdir"
export PKG_CONFIG_LIBDIR=$libdir/pkgconfig PKG_CONFIG_PATH=

# An apt with lists of its own, which believes that nothing is installed.
own_apt() {
    apt-get -qq -o Dir::State="$work/apt" -o Dir::State::status=/dev/null \
        -o Dir::Cache="$work/apt" -o Dir::Etc::SourceList="$work/apt/sources.list" \
        -o Dir::Etc::SourceParts=/dev/null -o APT::Sandbox::User="$(id -un)" \
        -o Debug::NoLocking=true -o APT::Install-Recommends=false "$@"
}

# usage: read_archive OLD_RELEASE
read_archive() {
    local mirrors
    # shellcheck disable=SC2016
    mirrors=$(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' \
        'Identifier: Packages' 'Component: main' | sort -u)
    mkdir -p "$work"/apt/{lists,archives}/partial
    awk -v old="$1" -v own="$release" '
        $2 == own { print "deb", $1, old, "main" }
        $2 == own || $2 == own "-security" { print "deb-src", $1, $2, "main" }
    ' <<<"$mirrors" >"$work/apt/sources.list"
    own_apt update --error-on=any
}

# usage: merge_package NAME
merge_package() {
    local package=$sysroot/packages/$1 folder link
    for folder in lib lib64 usr; do
        [[ ! -d $package/$folder ]] || cp -a "$package/$folder/." "$sysroot/$folder/"
    done
    # Absolute links and paths would lead out to this machine's own libraries.
    find "$sysroot/usr" -lname '/*' ! -lname "$sysroot/*" | while read -r link; do
        ln -sfn "$sysroot$(readlink "$link")" "$link"
    done
    find "$sysroot/usr" -name '*.pc' -type f -exec sed -i "s|=/usr|=$sysroot/usr|" {} +
}

unpack_old_packages() {
    local archive name
    rm -f "$work"/apt/archives/*.deb
    own_apt install --download-only "${old_packages[@]}"
    for archive in "$work"/apt/archives/*.deb; do
        name=$(dpkg-deb --field "$archive" Package)
        dpkg-deb --extract "$archive" "$sysroot/packages/$name"
        # shellcheck disable=SC2016
        dpkg-deb --show --showformat '${source:Package} ${source:Version}\n' "$archive" \
            >"$sysroot/packages/$name/source"
        merge_package "$name"
    done
}

# usage: build_package SOURCE_PACKAGE
build_package() {
    local package=$sysroot/packages/$1 flags
    read -d '' -ra flags <<<"${configure_flags[$1]}" || true
    echo "Building $1; see $work/$1.log if that fails"
    rm -rf "$work/source"
    mkdir "$work/source"
    (
        cd "$work/source" || exit
        # A mirror may list an update that it does not hold.
        own_apt source --download-only "$1" || {
            rm -f ./*
            own_apt source --download-only "$1/$release"
            echo "Warning: the latest $1 could not be fetched, so the wheel may lack security" \
                "fixes. Delete $sysroot to try again." >>"$sysroot/warnings"
        }
        dpkg-source --extract ./*.dsc tree
        cd tree || exit
        # Systems with glibc 2.17 have a zlib before 1.2.9, so libpng is built as it would be there.
        [[ $1 != libpng* ]] || sed -i 's/ZLIB_VERNUM >= 0x1290/0/' pngrutil.c
        [[ -x configure ]] || autoreconf --install
        CFLAGS="$CFLAGS -O2 -D_FORTIFY_SOURCE=2 -fstack-protector-strong" \
            ./configure --prefix=/usr --libdir="/usr/lib/$multiarch" \
            --disable-dependency-tracking --disable-maintainer-mode "${flags[@]}"
        # Debian's patches may touch the inputs of autotools, but a shipped configure still serves.
        make -j"${JOBS:-$(nproc)}" {ACLOCAL,AUTOCONF,AUTOHEADER,AUTOMAKE}=: install DESTDIR="$package"
        install -D -m 644 debian/copyright "$package/usr/share/doc/$1/copyright"
        # Some of libtiff's codecs have terms of their own, which only their sources state.
        [[ $1 != tiff ]] || perl -0777 -ne 'print map "\n$_\n", grep /Copyright/ && !$seen{$_}++,
            m{/\*.*?\*/}gs' libtiff/*.c >>"$package/usr/share/doc/$1/copyright"
        echo "$1 $(dpkg-parsechangelog --show-field Version)" >"$package/source"
    ) >"$work/$1.log" 2>&1
    merge_package "$1"
}

# usage: make_sysroot OLD_RELEASE    It is kept until a package or this recipe changes.
make_sysroot() {
    local recipe name
    read_archive "$1"
    recipe=$({
        own_apt install --simulate "${old_packages[@]}"
        own_apt source --print-uris "${built_packages[@]}"
        cat scripts/wheel/{sysroot.sh,old_glibc.h}
    } | sha256sum)
    [[ ! -f $sysroot/recipe || $(<"$sysroot/recipe") != "$recipe" ]] || return 0
    rm -rf "$sysroot" "$work/meson"
    mkdir -p "$sysroot"/{packages,usr/lib,usr/lib64}
    ln -s usr/lib usr/lib64 "$sysroot"
    unpack_old_packages
    for name in "${built_packages[@]}"; do
        build_package "$name"
    done
    echo "$recipe" >"$sysroot/recipe"
}
