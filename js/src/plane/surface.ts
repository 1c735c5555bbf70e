import { min, range } from "d3-array";
import { type ScaleLinear, scaleLinear, scaleSymlog } from "d3-scale";
import type { Variant2D } from "../payload/plane";
import { fill, patch, svg, whenChanged } from "../shared/dom";
import {
  type Box,
  bottomAxis,
  label,
  leftAxis,
  leftTitle,
  Plot,
  path,
  pixel,
  type Tick,
} from "../shared/drawing/plot";
import { odds, powerOfTen, whole } from "../shared/format";
import { floats } from "../shared/model/buffers";
import { shortNames } from "../shared/names";
import { PLOT_HEIGHT, titleRoom } from "./heatmap";
import { BAR_MARGIN, colourBar, mosaic } from "./mosaic";
import { type Picture, sameShape, shapeName } from "./state";
import { KEY_LINE } from "./stripes";

/** Colour is linear within about this many nats of the peak, and logarithmic beyond. */
const LINEAR_NATS = 5;
const TITLE = "bins of ";
/** The most labels on an axis whose numbers of bins are not all searched. */
const MOST_TICKS = 6;

/** The numbers of bins that are searched on each axis. Levels and counts skip some. */
function searchedBins({ surface, best, max_bins: [columns, rows] }: Variant2D): number[][] {
  const nats = floats(surface);
  const isSearched = (x: number, y: number): boolean => !Number.isNaN(nats[(x - 1) * rows + y - 1]);
  return [
    range(1, columns + 1).filter((m) => isSearched(m, best[1])),
    range(1, rows + 1).filter((m) => isSearched(best[0], m)),
  ];
}

/** `scale` places each of `ms` by its position among them, counted from 1. */
function ticksOf(ms: number[], scale: ScaleLinear<number, number>): Tick[] {
  const stride = Math.ceil(ms.length / MOST_TICKS);
  const places =
    ms.at(-1) === ms.length
      ? scale.ticks(5).filter(Number.isInteger)
      : range(ms.length, 0, -stride);
  return places.map((place) => ({ at: scale(place), text: whole(ms[place - 1]) }));
}

export class SurfacePlot {
  readonly plot: Plot;
  private readonly backdrop = svg("g");
  private readonly marker = svg("g");
  private readonly pins = svg("g");
  private readonly once = whenChanged();
  private scales = [scaleLinear(), scaleLinear()];
  private searched = [[1], [1]];
  private shown?: [Picture, number[]];

  constructor(choose: (bins: number[]) => void, signal: AbortSignal) {
    this.plot = new Plot(PLOT_HEIGHT, () => this.shown && this.draw(...this.shown), signal);
    this.plot.image.append(this.backdrop, this.marker, this.pins);
    this.plot.onDrag((point) => {
      const nearest = (ms: number[], i: number): number =>
        ms[Math.min(Math.max(Math.round(this.scales[i].invert(point[i])), 1), ms.length) - 1];
      choose(this.searched.map(nearest));
    });
  }

  draw(picture: Picture, bins: number[]): void {
    this.shown = [picture, bins];
    const { variant } = picture;
    this.once([variant, this.plot.width], () => this.drawBackdrop(picture));
    const searched = bins.every((m, i) => this.searched[i].includes(m));
    const [cx, cy] = this.place(bins);
    patch(this.marker, searched && svg("circle", { class: "kw-current-dot", cx, cy, r: 7 }));
    const nats = floats(variant.surface)[(bins[0] - 1) * variant.max_bins[1] + bins[1] - 1];
    const verdict = sameShape(bins, variant.best) ? "the most probable" : odds(nats, "the best");
    this.plot.describe(
      "Log posterior",
      `${shapeName(bins)} is ${searched ? verdict : "outside the search"}`,
      `Log posterior over the numbers of bins, up to ${shapeName(variant.max_bins)}. ` +
        `The best is ${shapeName(variant.best)}, and Stone's rule chooses ${shapeName(variant.stone)}.`,
    );
  }

  private place(bins: number[]): number[] {
    return bins.map((m, i) => pixel(this.scales[i](this.searched[i].indexOf(m) + 1)));
  }

  private drawBackdrop({ scene, variant }: Picture): void {
    const frame = this.plot.frame(48, BAR_MARGIN);
    const box = { ...frame, top: frame.top + KEY_LINE };
    this.searched = searchedBins(variant);
    const [columns, rows] = this.searched;
    // Where both axes are levels there is one shape, and nothing to compare it with.
    this.backdrop.style.opacity = columns.length * rows.length > 1 ? "" : "0.35";
    this.scales = [
      scaleLinear([0.5, columns.length + 0.5], [box.left, box.right]),
      scaleLinear([0.5, rows.length + 0.5], [box.bottom, box.top]),
    ];
    const [across, up] = this.searched.map((ms, i) => ticksOf(ms, this.scales[i]));
    const names = shortNames(scene.names, titleRoom(box) - TITLE.length);
    const surface = floats(variant.surface);
    const lowest = Math.min(min(surface) ?? 0, -1);
    const depth = scaleSymlog([lowest, 0], [0, 1]).constant(LINEAR_NATS);
    const levels = [0, -10, -100, -1e3, -1e4, -1e5, -1e6].filter((nats) => nats >= lowest);
    const bestIsAbove = variant.best[1] >= variant.stone[1];
    fill(
      this.backdrop,
      mosaic(box, [columns.length, rows.length], (x, y) =>
        depth(surface[(columns[x] - 1) * variant.max_bins[1] + rows[y] - 1]),
      ),
      bottomAxis(box, across, TITLE + names[0]),
      leftAxis(box, up, false),
      leftTitle(box, TITLE + names[1]),
      colourBar(
        box,
        levels.map((nats) => ({
          at: depth(nats),
          text: nats <= -1e4 ? `−${powerOfTen(Math.log10(-nats))}` : nats ? whole(nats) : "best",
        })),
      ),
    );
    fill(
      this.pins,
      this.pin(box, "Stone", variant.stone, "m0,-4.5l4.5,4.5l-4.5,4.5l-4.5,-4.5Z", !bestIsAbove),
      this.pin(box, "best", variant.best, "m-3,0a3,3 0 1 0 6,0a3,3 0 1 0 -6,0", bestIsAbove),
    );
  }

  /** One label goes above and one below, so that close choices stay legible. */
  private pin(box: Box, name: string, bins: number[], outline: string, above: boolean): SVGElement {
    const [x, y] = this.place(bins);
    const column = Math.min(Math.max(x, box.left + 42), box.right - 42);
    const row = above || y > box.bottom - 22 ? y - (above ? 11 : 24) : y + 19;
    return svg(
      "g",
      {},
      path("kw-pin", `M${x},${y}${outline}`),
      label(column, row, `${name} ${shapeName(bins)}`, "middle", "kw-label kw-strong"),
    );
  }
}
