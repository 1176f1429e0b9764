"""Prints those of the dotted names on its input that name a function, a class or an object."""
import importlib
import inspect
import pkgutil
import sys

for name in sys.stdin.read().split():
    # A library that cannot be imported is an error, and not one that has no names.
    importlib.import_module(name.split(".")[0])
    try:
        if not inspect.ismodule(pkgutil.resolve_name(name)):
            print(name)
    except (ImportError, AttributeError):
        pass
