"""The posterior over the shapes of one cloud, searched by either method when asked."""

from functools import cached_property

from knuth_widget._stats.nd.cloud import Cloud, Shape
from knuth_widget._stats.nd.cost import choose_method
from knuth_widget._stats.nd.exhaustive import exhaustive_search, stone_shape
from knuth_widget._stats.nd.nested import nested_search
from knuth_widget._stats.nd.scores import ShapeSearch


class Surface:
    """What `Curve` is to one column."""

    def __init__(self, cloud: Cloud) -> None:
        self.cloud = cloud
        self._exact: ShapeSearch | None = None
        self._sampled: tuple[int, ShapeSearch] | None = None

    def search(self, method: str, seed: int) -> ShapeSearch:
        # Nested sampling cannot skip the numbers of bins that an aligned axis rules out.
        method = "exhaustive" if self.cloud.aligned else method
        if choose_method(method, self.cloud.n, self.cloud.max_bins) == "exhaustive":
            self._exact = self._exact or exhaustive_search(self.cloud)
            return self._exact
        if self._sampled is None or self._sampled[0] != seed:
            self._sampled = seed, nested_search(self.cloud, seed)
        return self._sampled[1]

    def any_search(self) -> ShapeSearch:
        """A search that has already run, the exact one first, or else the cheaper one."""
        return self._exact or (self._sampled[1] if self._sampled else self.search("auto", 0))

    @cached_property
    def stone(self) -> Shape:
        # It walks the whole grid, so it is refused where an exhaustive search would be.
        choose_method("exhaustive", self.cloud.n, self.cloud.max_bins)
        return stone_shape(self.cloud)
