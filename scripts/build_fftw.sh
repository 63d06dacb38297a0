#!/usr/bin/env bash
# For cibuildwheel: builds static FFTW, in both precisions, into the given prefix, and puts its licence beside ours.
source "$(dirname "$0")/common.sh"

prefix=${1:?give the folder to install into}
release=fftw-3.3.10
sha256=56c932549852cddcfafdab3820b0200c7742675be92179e59e6215b340e26467

work=$(mktemp -d)
curl --fail --location --output "$work/source.tar.gz" "https://www.fftw.org/$release.tar.gz"
if command -v sha256sum >/dev/null; then checker=(sha256sum); else checker=(shasum -a 256); fi
[[ $("${checker[@]}" "$work/source.tar.gz") == "$sha256 "* ]] || { echo "$0: wrong checksum" >&2; exit 1; }
tar -xf "$work/source.tar.gz" -C "$work"
cp "$work/$release/COPYRIGHT" LICENSE.fftw

# FFTW picks among these at run time. This release knows Apple's processors only under the name aarch64.
case $(uname -m) in
    x86_64) options=(--enable-sse2 --enable-avx --enable-avx2) ;;
    arm64) options=(--enable-neon --build=aarch64-apple-darwin) ;;
    *) options=(--enable-neon) ;;
esac
for precision in --disable-float --enable-float; do
    cd "$(mktemp -d)"
    "$work/$release/configure" --quiet --prefix="$prefix" --libdir="$prefix/lib" --with-pic --disable-fortran \
        --disable-doc "${options[@]}" "$precision"
    make --silent --jobs="$(getconf _NPROCESSORS_ONLN)" install
done
