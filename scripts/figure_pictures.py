"""Draws the README's column before and after, and the figures of docs/figures.md."""

from pathlib import Path

from matplotlib.figure import Figure

import knuth_widget as kw

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"
DOTS_PER_INCH = 150


def before_and_after() -> Figure:
    """Calm hours, whole knots stored as miles per hour, and one impossible reading."""
    speed = kw.datasets.weather()["wind_speed"].rename("Wind speed at Newark (mph)")
    figure = Figure(figsize=(9, 3.1), layout="constrained")
    before, after = figure.subplots(1, 2)
    before.hist(speed)
    before.set(title="plt.hist(speed)", xlabel=speed.name, ylabel="Count")
    kw.plot(speed, ax=after).set_title("kw.plot(speed)")
    return figure


def examples() -> Figure:
    figure = Figure(figsize=(10, 5.6), layout="constrained")
    axes = figure.subplots(2, 3).ravel()
    weather, penguins = kw.datasets.weather(), kw.datasets.penguins()
    kw.plot(weather, "precipitation", ax=axes[0])
    kw.plot(kw.datasets.flights(), "delay", ax=axes[1])
    kw.plot(kw.datasets.old_faithful(), "waiting", errors=True, peaks=True, ax=axes[2])
    kw.plot(penguins, "flipper_length", by="species", ax=axes[3])
    kw.plot(kw.datasets.flights(), "distance", by="carrier", ax=axes[4])
    kw.plot(weather, "wind_direction", period=360, exclude=[0], ax=axes[5])
    return figure


def main() -> None:
    before_and_after().savefig(PICTURES / "before-after.png", dpi=DOTS_PER_INCH)
    examples().savefig(PICTURES / "figures.png", dpi=DOTS_PER_INCH)


if __name__ == "__main__":
    main()
