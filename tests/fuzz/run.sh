#!/bin/sh
# Fuzz a separate build with AddressSanitizer, UBSan and Cython's bounds checks. Needs gcc.
set -eu
python=${PYTHON_IN_VENV:-.venv/bin/python}
flags="-fsanitize=address,undefined -fno-sanitize-recover=all"
GALLERY_CHECKED_BUILD=1 CFLAGS="$flags -g" LDFLAGS="$flags" "$python" setup.py --quiet \
    build --build-base build/checked --build-lib build/checked/lib
# Python's own allocator would hide overruns from the sanitizer.
LD_PRELOAD="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libstdc++.so)" \
    ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc PYTHONPATH=build/checked/lib \
    "$python" -m tests.fuzz "$@"
