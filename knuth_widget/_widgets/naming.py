"""What the user calls an object, for code that they can copy."""

import sys


def variable_name(value: object, otherwise: str) -> str:
    """A name in the notebook's namespace that refers to `value`."""
    namespace = vars(sys.modules["__main__"]) if "__main__" in sys.modules else {}
    names = [name for name, each in list(namespace.items()) if each is value and name[:1] != "_"]
    return names[0] if names else otherwise
