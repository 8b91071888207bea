"""Compiles every .pyx file of the package. All else is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# BPMSTP_CHECKED=1 builds kernels that trap a bad index, a bad pointer or an overflow.
CHECKED = os.environ.get("BPMSTP_CHECKED") == "1"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if CHECKED else []
# Python's own -fwrapv keeps loops with an int index from being vectorised.
# A fused product would give other results on other processors.
# While a sum may trap, GCC vectorises a choice between two floats only with AVX-512.
FLAGS = ["-fno-wrapv", "-ffp-contract=off", "-fno-trapping-math"]
FLAGS += ["-O1", "-g", *SANITIZERS] if CHECKED else ["-O3", "-g0"]
# Cython's own support code is larger than any kernel, so it is compiled once, into this module.
RUNTIME = "bpmstp_tools._cython"


def extension(name: str, sources: list[str]) -> Extension:
    return Extension(name, sources, depends=["setup.py"], extra_compile_args=FLAGS, extra_link_args=SANITIZERS)


def extensions(processes: int) -> list[Extension]:
    paths = sorted(Path("bpmstp_tools").rglob("*.pyx"))
    kernels = [extension(".".join(path.with_suffix("").parts), [str(path)]) for path in paths]
    return cythonize(
        [extension(RUNTIME, []), *kernels],
        build_dir="build/checked" if CHECKED else "build/kernels",
        shared_utility_qualified_name=RUNTIME,
        nthreads=processes,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "binding": False,
        },
    )


# Cython's worker processes may import this file.
if __name__ == "__main__":
    cores = min(os.cpu_count() or 1, 8)
    setup(ext_modules=extensions(cores), options={"build_ext": {"parallel": cores}})
