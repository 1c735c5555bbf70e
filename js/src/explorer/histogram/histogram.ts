import { median, sum } from "d3-array";
import type { Trace } from "../../payload/explorer";
import { type Child, patch, svg } from "../../shared/dom";
import { Labels } from "../../shared/drawing/labels";
import {
  type Box,
  bottomAxis,
  clipped,
  leftAxis,
  Plot,
  path,
  rectangle,
} from "../../shared/drawing/plot";
import { across } from "../../shared/drawing/scale";
import { brief, percent, plural, span, tenths } from "../../shared/format";
import { floats } from "../../shared/model/buffers";
import type { HistogramFigure, Selected } from "../figure";
import { placesOf } from "../unpack";
import { band, bars, polyline, staircase, stepBand, THIN, type ToPixel, whiskers } from "./bars";
import { binAt, brush, type Run } from "./brush";
import { artefactsOf, CombMarks } from "./comb";
import { fineDensity, type HeightAxis, heightAxis } from "./heights";
import { type Canvas, key, lineEntry, peaks, places, selection, setAside } from "./marks";
import { towerMarks } from "./towers";

export const PLOT_HEIGHT = 264;
/** Fixed, so that the bars do not shift sideways when the labels change. */
const LEFT = 52;

export interface HistogramOptions {
  signal: AbortSignal;
  height?: number;
  /** Hears of each run of bins that the user selects, and of null when they clear it. */
  select?(selected: Selected | null): void;
}

export class HistogramPlot {
  readonly plot: Plot;
  private readonly drawing = svg("g");
  private readonly highlight = svg("g");
  private readonly combMarks = new CombMarks();
  private figure!: HistogramFigure;
  private edges: number[] = [];
  private box?: Box;
  /** The pixel column being read. The bin under it changes as M does. */
  private reading: number | null = null;
  private dragged: Run | null = null;

  constructor({ signal, select, height = PLOT_HEIGHT }: HistogramOptions) {
    const redraw = (): void => this.figure && this.draw(this.figure);
    this.plot = new Plot(height, redraw, signal);
    this.plot.image.append(this.combMarks.defs, this.drawing, this.highlight);
    brush({
      plot: this.plot,
      signal,
      edges: () => this.edges,
      read: (column) => this.read(column),
      preview: (run) => {
        this.dragged = run;
        redraw();
      },
      select: select && ((run) => select(run && selected(this.figure, run))),
    });
  }

  draw(figure: HistogramFigure): void {
    const { histogram, axis, fine, averaged, pdf } = figure;
    const box = this.plot.frame(LEFT);
    const { x, ticks } = across(box, { ...figure, scale: histogram.scale });
    const heights = heightAxis(figure, box);
    const edges = histogram.edges.map(x);
    const canvas = {
      box,
      x,
      labels: new Labels({ left: box.left - 2, right: this.plot.width - 2 }),
    };
    const isThin = (median(edges.slice(1), (edge, k) => edge - edges[k]) ?? 0) < THIN;
    const stretch = this.dragged ? selected(figure, this.dragged) : figure.stretch;
    const chosen = stretch ? selection(canvas, stretch) : [];
    const cuts = towerMarks(canvas, figure.towers);
    const aside = setAside(canvas, figure.setAside);
    const artefacts = artefactsOf(histogram, figure.counts);
    const entries = key(canvas, [
      ...(artefacts ? [this.combMarks.entry(artefacts, isThin)] : []),
      ...(pdf ? [lineEntry("kw-pdf", figure.pdfName ?? "model")] : []),
      ...(averaged ? [lineEntry("kw-averaged", "averaged over M")] : []),
    ]);
    const summits = peaks(canvas, figure.peaks);
    const line = (kind: string, trace?: Trace | null): Child[] =>
      trace ? traced(kind, trace, placesOf(trace, histogram.scale).map(x), heights.density) : [];
    const drawn = { figure, canvas, heights, edges, isThin };
    const title = [axis.label, histogram.scale.type !== "linear" && "log scale"].filter(Boolean);
    patch(
      this.drawing,
      leftAxis(box, heights.ticks),
      svg("g", {}, ...places(canvas, figure.findings), ...chosen),
      clipped(
        { ...box, left: box.left - 1, right: box.right + 1 },
        fine &&
          path(
            "kw-fine",
            staircase({
              edges: fine.edges.map(x),
              tops: fineDensity(fine).map(heights.density),
              box,
            }),
          ),
        ...this.bars(drawn),
        ...line("kw-averaged", averaged),
        ...line("kw-pdf", pdf),
      ),
      bottomAxis(box, ticks, title.join(", ")),
      svg(
        "g",
        {},
        ...cuts,
        ...aside,
        ...summits.map((each) => each()),
        ...entries,
        ...canvas.labels.nodes,
      ),
    );
    this.plot.name(figure.title, figure.description);
    Object.assign(this, { figure, edges, box });
    this.read(this.reading);
  }

  private bars(drawn: Drawn): Child[] {
    const { figure, canvas, heights, edges, isThin } = drawn;
    const artefacts = artefactsOf(figure.histogram, figure.counts);
    const [{ counts }] = figure.histogram.series;
    const shape = { edges, tops: heights.series[0].heights.map(heights.y), box: canvas.box };
    return [
      // An empty bin has a little posterior height too, but must not fill the gaps of a comb.
      path("kw-empty", bars({ ...shape, chosen: (k) => !counts[k], least: 0 })),
      path(
        isThin ? "kw-bars kw-thin" : "kw-bars",
        bars({ ...shape, chosen: (k) => counts[k] > 0 }),
      ),
      ...(artefacts
        ? this.combMarks.draw({ artefacts, edges, isThin, y: heights.y, ...heights.series[0] })
        : []),
      errors(drawn),
    ];
  }

  private read(column: number | null): void {
    this.reading = column;
    const { edges, box } = this;
    if (!box || column === null || column < edges[0] || column > edges[edges.length - 1]) {
      this.highlight.replaceChildren();
      this.plot.hideTip();
      return;
    }
    const k = binAt(edges, column);
    const [left, right] = [edges[k], Math.max(edges[k + 1], edges[k] + 1)];
    patch(this.highlight, rectangle("kw-highlight", { ...box, left, right }));
    this.plot.showTip(column, readout(this.figure, k));
  }
}

interface Drawn {
  figure: HistogramFigure;
  canvas: Canvas;
  heights: HeightAxis;
  edges: number[];
  isThin: boolean;
}

function errors({ heights: { series, y }, edges, isThin }: Drawn): Child {
  const [{ lows, highs }] = series;
  const shape = { edges, lows: lows.map(y), highs: highs.map(y) };
  if (edges.length < 3) return null;
  return isThin ? path("kw-band", stepBand(shape)) : path("kw-whiskers", whiskers(shape));
}

function traced(kind: string, { density, std }: Trace, xs: number[], y: ToPixel): Child[] {
  const means = Array.from(floats(density));
  const bound = (errors: Float32Array, sign: number): number[] =>
    means.map((mean, i) => y(Math.max(mean + sign * errors[i], 0)));
  return [
    std && path(`${kind}-band`, band(xs, bound(floats(std), -1), bound(floats(std), 1))),
    path(kind, polyline(xs, means.map(y))),
  ];
}

function readout(figure: HistogramFigure, k: number): string[] {
  const { axis, isWeighted, towers = [], whole: histogram = figure.histogram } = figure;
  const { series, edges } = histogram;
  const artefacts = artefactsOf(histogram, figure.counts);
  const [{ counts, total, density, std, interval }] = series;
  return [
    // With times of day the interval takes two lines, so it breaks before "to", not inside a date.
    span(axis, edges[k], edges[k + 1]).replace(/(?<=:\d\d\S*) to /, "\nto "),
    isWeighted ? `${percent(counts[k] / total)} of the weight` : plural(counts[k], "value"),
    figure.counts
      ? `68% interval ${interval(k).map(tenths).join(" to ")}`
      : `density ${brief(density[k])} ± ${brief(std[k])}`,
    ...towers
      .filter(({ place }) => binAt(edges, place) === k)
      .map(({ label }) => `of all, ${label}`),
    ...(artefacts && artefacts.dues[k] !== 1 ? [`artefact: ${artefacts.reason(k)}`] : []),
  ];
}

function selected(figure: HistogramFigure, [first, last]: Run): Selected {
  const { axis, isWeighted, whole: histogram = figure.histogram } = figure;
  const { series, edges, bins } = histogram;
  const [low, high] = [edges[Math.min(first, bins - 1)], edges[Math.min(last + 1, bins)]];
  const count = sum(series[0].counts.subarray(first, last + 1));
  const share = percent(count / series[0].total);
  const amount = isWeighted ? `${share} of the weight` : `${plural(count, "value")} (${share})`;
  return { low, high, ends: span(axis, low, high), amount };
}
