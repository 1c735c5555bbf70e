"""Count the steps of the reader's regular expressions, which Python's own engine does not tell."""

import re
import sys
from functools import cache, partial

try:
    from re import _compiler as compiler
    from re import _parser as parser
except ImportError:  # Python 3.10.
    import sre_compile as compiler
    import sre_parse as parser

# Over a hundred for each character of the longest cell that is tried. It ends a hopeless match.
MOST_STEPS = 100_000


@cache
def _parsed(pattern):
    return parser.parse(pattern.pattern, pattern.flags)


@cache
def _leaves(pattern):
    return {}


def _then(nodes, rest):
    for node in reversed(nodes):
        rest = (node, rest)
    return rest


def _attempt(pattern, nodes, text, start, is_whole):
    """Match from one place by backtracking: the end or None, and the number of steps."""
    stack, count, leaves = [(start, _then(nodes, None))], 0, _leaves(pattern)
    while stack:
        at, todo = stack.pop()
        count += 1
        assert count < MOST_STEPS, f"{pattern.pattern} backtracks on {text[:20]}"
        if todo is None:
            if at == len(text) or not is_whole:
                return at, count
            continue
        node, rest = todo
        kind, parts = str(node[0]), node[1]
        if kind == "SUBPATTERN":
            stack.append((at, _then(parts[-1], rest)))
        elif kind == "BRANCH":
            stack += [(at, _then(branch, rest)) for branch in reversed(parts[1])]
        elif kind == "MAX_REPEAT":
            least, most, body, *last = parts
            stack += [(at, rest)] * (least <= 0)
            if most and last != [at]:
                stack.append((at, _then(body, ((node[0], (least - 1, most - 1, body, at)), rest))))
        elif kind.startswith("ASSERT") and parts[0] > 0:
            end, inner = _attempt(pattern, parts[1], text, at, False)
            count += inner
            stack += [(at, rest)] * ((end is None) == (kind == "ASSERT_NOT"))
        elif kind == "GROUPREF":  # The reader refers only to single characters.
            stack += [(at + 1, rest)] * (at < len(text))
        else:
            assert "REPEAT" not in kind
            if id(node) not in leaves:
                alone = parser.SubPattern(_parsed(pattern).state, [node])
                leaves[id(node)] = compiler.compile(alone, pattern.flags)
            if found := leaves[id(node)].match(text, at):
                stack.append((found.end(), rest))
    return None, count


@cache
def steps(pattern, method, text):
    total, start = 0, 0
    while start <= len(text):
        end, count = _attempt(pattern, _parsed(pattern), text, start, method == "fullmatch")
        total += count
        if method.endswith("match") or (method == "search" and end is not None):
            break
        start = max(start + 1, end or 0)
    return total


class _Counted:
    """Stands in for a compiled pattern."""

    def __init__(self, pattern, counts):
        self._pattern, self._counts = pattern, counts

    def __getattr__(self, method):
        def call(*arguments):
            text = arguments[method.startswith("sub")]
            self._counts[self._pattern.pattern] += steps(self._pattern, method, text)
            return getattr(self._pattern, method)(*arguments)

        return call


def count_steps(monkeypatch, counts):
    """From here on, add the steps of every pattern in the reader to a Counter, by pattern."""

    def counted(value):
        if type(value) is dict:
            return {counted(key): counted(each) for key, each in value.items()}
        if type(value) is list:
            return list(map(counted, value))
        return _Counted(value, counts) if isinstance(value, re.Pattern) else value

    class CountedModule:
        def __getattr__(self, name):
            is_matching = name in ("match", "fullmatch", "search", "sub", "findall", "finditer")
            return partial(self._call, name) if is_matching else getattr(re, name)

        def _call(self, name, pattern, *arguments):
            flags = arguments[-1] if isinstance(arguments[-1], re.RegexFlag) else 0
            method = getattr(counted(re.compile(pattern, flags)), name)
            return method(*(arguments[:-1] if flags else arguments))

    for path, module in list(sys.modules.items()):
        for name, value in list(vars(module).items()) if "knuth_widget._files" in path else ():
            if not name.startswith("__"):
                monkeypatch.setattr(
                    module, name, CountedModule() if value is re else counted(value)
                )
