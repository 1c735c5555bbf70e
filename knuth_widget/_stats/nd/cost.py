"""What each search would cost, which one to run, and when to refuse.

Costs are nanoseconds on one core of a server, fitted to timings. They depend on the sizes alone,
so the same call makes the same choice on every machine.
"""

import math

from knuth_widget._stats.nd.cloud import Shape
from knuth_widget._stats.nd.scores import Method
from knuth_widget._wording import listing, number, plural, quote

METHODS = ("auto", "exhaustive", "nested")

# The surface and its temporaries take about 300 MB at this size.
MAX_SHAPES = 10_000_000
# Ten minutes. A search that is estimated to take longer was probably asked for by mistake.
MAX_COST = 600e9
# One second. An exhaustive search that is quicker than this is always chosen.
NEGLIGIBLE_COST = 1e9
# So is one that takes under this many times as long as nested sampling.
EXACTNESS_WORTH = 2

# The cost of setting up a line of shapes: all M along one axis, with the others fixed.
LINE = 70_000
# What each point adds to that, for being sorted into the cells of the fixed axes.
LINE_PER_POINT = 10
# The cost of reading one cell of one shape from a cumulative table.
TABLE_CELL = 4
# The cost of one point of one shape, where sorted runs are counted instead.
RUN_POINT = 3
# The cost of setting up one shape that is scored on its own.
SHAPE = 30_000
# What each coordinate of each point adds to that.
SHAPE_PER_VALUE = 3
# Nested sampling evaluates about this many shapes, times the square of the dimensions.
NESTED_SHAPES = 1000


def checked_method(method: object) -> str:
    if not isinstance(method, str) or method not in METHODS:
        choices = listing([repr(each) for each in METHODS])
        raise ValueError(f"method must be one of {choices}, not {quote(method)}.")
    return method


def choose_method(method: str, n: int, bounds: Shape) -> Method:
    """The method that is to run. Raises before any work if it is past the limits."""
    shapes = math.prod(bounds)
    exact, sampled = exhaustive_cost(n, bounds), nested_cost(n, bounds)
    can_walk = len(bounds) == 1 or (shapes <= MAX_SHAPES and exact <= MAX_COST)
    is_cheap = len(bounds) == 1 or exact <= max(NEGLIGIBLE_COST, EXACTNESS_WORTH * sampled)
    if can_walk and (method == "exhaustive" or (method == "auto" and is_cheap)):
        return "exhaustive"
    if method != "exhaustive" and sampled <= MAX_COST:
        return "nested"
    search = f"{describe_shape(bounds)} shapes for {plural(n, 'point')}"
    if method != "exhaustive":
        raise ValueError(
            f"Nested sampling of {search} {_too_long(sampled)}. "
            "Use fewer columns, a sample of the rows or a much lower max_bins."
        )
    too_many = f"is past the limit of {MAX_SHAPES:,} shapes"
    raise ValueError(
        f"An exhaustive search of {search} {too_many if shapes > MAX_SHAPES else _too_long(exact)}"
        ". Lower max_bins, or use method='nested'."
    )


def exhaustive_cost(n: int, bounds: Shape) -> float:
    shapes = math.prod(map(float, bounds))
    cells = math.prod(bound * (bound + 1) / 2 for bound in bounds)
    setup = shapes / max(bounds) * (LINE + LINE_PER_POINT * n)
    return setup + min(TABLE_CELL * cells, RUN_POINT * n * shapes)


def nested_cost(n: int, bounds: Shape) -> float:
    dimensions = sum(bound > 1 for bound in bounds)
    shapes = min(math.prod(bounds), NESTED_SHAPES * dimensions**2)
    return shapes * (SHAPE + SHAPE_PER_VALUE * n * dimensions)


def describe_shape(shape: Shape) -> str:
    return " × ".join(f"{m:,}" for m in shape)


def _too_long(cost: float) -> str:
    return (
        f"would take about {number(cost / 60e9, 2)} minutes, and the limit is {MAX_COST / 60e9:g}"
    )
