import { scaleLinear } from "d3-scale";
import { patch, svg } from "../shared/dom";
import {
  type Box,
  bottomAxis,
  dataTicks,
  leftAxis,
  leftTitle,
  Plot,
  rectangle,
  widest,
} from "../shared/drawing/plot";
import { brief, plural, span } from "../shared/format";
import { floats, wholes } from "../shared/model/buffers";
import { linearColours, logColours } from "./colours";
import { BAR_MARGIN, colourBar, mosaic } from "./mosaic";
import { type Picture, shapeName } from "./state";

export const PLOT_HEIGHT = 330;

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
    const { scene, variant, cells, isDithered } = picture;
    // One range for raw and dithered values, so that the switch does not move the axes.
    const other = scene.dithered ?? scene.raw;
    const [x, y] = [0, 1].map((i) =>
      scaleLinear(
        [Math.min(scene.raw.lo[i], other.lo[i]), Math.max(scene.raw.hi[i], other.hi[i])],
        [0, 1],
      ),
    );
    const { top, bottom } = this.plot.frame(0);
    const upright = dataTicks(scene.axes[1], y.range([bottom, top]), true);
    const box = this.plot.frame(28 + widest(upright), BAR_MARGIN);
    x.range([box.left, box.right]);
    this.area = {
      left: x(variant.lo[0]),
      right: x(variant.hi[0]),
      bottom: y(variant.lo[1]),
      top: y(variant.hi[1]),
    };
    this.picture = picture;

    const levels = wholes(cells.levels);
    const { shades, ticks, title, aside } = (scene.log_colour ? logColours : linearColours)(cells);
    patch(
      this.drawing,
      mosaic(this.area, cells.bins, (column, row) => shades[levels[column * cells.bins[1] + row]]),
      bottomAxis(box, dataTicks(scene.axes[0], x), scene.axes[0].label),
      leftAxis(box, upright, false),
      leftTitle(box, scene.axes[1].label),
      colourBar(box, ticks),
    );
    this.plot.describe(
      title,
      aside,
      `Heat map of the density of ${scene.name}${isDithered ? ", dithered," : ""} in ` +
        `${shapeName(cells.bins)} bins. The arrow keys read each cell.`,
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
    const { scene, variant, cells } = this.picture;
    const level = wholes(cells.levels)[cell[0] * cells.bins[1] + cell[1]];
    const ranges = cell.map((k, i) => {
      const edge = scaleLinear([0, cells.bins[i]], [variant.lo[i], variant.hi[i]]);
      return `${scene.names[i]} ${span(scene.axes[i], edge(k), edge(k + 1))}`;
    });
    patch(this.highlight, rectangle("kw-outline", this.boxOf(cell[0], cell[1])));
    this.plot.showTip(point[0], [
      plural(wholes(cells.counts)[level], "point"),
      ...ranges,
      `density ${brief(floats(cells.density)[level])} ± ${brief(floats(cells.std)[level])}`,
    ]);
  }
}
