"""Where the slider starts in a scene, and which part of a scene is on screen."""

from knuth_widget._scenes.explorer.scene import ALIGNED
from knuth_widget._scenes.payload import explorer as payload
from knuth_widget._stats.curves.search import PLAIN, Layout

# A guess starts at the first of these numbers of bins that is far from the best, to give no hint.
GUESS_STARTS = (2, 12)
FAR_RATIO = 2.5  # Far is at least this factor either way. Tuned by eye.


def layout_in(scene: payload.Scene, layout: Layout) -> payload.PackedLayout | None:
    layouts: list[payload.PackedLayout] = [scene, *scene["others"]]
    return next((each for each in layouts if (each["log"], each["variable"]) == layout), None)


def preset_in(scene: payload.Scene, key: str | None, dither: bool) -> payload.Preset | None:
    """Presets are of the raw values."""
    if dither and scene["dithered"] is not None:
        return None
    return next((each for each in scene["presets"] if each["key"] == key), None)


def opening(
    scene: payload.Scene,
    layout: Layout,
    *,
    dither: bool,
    guess: bool,
    aligned: bool = False,
    over_dither: bool = False,
) -> tuple[int, str | None]:
    """The number of bins and the key of a preset: one bar a level, or else the best.

    `aligned` asks for the aligned bins, and `over_dither` for those even while Dither is on.
    """
    packed = layout_in(scene, layout) or scene
    best = ((dither and packed["dithered"]) or packed["raw"])["best"]
    if guess:
        apart = (m for m in GUESS_STARTS if max(m / best, best / m) >= FAR_RATIO)
        return next(apart, GUESS_STARTS[-1]), None
    preset = preset_in(scene, ALIGNED, dither and not over_dither) if layout == PLAIN else None
    if preset is not None and (aligned or scene["opens_aligned"]):
        return preset["table"]["bins"][0], ALIGNED
    return best, None
