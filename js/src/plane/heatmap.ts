import { extent } from "d3-array";
import { format } from "d3-format";
import { type ScaleLinear, scaleLinear } from "d3-scale";
import { patch, svg } from "../shared/dom";
import {
  type Box,
  bottomAxis,
  CHARACTER,
  dataTicks,
  leftAxis,
  leftTitle,
  Plot,
  rectangle,
  type Tick,
  widest,
} from "../shared/drawing/plot";
import { brief, plural, separator, span } from "../shared/format";
import { floats, wholes } from "../shared/model/buffers";
import { shortNames } from "../shared/names";
import { linearColours, logColours } from "./colours";
import { BAR_MARGIN, colourBar, mosaic } from "./mosaic";
import { type Picture, shapeName } from "./state";
import { hasStripes, KEY_LINE, stripeLines, stripeMarks } from "./stripes";

export const PLOT_HEIGHT = 330;
/** The pixels between the labels of two levels, over their width or height. */
const LEVEL_GAP = 8;
/** A name in a tooltip is cut to this many characters. */
const TIP_NAME = 20;

/** The characters that fit in the titles of both axes. */
export const titleRoom = ({ left, right, top, bottom }: Box): number =>
  Math.floor(Math.min(right - left, bottom - top) / CHARACTER);

/** A label for each level where there is room, and else round values. */
function ticksOf({ scene }: Picture, i: number, scale: ScaleLinear<number, number>): Tick[] {
  const levels = scene.axes[i].is_date ? [] : scene.levels[i];
  const text = format(`${separator(levels)}~r`);
  const named = levels.map((value) => ({ at: scale(value), text: text(value) }));
  const room = LEVEL_GAP + (i ? CHARACTER : widest(named));
  const fit = named.every(({ at }, k) => !k || Math.abs(at - named[k - 1].at) >= room);
  return named.length && fit ? named : dataTicks(scene.axes[i], scale, i > 0);
}

export class HeatMap {
  readonly plot: Plot;
  private readonly drawing = svg("g");
  private readonly highlight = svg("g");
  private picture?: Picture;
  /** The area that the cells cover. */
  private area!: Box;
  private reading: number[] | null = null;

  constructor(signal: AbortSignal) {
    this.plot = new Plot(PLOT_HEIGHT, () => this.picture && this.draw(this.picture), signal);
    this.plot.image.append(this.drawing, this.highlight);
    this.plot.onHover((point) => this.read(point));
    this.plot.onArrow((right, up) => {
      const [column, row] = (this.reading && this.cellAt(this.reading)) ?? [-right, -up];
      const next = this.boxOf(column + right, row + up);
      const centre = [(next.left + next.right) / 2, (next.top + next.bottom) / 2];
      if (this.cellAt(centre)) this.read(centre);
    });
  }

  draw(picture: Picture): void {
    const { scene, cells, isDithered } = picture;
    // One range for raw and dithered values, so that the switch does not move the axes.
    const ends = [scene.raw, scene.dithered ?? scene.raw, cells].map((each) => each.ends);
    const [x, y] = [0, 1].map((i) =>
      scaleLinear(extent(ends.flatMap((each) => each[i])) as number[], [0, 1]),
    );
    const frame = this.plot.frame(0);
    const top = frame.top + KEY_LINE;
    const upright = ticksOf(picture, 1, y.range([frame.bottom, top]));
    const box = { ...this.plot.frame(28 + widest(upright), BAR_MARGIN), top };
    x.range([box.left, box.right]);
    const [[left, right], [bottom, ceiling]] = [cells.ends[0].map(x), cells.ends[1].map(y)];
    this.area = { left, right, bottom, top: ceiling };
    this.picture = picture;

    const titles = shortNames(
      scene.axes.map(({ label }) => label),
      titleRoom(box),
    );
    const levels = wholes(cells.levels);
    const { shades, ticks, title, aside } = (scene.log_colour ? logColours : linearColours)(cells);
    patch(
      this.drawing,
      mosaic(this.area, cells.bins, (column, row) => shades[levels[column * cells.bins[1] + row]]),
      bottomAxis(box, ticksOf(picture, 0, x), titles[0]),
      leftAxis(box, upright, false),
      leftTitle(box, titles[1]),
      colourBar(box, ticks),
      stripeMarks(cells, box, (column, row) => this.boxOf(column, row)),
    );
    this.plot.describe(
      title,
      aside,
      `Heat map of the density of ${scene.name}${isDithered ? ", dithered," : ""} in ` +
        `${shapeName(cells.bins)} bins. ` +
        `${hasStripes(cells) ? "Some are artefacts of rounding. " : ""}The arrow keys read each cell.`,
    );
    this.read(this.reading);
  }

  private cellAt([x, y]: number[]): number[] | null {
    const { left, right, top, bottom } = this.area;
    const shares = [(x - left) / (right - left), (bottom - y) / (bottom - top)];
    const bins = this.picture?.cells.bins;
    return bins && shares.every((s) => s >= 0 && s < 1)
      ? shares.map((s, i) => Math.floor(s * bins[i]))
      : null;
  }

  private boxOf(column: number, row: number): Box {
    const [columns, rows] = this.picture?.cells.bins ?? [1, 1];
    const x = scaleLinear([0, columns], [this.area.left, this.area.right]);
    const y = scaleLinear([0, rows], [this.area.bottom, this.area.top]);
    return { left: x(column), right: x(column + 1), bottom: y(row), top: y(row + 1) };
  }

  private read(point: number[] | null): void {
    this.reading = point;
    const cell = point && this.cellAt(point);
    if (!point || !cell || !this.picture) {
      this.highlight.replaceChildren();
      this.plot.hideTip();
      return;
    }
    const { scene, cells } = this.picture;
    const level = wholes(cells.levels)[cell[0] * cells.bins[1] + cell[1]];
    const ranges = cell.map((k, i) => {
      const edge = scaleLinear([0, cells.bins[i]], cells.ends[i]);
      const inside = scene.levels[i].filter((each) => each > edge(k) && each < edge(k + 1));
      const isLevel = inside.length === 1 && !scene.axes[i].is_date;
      const where = isLevel ? format("~r")(inside[0]) : span(scene.axes[i], edge(k), edge(k + 1));
      return `${shortNames(scene.names, TIP_NAME)[i]} ${where}`;
    });
    patch(this.highlight, rectangle("kw-outline", this.boxOf(cell[0], cell[1])));
    this.plot.showTip(point[0], [
      plural(wholes(cells.counts)[level], "point"),
      ...ranges,
      `density ${brief(floats(cells.density)[level])} ± ${brief(floats(cells.std)[level])}`,
      ...stripeLines(cells, cell),
    ]);
  }
}
