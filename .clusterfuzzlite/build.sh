#!/bin/bash -eu
# Builds every target into $OUT, with $CC, $CFLAGS, $CXX, $CXXFLAGS and $LIB_FUZZING_ENGINE.
# Runs from the project's root. The rules are in tools/mk/clusterfuzz.mk.

make -j"$(nproc)" BUILD="${WORK:-build}" clusterfuzz

# The image that runs the targets has no libzip. It goes along, with all that it needs but glibc.
mkdir -p "$OUT/lib"
libzip=$("$CC" -print-file-name=libzip.so)
{
    echo "$(dirname "$libzip")/$(objdump -p "$libzip" | awk '$1 == "SONAME" { print $2 }')"
    ldd "$libzip" | awk '$2 == "=>" && $1 !~ /^lib(c|m|dl|rt|pthread)\.so/ { print $3 }'
} | xargs cp -L -t "$OUT/lib"
