"""The spellings of a missing value."""

# "n.d." and "<5" are left out on purpose: they report a measurement, below a detection limit.
_WORDS = ("", "NA", "N/A", "N.A.", "NaN", "-NaN", "NaT", "null", "None", "nil", "missing")
_PROGRAM_OUTPUT = ("#N/A", "#NA", "#N/A N/A", "#NV", "#NULL!", "<NA>", "(null)", "\\N", "1.#QNAN")
_PLACEHOLDERS = ("-", "--", "\N{EN DASH}", "\N{EM DASH}", ".", "..", "?")

MISSING = frozenset(
    spelling
    for word in _WORDS + _PROGRAM_OUTPUT + _PLACEHOLDERS
    for spelling in (word, word.lower(), word.upper(), word.capitalize())
)
