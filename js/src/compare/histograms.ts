import { max, median, min, range } from "d3-array";
import { THIN } from "../explorer/histogram/bars";
import { binAt, brush } from "../explorer/histogram/brush";
import { artefactsOf, CombMarks } from "../explorer/histogram/comb";
import { PLOT_HEIGHT } from "../explorer/histogram/histogram";
import { key } from "../explorer/histogram/marks";
import { towerMarks, withoutTowers } from "../explorer/histogram/towers";
import { patch, svg } from "../shared/dom";
import { Labels, LINE } from "../shared/drawing/labels";
import { type Box, bottomAxis, Plot, path, pixel, rectangle } from "../shared/drawing/plot";
import { across } from "../shared/drawing/scale";
import { descriptionOf, readout, titleOf } from "./describe";
import { differences } from "./differences";
import { type Drawn, nameRoom, overlay, rows } from "./series";
import { GIVEN, type Picture } from "./state";

/** Fixed, so that the bars do not shift sideways when the labels change. */
const LEFT = 52;
/** Over the bars, for the strip that marks a difference. */
const STRIP_ROOM = 10;
/** The pixels that all the rows share. */
const ROWS_HEIGHT = 520;
/** The least and the most pixels for one row. */
const ROW_HEIGHTS = [24, 60];
/** The pixels that the key and the axis add to the rows. */
const MARGINS = 66;
/** A tooltip lists this many groups. Of more, it lists those around the row that is read. */
const MOST_READ = 7;

export function heightFor({ inRows, scene }: Picture): number {
  const count = scene.sizes.length;
  const row = Math.min(Math.max(ROWS_HEIGHT / count, ROW_HEIGHTS[0]), ROW_HEIGHTS[1]);
  return Math.max(PLOT_HEIGHT, inRows ? MARGINS + Math.round(row) * count : 0);
}

/** The histograms of all the groups, on one axis. */
export class GroupsPlot {
  readonly plot: Plot;
  private readonly drawing = svg("g");
  private readonly highlight = svg("g");
  private readonly combMarks = new CombMarks();
  private drawn?: { picture: Picture; edges: number[]; box: Box };
  /** The pixel column being read. The bin under it changes as M does. */
  private column: number | null = null;
  private row = 0;

  constructor(height: number, signal: AbortSignal) {
    const plot = new Plot(height, () => this.drawn && this.draw(this.drawn.picture), signal);
    plot.image.append(this.combMarks.defs, this.drawing, this.highlight);
    this.plot = plot;
    // These come first, so that the row is known when the brush reads the column.
    plot.onHover((point) => {
      if (!point || !this.drawn) return;
      const { box, picture } = this.drawn;
      const share = (point[1] - box.top) / (box.bottom - box.top);
      this.moveTo(Math.floor(share * picture.scene.sizes.length));
    });
    plot.onArrow((_, up) => this.moveTo(this.row - up));
    const edges = (): number[] => this.drawn?.edges ?? [];
    brush({ plot, signal, edges, read: (column) => this.read(column), preview() {} });
  }

  draw(picture: Picture): void {
    const { scene, layout, histogram, preset, inRows } = picture;
    const outer = this.plot.frame(inRows ? nameRoom(picture, this.plot.width) : LEFT);
    // The first row may be full, so where there can be artefacts their key has a line of its own.
    const keyRoom = inRows && layout.dithered ? LINE : 0;
    const box = { ...outer, top: outer.top + STRIP_ROOM + keyRoom };
    // One range for raw, dithered and aligned bins, so that a switch does not move the axis.
    const ranges = [
      ...[layout.raw, layout.dithered].map((each) => each?.tables),
      ...layout.presets
        .filter((it) => it.key !== GIVEN || it.key === preset?.key)
        .map(({ table }) => table),
    ];
    const { x, ticks } = across(box, {
      axis: scene.axis,
      scale: histogram.scale,
      levels: scene.levels,
      extent: [min(ranges, (each) => each?.lo) ?? 0, max(ranges, (each) => each?.hi) ?? 1],
    });
    const edges = histogram.edges.map(x);
    const pitch = median(edges.slice(1), (edge, k) => edge - edges[k]) ?? 0;
    const labels = new Labels({ left: 2, right: this.plot.width - 2 });
    const [artefacts, isThin] = [artefactsOf(histogram, picture.showsCounts), pitch < THIN];
    const marks = differences(picture, { box: outer, x, labels }, edges);
    // The key of the artefacts goes beside that of the strip, or else under the strip.
    labels.reserve({ ...box, left: 0, right: box.left - 8 });
    labels.reserve({ ...outer, bottom: outer.top + STRIP_ROOM });
    const entries = artefacts ? [this.combMarks.entry(artefacts, isThin)] : [];
    const brief = entries.map((each) => ({ ...each, texts: [...each.texts, "artefact"] }));
    marks.push(...key({ box: outer, x, labels }, brief));
    const mark: Drawn["mark"] = (heights, y) =>
      artefacts ? this.combMarks.draw({ artefacts, edges, heights, y, isThin }) : [];
    const cuts = towerMarks({ box, x, labels }, picture.towers);
    const rest = { ...picture, histogram: withoutTowers(histogram, picture.towers) };
    const drawn = { picture: rest, canvas: { box, x, labels }, edges, pitch, mark };
    const title = [scene.axis.label, layout.log && "log scale"].filter(Boolean).join(", ");
    const guides = ticks.map(({ at }) => `M${pixel(at)},${box.top}V${box.bottom}`).join("");
    patch(
      this.drawing,
      svg("g", {}, inRows && path("kw-rule", guides), ...(inRows ? rows(drawn) : overlay(drawn))),
      bottomAxis(box, ticks, title),
      svg("g", {}, svg("g", { class: "kw-shared" }, ...cuts), ...marks, ...labels.nodes),
    );
    this.plot.name(titleOf(picture), descriptionOf(picture));
    this.drawn = { picture, edges, box };
    this.read(this.column);
  }

  private moveTo(row: number): void {
    this.row = Math.min(Math.max(row, 0), (this.drawn?.picture.scene.sizes.length ?? 1) - 1);
  }

  private read(column: number | null): void {
    this.column = column;
    if (!this.drawn) return;
    const { picture, edges, box } = this.drawn;
    if (column === null || column < edges[0] || column > edges[edges.length - 1]) {
      this.highlight.replaceChildren();
      this.plot.hideTip();
      return;
    }
    const [k, count] = [binAt(edges, column), picture.scene.sizes.length];
    const [left, right] = [edges[k], Math.max(edges[k + 1], edges[k] + 1)];
    const first = Math.max(Math.min(this.row - (MOST_READ - 1) / 2, count - MOST_READ), 0);
    const last = Math.min(first + MOST_READ, count);
    const y = (row: number): number => box.top + ((box.bottom - box.top) * row) / count;
    const read = { left, right, top: y(first), bottom: y(last) };
    patch(this.highlight, rectangle("kw-highlight", read));
    this.plot.showTip(column, readout(picture, k, range(first, last)), read.top);
  }
}
