"""`python -m column_design`, which is also the program `column-design`: the command line, in a process of its own."""

import gc
import sys
from importlib import import_module, util

from column_design import cli

_YOUNG_OBJECTS = 500_000
_IDLE = ("numpy.f2py", "numpy.testing")  # SciPy imports both, and uses neither


def main() -> int:
    """Most objects belong to modules. To search them for garbage, as they load and at exit, slows a short run."""
    gc.set_threshold(_YOUNG_OBJECTS)
    for name in _IDLE:
        _load_on_first_use(name)
    code = cli.main()
    gc.freeze()
    return code


def _load_on_first_use(name: str) -> None:
    package, _, child = name.rpartition(".")
    if (spec := util.find_spec(name)) and spec.loader and name not in sys.modules:
        spec.loader = util.LazyLoader(spec.loader)
        sys.modules[name] = module = util.module_from_spec(spec)
        spec.loader.exec_module(module)
        setattr(import_module(package), child, module)


if __name__ == "__main__":
    sys.exit(main())
