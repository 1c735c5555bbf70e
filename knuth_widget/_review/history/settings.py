"""A history's `settings.toml`: the options that would otherwise be flags."""

import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from knuth_widget._files import ReadOptions
from knuth_widget._review.stated_options import limits_in, named_by
from knuth_widget._wording import printable, quote

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

READ_OPTIONS = tuple(each.name for each in fields(ReadOptions))
OPTIONS = ("limits", "key", "order", "ignore", *READ_OPTIONS)


class Settings:
    """`options` has them as `review` takes them. A file that is not there holds none."""

    def __init__(self, path: Path) -> None:
        self._path, self._text = path, ""
        self.options: dict[str, Any] = {}
        path = path.expanduser()
        for other in path.parent.glob("[!.]*"):
            if other.name != path.name and other.name.lower().endswith((".toml", ".toml.txt")):
                raise ValueError(
                    f"{printable(str(other))} would not be read: a history's settings are in "
                    f"{path.name}. Rename it, or move it out of the folder."
                )
        try:
            self._text = path.read_text(encoding="utf-8-sig") if path.exists() else ""
            document = tomllib.loads(self._text)
        except ValueError as error:
            last_line = f"line {len(self._text.splitlines())}"
            cause = str(error).replace("end of document", last_line)
            raise ValueError(f"Cannot read {printable(str(path))}: {cause}.") from None
        for option, value in document.items():
            with self._blaming(option):
                value = _without_reason(value)
            self.options[option] = self._checked(option, value)

    def _place(self, *words: Any) -> str:
        """The file, and the line by which these words have all come. The parser keeps no lines."""
        code, at = re.sub(r"(?m)^[ \t]*#.*", "", self._text), 0
        for word in words:
            name = re.escape(str(word))
            as_key = re.compile(rf"""(?m)(^|[{{,.\[])[ \t]*["']?{name}["']?[ \t]*[=.\]]""")
            found = as_key.search(code, at) or re.compile(name).search(code, at)
            at = found.end() - 1 if found else at
        return f"{printable(str(self._path))}, line {len(code[: at + 1].splitlines())}"

    def remark(self, text: str, option: str, item: Any) -> str:
        """With its place, if the option has this item here and not only from the caller."""
        held = self.options.get(option, [])
        is_here = isinstance(item, str) and item in ([held] if isinstance(held, str) else held)
        return f"{self._place(option, item)}: {text}" if is_here else text

    @contextmanager
    def _blaming(self, *words: Any) -> Iterator[None]:
        try:
            yield
        except (ValueError, TypeError) as error:
            raise ValueError(f"{self._place(*words)}: {error}") from None

    def _checked(self, option: str, value: Any) -> Any:
        if option == "limits" and isinstance(value, Mapping):
            return {name: self._limits(name, each) for name, each in value.items()}
        if option == "ignore":
            listed = value if isinstance(value, list | Mapping) else [value]
            return [self._ignored(each) for each in listed]
        with self._blaming(option):
            if option not in OPTIONS:
                choices = get_close_matches(option, OPTIONS, 1) or OPTIONS
                raise ValueError(f"{quote(option)} is no setting. Use {', '.join(choices)}.")
            if option == "limits":
                raise ValueError("Write [limits], and under it lines such as age = [0, 110].")
            is_many = isinstance(value, list) and option in ("key", "order", "missing", "as_text")
            texts = (value or [value]) if is_many else [value]
            if option not in ("header", "missing") and not all(isinstance(t, str) for t in texts):
                raise ValueError(f"{option} takes text in quotes, not {quote(value)}.")
            if option in READ_OPTIONS:
                ReadOptions(**{option: value})
        return value

    def _limits(self, name: str, value: Any) -> tuple[Any, Any]:
        with self._blaming("limits", name):
            value = _without_reason(value)
            if isinstance(value, str) and (pair := limits_in(value)):
                return pair
            if isinstance(value, list) and len(value) == 2:
                return value[0], value[1]
            if name in OPTIONS:
                raise ValueError(f"Move {name} above [limits], which takes every line after it.")
            raise ValueError(
                f'Write the limits of {quote(name)} as in [0, 110] or "0..", not {quote(value)}.'
            )

    def _ignored(self, item: Any) -> str:
        with self._blaming("ignore"):
            item = _without_reason(item)
        with self._blaming("ignore", item):
            named_by(str(item))
        return str(item)


def _without_reason(value: Any) -> Any:
    """Any value may be written `{value = ..., reason = "..."}`. The reason is for its readers."""
    # A column may be called either of those, and then it has limits.
    if not (isinstance(value, Mapping) and isinstance(value.get("reason"), str)):
        return value
    if limits_in(value["reason"]):
        return value
    if value.keys() != {"value", "reason"}:
        raise ValueError('Write a reason as in {value = "age:heaped", reason = "self-reported"}.')
    return value["value"]
