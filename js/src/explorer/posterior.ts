import { extent, groups, range } from "d3-array";
import { scaleLog, scaleSymlog } from "d3-scale";
import type { Rule, Variant } from "../payload/explorer";
import { type Child, patch, svg, whenChanged } from "../shared/dom";
import { Labels, LINE, type Spot, textWidth } from "../shared/drawing/labels";
import {
  type Box,
  bottomAxis,
  leftAxis,
  Plot,
  path,
  pixel,
  type Tick,
} from "../shared/drawing/plot";
import { odds, powerOfTen, whole } from "../shared/format";
import { floats } from "../shared/model/buffers";
import { polyline, type ToPixel } from "./histogram/bars";
import { PLOT_HEIGHT } from "./histogram/histogram";

/** The height axis is linear within about this many nats of the peak, and logarithmic beyond. */
const LINEAR_NATS = 10;
const TITLES = ["How probable each number of bins is", "How probable each is"];
/** A plot narrower than this many pixels takes the shorter title. */
const TITLE_ROOM = 280;
/** The least distance between ticks of the height axis, in pixels. */
const TICK_SPACING = 24;
/** What climbs above the best gets at most this share of the height, so the best stays on top. */
const SHARE_ABOVE = 0.25;

export type Curve = Pick<Variant, "best" | "max_bins" | "peak" | "curve"> &
  Partial<Pick<Variant, "needles">>;

/** What a posterior plot draws. It knows no trait and no scene, so any widget can use it. */
export interface PosteriorFigure {
  curve: Curve;
  /** The number of bins to mark, or null while bins that are not on the curve are shown. */
  bins: number | null;
  /** Of that number, for when it lies past the end of the curve. */
  logPosterior?: number;
  /** Said in place of how that number compares with the best. A list is ever briefer. */
  verdict?: string | string[];
  /** The raw curve, behind a dithered one. */
  ghost?: Curve;
  rules?: Rule[];
  /** Past this many, bins are narrower than the step. */
  gridBins?: number | null;
  /** Labels the heights as log posteriors, and not as shares of the best's probability. */
  inNats?: boolean;
  limit?: number | null;
  guessed?: number;
}

export interface PosteriorOptions {
  signal: AbortSignal;
  choose(bins: number): void;
}

export class PosteriorPlot {
  readonly plot: Plot;
  /** How the marked number of bins compares with the best, in words. */
  verdict = "";
  private readonly backdrop = svg("g");
  private readonly marker = svg("g");
  private readonly once = whenChanged();
  private frame!: Frame;
  private figure?: PosteriorFigure;

  constructor({ choose, signal }: PosteriorOptions) {
    this.plot = new Plot(PLOT_HEIGHT, () => this.figure && this.draw(this.figure), signal);
    this.plot.image.append(this.backdrop, this.marker);
    this.plot.onDrag(([column]) => choose(Math.round(this.frame.x.invert(column))));
  }

  draw(figure: PosteriorFigure): void {
    this.figure = figure;
    const { curve, bins, ghost, rules, inNats, guessed, logPosterior } = figure;
    const known = floats(curve.curve);
    const isFar = bins !== null && bins > known.length;
    const beyond = logPosterior === undefined ? undefined : logPosterior - curve.peak;
    const nats = bins === null ? undefined : isFar ? beyond : known[bins - 1];
    // A number past the end of the curve stretches both axes.
    const far: [number, number] = isFar ? [bins, nats ?? 0] : [0, 0];
    this.once([curve, ghost, rules, inNats, guessed, this.plot.width, ...far], () =>
      this.drawBackdrop(figure, far),
    );
    const { box, x, y, labels } = this.frame;
    const verdicts = bins === null ? [figure.verdict ?? ""].flat() : verdictsOn(figure, bins, nats);
    const heading = new Labels({ left: 0, right: this.plot.width });
    heading.place({ texts: verdicts, spots: [[0, 10, "start"]], kind: "kw-verdict" });
    const top = nats === undefined ? box.top : y(nats);
    patch(
      this.marker,
      ...heading.nodes,
      bins !== null && path("kw-current", labels.upright(x(bins), top + 6, box.bottom)),
      bins !== null &&
        nats !== undefined &&
        svg("circle", { class: "kw-current-dot", cx: pixel(x(bins)), cy: pixel(top), r: 5.5 }),
    );
    [this.verdict] = verdicts;
    this.plot.name(
      inNats ? "Log posterior" : TITLES[Number(this.plot.width < TITLE_ROOM)],
      `Log posterior against the number of bins, from 1 to ${whole(known.length)}. ` +
        `The best of the first ${whole(curve.max_bins)} is ${whole(curve.best)}.`,
    );
  }

  private drawBackdrop(figure: PosteriorFigure, [farBins, farNats]: [number, number]): void {
    const { curve, rules = [], inNats, limit, guessed } = figure;
    const relative = (other?: Curve): number[] =>
      other ? Array.from(floats(other.curve), (nats) => nats + (other.peak - curve.peak)) : [];
    const [own, ghost] = [relative(curve), relative(figure.ghost)];
    const reach = Math.max(own.length, farBins, ...rules.map((rule) => rule.bins));
    const [low = 0, high = 0] = extent([...own, ...ghost, farNats, -3, 0]);
    const y = heightScale(low, high, this.plot.frame(0));
    const ticks = inNats ? heightTicks(curve.peak, low, high, y) : oddsTicks(low, y);
    const box = this.plot.frame(Math.max(52, ...ticks.map(({ text }) => 10 + textWidth(text))));
    const x = scaleLog([1, Math.max(reach, 2)], [box.left + 6, box.right]).clamp(true);
    const labels = new Labels({ left: box.left + 2, right: this.plot.width });
    const frame = { box, x, y, labels };
    const line = (values: number[], first = 1, last = values.length): string => {
      const part = values.slice(first - 1, last);
      return polyline(
        part.map((_, i) => x(first + i)),
        part.map(y),
      );
    };
    const best = dot(frame, { bins: curve.best, nats: 0, text: "best", kind: "kw-best-dot" });
    const guess =
      guessed !== undefined &&
      guessed !== curve.best &&
      guessed <= own.length &&
      dot(frame, { bins: guessed, nats: own[guessed - 1], text: "your guess", kind: "kw-pin" });
    if (inNats && typeof limit === "number") {
      const texts = [`${ghost.length ? "raw " : ""}limit ${whole(limit)} ↑`];
      labels.place({
        texts,
        spots: [
          [box.right - 3, box.top + 12, "end"],
          [box.right - 3, box.top + 12 + 2 * LINE, "end"],
        ],
      });
    }
    if (ghost.length) {
      const [right, end] = [x(ghost.length) - 4, y(ghost[ghost.length - 1])];
      const spots = [end + 20, end + 34].map(
        (at): Spot => [right, Math.min(at, box.bottom - 4), "end"],
      );
      labels.place({ texts: ["raw"], spots, kind: "kw-ghost-label" });
    }
    // Only needles that reach the best are labelled. Others are named when the slider is on them.
    for (const bins of curve.needles?.filter((each) => own[each - 1] >= 0) ?? []) {
      const spots: Spot[] = [
        [x(bins) - 3, y(own[bins - 1]) - 4, "end"],
        [x(bins) + 3, y(own[bins - 1]) - 4, "start"],
      ];
      labels.place({ texts: ["needle"], spots });
    }
    const isCut = own.length > curve.max_bins;
    const marks = ruleMarks(frame, rules);
    patch(
      this.backdrop,
      leftAxis(box, ticks),
      ghost.length > 0 && path("kw-ghost", line(ghost)),
      isCut && path("kw-untried-curve", line(own, curve.max_bins)),
      path("kw-curve", line(own, 1, curve.max_bins)),
      ...marks,
      best,
      guess,
      ...labels.nodes,
      bottomAxis(
        box,
        binTicks(reach, x),
        `number of bins${isCut && this.plot.width >= TITLE_ROOM ? ", grey past the search" : ""}`,
      ),
    );
    this.frame = frame;
  }
}

interface Frame {
  box: Box;
  x: ReturnType<typeof scaleLog<number, number>>;
  y: ToPixel;
  labels: Labels;
}

/** The room above the curve is for the word "best". */
function heightScale(low: number, high: number, box: Box): ToPixel {
  const [top, bottom] = [box.top + 22, box.bottom - 8];
  const scale = (domain: number[], range: number[]): ToPixel =>
    scaleSymlog(domain, range).constant(LINEAR_NATS);
  const peak = Math.min(scale([low, high], [bottom, top])(0), top + SHARE_ABOVE * (bottom - top));
  const [under, over] = [scale([low, 0], [bottom, peak]), scale([0, high], [peak, top])];
  return (nats) => (nats > 0 ? over(nats) : under(nats));
}

/** Ever briefer ways to say how `bins` compares with the best. */
function verdictsOn({ curve, gridBins }: PosteriorFigure, bins: number, nats?: number): string[] {
  const [m, best, end] = [bins, curve.best, curve.max_bins].map(whole);
  if (bins === curve.best) return [`${m} is the most probable of 1 to ${end}`];
  if (curve.needles?.includes(bins)) {
    return [
      `${m} is a needle: rounding error decides which bin a value joins`,
      `${m} is a needle of rounding error`,
    ];
  }
  if (bins > curve.max_bins) {
    const why =
      bins > (gridBins ?? bins) ? "bins narrower than the step" : `the search ends at ${end}`;
    return [`${m} was not tried: ${why}`, `${m} was not tried`];
  }
  if (nats === undefined) return [""];
  const compared = odds(nats, best);
  return [`${m} is ${compared}`, compared];
}

/** Shares of the best's probability: every few powers of ten, or for a deep curve 10⁻¹⁰, 10⁻¹⁰⁰, … */
function oddsTicks(low: number, y: ToPixel): Tick[] {
  const depth = -low / Math.LN10;
  const powers =
    depth < 10
      ? range(1, depth).filter((power) => depth < 4 || power % 3 === 0)
      : range(1, Math.log10(depth)).map((digits) => 10 ** digits);
  const ticks = [{ at: y(0), text: "1" }];
  for (const power of powers) {
    const at = y(-power * Math.LN10);
    if (at - ticks[ticks.length - 1].at >= TICK_SPACING)
      ticks.push({ at, text: powerOfTen(-power) });
  }
  return ticks;
}

/** Round values of the log posterior, working outward from the peak while there is room. */
export function heightTicks(peak: number, low: number, high: number, y: ToPixel): Tick[] {
  const values = [Math.round(peak / 5) * 5, Math.round(peak), 0];
  for (let size = 1; size <= Math.max(high, -low); size *= 10) {
    for (const offset of [size, -size, 2 * size, -2 * size, 5 * size, -5 * size]) {
      values.push(Math.round((peak + offset) / Math.abs(offset)) * Math.abs(offset));
    }
  }
  const ticks: Tick[] = [];
  for (const value of values) {
    const at = y(value - peak);
    const fits = value - peak >= low - 1e-3 * -low && value - peak <= high;
    if (fits && ticks.every((tick) => Math.abs(tick.at - at) >= TICK_SPACING)) {
      ticks.push({ at, text: whole(value) });
    }
  }
  return ticks;
}

function binTicks(reach: number, x: ToPixel): Tick[] {
  const roomy = x(2) - x(1) > 10 + textWidth(whole(reach));
  const values = [1, 10, 100, 1000, 10_000].flatMap((power) =>
    roomy ? [power, 2 * power, 5 * power] : [power],
  );
  return values
    .filter((value) => value <= reach)
    .map((value) => ({ at: x(value), text: whole(value) }));
}

interface Dot {
  bins: number;
  nats: number;
  text: string;
  kind: string;
}

function dot({ x, y, labels }: Frame, { bins, nats, text, kind }: Dot): Child {
  const [cx, cy] = [x(bins), y(nats)].map(pixel);
  labels.place({
    texts: [`${text} ${whole(bins)}`],
    spots: [
      [cx + 4, cy - 10, "end"],
      [cx, cy - 10, "start"],
      [cx + 10, cy + 4, "start"],
      [cx, cy + 20, "middle"],
    ],
    kind: "kw-strong",
  });
  return svg("circle", { class: kind, cx, cy, r: 3.5 });
}

/** A line for each rule. The labels climb in a stack, so that close rules stay legible. */
function ruleMarks({ box, x, labels }: Frame, rules: Rule[]): Child[] {
  const byBins = groups(rules, (rule) => rule.bins).sort(([a], [b]) => b - a);
  const rooms = byBins.map(([bins, same]) =>
    labels.place({
      texts: [same.map((rule) => rule.name.replace(/(\w)\w+-(\w)\w+/, "$1-$2")).join(", ")],
      spots: Array.from(
        { length: 8 },
        (_, i): Spot => [x(bins) + 4, box.bottom - 6 - LINE * i, "start"],
      ),
    }),
  );
  return rooms.map(
    (room, i) =>
      room && path("kw-rule-mark", labels.upright(x(byBins[i][0]), room.top, box.bottom)),
  );
}
