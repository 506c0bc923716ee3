"""Declares the compiled modules; everything else is in setup.cfg."""

import os
from multiprocessing import get_start_method
from pathlib import Path

import lxml
from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = bool(os.environ.get("GALLERY_CHECKED_BUILD"))

# spider/ mostly calls Python's API, where -O2 doubles the compile time and gains next to nothing.
LEVELS = {"clustering": "-O2", "spider": "-O1"}

extensions = [
    Extension(
        ".".join(("scrapy_gallery", *source.with_suffix("").parts)),
        [source.as_posix()],
        include_dirs=[source.parent.as_posix(), *lxml.get_include()],
        depends=[header.as_posix() for header in source.parent.glob("*.h")],
        extra_compile_args=[] if os.name == "nt" else [level, "-g0", "-ffp-contract=off"],
    )
    for folder, level in LEVELS.items()
    for source in sorted(Path(folder).rglob("*.pyx"))
]

setup(
    options={"build_ext": {"parallel": os.cpu_count()}},
    ext_modules=cythonize(
        extensions,
        # Elsewhere a worker process would run this file again.
        nthreads=(os.cpu_count() or 0) if get_start_method() == "fork" else 0,
        build_dir="build/cython-checked" if CHECKED else "build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
)
