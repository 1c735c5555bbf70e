import { max, min } from "d3-array";
import { format } from "d3-format";
import { scaleLinear, scaleLog } from "d3-scale";
import type { Histograms, Trace } from "../payload/explorer";
import { floats } from "../shared/buffers";
import { type Child, patch, svg } from "../shared/dom";
import { brief, plural, powerOfTen, span } from "../shared/format";
import {
  type Box,
  bottomAxis,
  clipped,
  dataTicks,
  label,
  leftAxis,
  Plot,
  path,
  pixel,
  rectangle,
  type Tick,
} from "../shared/plot";
import { band, bars, polyline, type Scale, stepBand, THIN, whiskers } from "./bars";
import type { Picture } from "./state";
import { type Histogram, histogramOf, placesOf } from "./unpack";

export const PLOT_HEIGHT = 264;
/** Fixed, so that the bars do not shift sideways when the labels change. */
const LEFT = 52;
/** Room above the tallest error bar of the best histogram. */
const HEADROOM = 1.08;

export class HistogramPlot {
  readonly plot: Plot;
  private readonly drawing = svg("g");
  private readonly highlight = svg("g");
  private picture?: Picture;
  private edges: number[] = [];
  private box?: Box;
  /** The pixel column being read. The bin under it changes as M does. */
  private reading: number | null = null;

  constructor(signal: AbortSignal) {
    this.plot = new Plot(PLOT_HEIGHT, () => this.picture && this.draw(this.picture), signal);
    this.plot.image.append(this.drawing, this.highlight);
    this.plot.onHover((point) => this.read(point?.[0] ?? null));
    this.plot.onArrow((right) => {
      const last = this.edges.length - 2;
      const k =
        this.reading === null ? 0 : Math.min(Math.max(this.binAt(this.reading) + right, 0), last);
      this.read((this.edges[k] + this.edges[k + 1]) / 2);
    });
  }

  draw(picture: Picture): void {
    const { scene, table, view, variant } = picture;
    const box = this.plot.frame(LEFT);
    const x = scaleLinear(extent(picture), [box.left, box.right]);
    const [series] = table.series;
    const factor = view.counts ? series.total * table.widths[0] : 1;
    const heights = Array.from<number>(view.counts ? series.counts : series.density);
    const errors = (sign: number): number[] =>
      Array.from(series.density, (mean, k) => Math.max(mean + sign * series.std[k], 0) * factor);
    const [lows, highs] = [errors(-1), errors(1)];
    const { y, ticks } = heightAxis(picture, heights, highs, factor, box);
    const density: Scale = (value) => y(value * factor);

    const edges = table.edges.map(x);
    const tops = heights.map(y);
    const thin = edges[1] - edges[0] < THIN;
    const fine = fineDensity(scene.fine).map(density);
    patch(
      this.drawing,
      leftAxis(box, ticks),
      ...places(picture, x, box),
      clipped(
        { ...box, left: box.left - 1, right: box.right + 1 },
        path(
          "kw-fine",
          stepBand(
            (histogramOf(scene.fine) as Histogram).edges.map(x),
            fine.map(() => box.bottom),
            fine,
          ),
        ),
        // An empty bin has a little posterior height too, but must not fill the gaps of a comb.
        path(
          "kw-empty",
          bars(edges, tops, box, (k) => !series.counts[k], 0),
        ),
        path(
          thin ? "kw-bars kw-thin" : "kw-bars",
          bars(edges, tops, box, (k) => series.counts[k] > 0),
        ),
        table.bins > 1 &&
          path(
            thin ? "kw-band" : "kw-whiskers",
            (thin ? stepBand : whiskers)(edges, lows.map(y), highs.map(y)),
          ),
        ...(view.averaged ? trace("kw-averaged", variant.averaged, x, density) : []),
        ...(scene.pdf ? trace("kw-pdf", scene.pdf, x, density) : []),
      ),
      bottomAxis(box, dataTicks(scene.axis, x), scene.axis.label),
      legend(picture, box),
    );
    this.plot.describe(view.counts ? "Count" : scene.density_label, "", description(picture));
    Object.assign(this, { picture, edges, box });
    this.read(this.reading);
  }

  private binAt(column: number): number {
    const { edges } = this;
    return Math.floor(
      ((column - edges[0]) / (edges[edges.length - 1] - edges[0])) * (edges.length - 1),
    );
  }

  private read(column: number | null): void {
    this.reading = column;
    const k = column === null ? -1 : this.binAt(column);
    if (!this.picture || !this.box || column === null || k < 0 || k >= this.picture.table.bins) {
      this.highlight.replaceChildren();
      this.plot.hideTip();
      return;
    }
    const { scene, table } = this.picture;
    const [left, right] = [this.edges[k], Math.max(this.edges[k + 1], this.edges[k] + 1)];
    patch(this.highlight, rectangle("kw-highlight", { ...this.box, left, right }));
    const [series] = table.series;
    this.plot.showTip(column, [
      // A time of day makes the line too long, and it would wrap inside a date.
      span(scene.axis, table.edges[k], table.edges[k + 1]).replace(/(?<=:\d\d\S*) to /, "\nto "),
      plural(series.counts[k], "value"),
      `density ${brief(series.density[k])} ± ${brief(series.std[k])}`,
    ]);
  }
}

function fineDensity(fine: Histograms): number[] {
  const { series, widths } = histogramOf(fine) as Histogram;
  return widths.map((width, k) => series[0].counts[k] / series[0].total / width);
}

/** One range for raw, dithered and aligned bins, so that a switch does not move the axis. */
function extent({ scene }: Picture): [number, number] {
  const ranges = [scene.raw.tables, scene.dithered?.tables, scene.aligned, scene.fine];
  return [min(ranges, (each) => each?.lo) ?? 0, max(ranges, (each) => each?.hi) ?? 1];
}

function heightAxis(
  { variant, view, scene }: Picture,
  heights: number[],
  highs: number[],
  factor: number,
  box: Box,
): { y: Scale; ticks: Tick[] } {
  // The axis never shrinks below that of the best histogram, so it holds still near the best.
  const [best] = (histogramOf(variant.tables, variant.best) as Histogram).series;
  const usual = (max(best.density, (mean, k) => mean + best.std[k]) ?? 0) * factor * HEADROOM;
  // A true density may be infinite at a point, and must not flatten the bars.
  const truth = scene.pdf ? Math.min((max(floats(scene.pdf.density)) ?? 0) * factor, 2 * usual) : 0;
  const fine = Math.min((max(fineDensity(scene.fine)) ?? 0) * factor, 1.25 * usual);
  const top = Math.max(max(highs) ?? 0, max(heights) ?? 0, view.counts ? 0 : usual, truth, fine);
  const range = [box.bottom, box.top];
  if (!view.log) {
    const y = scaleLinear([0, top], range).nice(8);
    const values = y.ticks(5).filter((value) => !view.counts || Number.isInteger(value));
    const text = top >= 1e5 ? format("~s") : top < 2e-3 ? format("~e") : y.tickFormat(5);
    return { y, ticks: values.map((value) => ({ at: y(value), text: value ? text(value) : "0" })) };
  }
  const floor = Math.floor(Math.log10((min(heights.filter((each) => each > 0)) ?? top) / 1.5));
  const ceiling = Math.max(Math.ceil(Math.log10(top)), floor + 1);
  const scale = scaleLog(
    [view.counts ? Math.max(10 ** floor, 0.5) : 10 ** floor, 10 ** ceiling],
    range,
  );
  const stride = Math.ceil((ceiling - floor) / 6);
  const ticks: Tick[] = [];
  for (let power = ceiling; 10 ** power >= scale.domain()[0] * 0.99; power -= stride) {
    ticks.push({
      at: scale(10 ** power),
      text: Math.abs(power) > 3 ? powerOfTen(power) : brief(10 ** power),
    });
  }
  return { y: (value) => (value > 0 ? Math.min(scale(value), box.bottom) : box.bottom), ticks };
}

function trace(kind: string, line: Trace, x: Scale, y: Scale): Child[] {
  const { density, std } = line;
  const means = Array.from(floats(density));
  const xs = placesOf(line, { type: "linear", constant: 0 }).map(x);
  const bound = (errors: Float32Array, sign: number): number[] =>
    means.map((mean, i) => y(Math.max(mean + sign * errors[i], 0)));
  return [
    std && path(`${kind}-band`, band(xs, bound(floats(std), -1), bound(floats(std), 1))),
    path(kind, polyline(xs, means.map(y))),
  ];
}

/** Where the findings are: a tint over a stretch of the axis, and a pointer at a single value. */
function places({ scene }: Picture, x: Scale, box: Box): Child[] {
  return scene.findings.flatMap(({ places, severity }) =>
    places.map(([from, to]) =>
      from === to
        ? path(`kw-pointer kw-${severity}`, `M${pixel(x(from))},${box.bottom + 1}l3.5,6h-7Z`)
        : rectangle(`kw-stretch kw-${severity}`, { ...box, left: x(from), right: x(to) }),
    ),
  );
}

/** Names the lines that are drawn on top, each in its own style. */
function legend({ scene, view }: Picture, box: Box): SVGElement {
  const entries = [
    ...(scene.pdf ? [["kw-pdf", "true density"]] : []),
    ...(view.averaged ? [["kw-averaged", "averaged over M"]] : []),
  ];
  return svg(
    "g",
    {},
    ...entries.flatMap(([kind, text], i) => {
      const left = box.left + i * 104;
      return [path(kind, `M${left},6h18`), label(left + 23, 10, text, "start")];
    }),
  );
}

function description({ scene, table, isDithered }: Picture): string {
  const of = scene.name ? ` of ${scene.name}` : "";
  return (
    `Histogram${of}${isDithered ? ", dithered," : ""} with ${plural(table.bins, "bin")} from ` +
    `${span(scene.axis, table.edges[0], table.edges[table.bins])}. The arrow keys read each bin.`
  );
}
