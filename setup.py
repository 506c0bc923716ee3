"""Declares the compiled modules; everything else is in setup.cfg."""

import os
from pathlib import Path

import lxml
from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = bool(os.environ.get("GALLERY_CHECKED_BUILD"))

extensions = [
    Extension(
        ".".join(("scrapy_gallery", *source.with_suffix("").parts)),
        [source.as_posix()],
        include_dirs=[source.parent.as_posix(), *lxml.get_include()],
        depends=[header.as_posix() for header in source.parent.glob("*.h")],
        extra_compile_args=[] if os.name == "nt" else ["-O2", "-g0", "-ffp-contract=off"],
    )
    for folder in ("clustering", "spider")
    for source in sorted(Path(folder).rglob("*.pyx"))
]

setup(
    options={"build_ext": {"parallel": os.cpu_count()}},
    ext_modules=cythonize(
        extensions,
        build_dir="build/cython-checked" if CHECKED else "build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
        },
    ),
)
