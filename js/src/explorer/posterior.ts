import { extent, groups } from "d3-array";
import { scaleLog, scaleSymlog } from "d3-scale";
import type { Variant } from "../payload/explorer";
import { floats } from "../shared/buffers";
import { type Child, patch, svg, whenChanged } from "../shared/dom";
import { odds, plural, whole } from "../shared/format";
import {
  type Box,
  bottomAxis,
  CHARACTER,
  label,
  leftAxis,
  Plot,
  path,
  pixel,
  rectangle,
  type Tick,
  widest,
} from "../shared/plot";
import { polyline, type Scale } from "./bars";
import { PLOT_HEIGHT } from "./histogram";
import type { Picture } from "./state";

/** The height axis is linear within about this many nats of the peak, and logarithmic beyond. */
const LINEAR_NATS = 10;
const TICK_SPACING = 24;

export class PosteriorPlot {
  readonly plot: Plot;
  private readonly backdrop = svg("g");
  private readonly marker = svg("g");
  private readonly once = whenChanged();
  private x = scaleLog();
  private y: Scale = Number;
  private box!: Box;
  private shown?: [Picture, number];

  constructor(choose: (bins: number) => void, signal: AbortSignal) {
    this.plot = new Plot(PLOT_HEIGHT, () => this.shown && this.draw(...this.shown), signal);
    this.plot.image.append(this.backdrop, this.marker);
    this.plot.onDrag(([column]) => choose(Math.round(this.x.invert(column))));
  }

  /** `bins` is the M that is asked for. The curve knows its height even before its table comes. */
  draw(picture: Picture, bins: number): void {
    this.shown = [picture, bins];
    const { variant, table, view, scene, isAligned } = picture;
    const curve = floats(variant.curve);
    const beyond = table.bins === bins ? table.logPosterior - variant.peak : undefined;
    const nats = bins <= curve.length ? curve[bins - 1] : beyond;
    // An M past the end of the curve stretches both axes.
    const [farBins, farNats] = bins > curve.length ? [bins, nats ?? 0] : [0, 0];
    const rules = view.rules ? variant.rules.map((rule) => rule.bins) : [];
    this.once([scene, variant, view.rules, this.plot.width, farBins, farNats], () =>
      this.drawBackdrop(picture, Math.max(curve.length, farBins, ...rules), farNats),
    );
    const { box } = this;
    const column = pixel(this.x(bins));
    patch(
      this.marker,
      !isAligned && path("kw-current", `M${column},${box.top}V${box.bottom}`),
      !isAligned &&
        nats !== undefined &&
        svg("circle", { class: "kw-current-dot", cx: column, cy: pixel(this.y(nats)), r: 5.5 }),
    );
    this.plot.describe(
      "Log posterior",
      isAligned ? "" : verdict(picture, bins, nats),
      `Log posterior against the number of bins, from 1 to ${whole(curve.length)}. ` +
        `The best of the first ${whole(variant.max_bins)} is ${whole(variant.best)}.`,
    );
  }

  private drawBackdrop(
    { scene, variant, view, isDithered }: Picture,
    reach: number,
    extra: number,
  ): void {
    const relative = (other: Variant): number[] =>
      Array.from(floats(other.curve), (nats) => nats + (other.peak - variant.peak));
    const [curve, ghost] = [relative(variant), isDithered ? relative(scene.raw) : []];
    const [low = 0, high = 0] = extent([...curve, ...ghost, extra, -1, 1]);
    const y = scaleSymlog([low, high], [0, 1]).constant(LINEAR_NATS);
    const left = Math.max(
      40,
      14 + widest([low, high].map((nats) => ({ at: 0, text: whole(variant.peak + nats) }))),
    );
    const box = this.plot.frame(left);
    y.range([box.bottom - 8, box.top + 30]);
    const x = scaleLog([1, Math.max(reach, 2)], [box.left + 6, box.right]).clamp(true);
    const line = (values: number[]): string =>
      polyline(
        values.map((_, i) => x(i + 1)),
        values.map(y),
      );
    const best = x(variant.best);
    patch(
      this.backdrop,
      leftAxis(box, heightTicks(variant.peak, low, high, y)),
      ...pastTheStep(scene.grid_bins, reach, x, box, y(0)),
      isDithered && path("kw-ghost", line(ghost)),
      isDithered &&
        ghostLabel(x(ghost.length), y(ghost[ghost.length - 1]), y(curve[curve.length - 1])),
      path("kw-curve", line(curve)),
      ...(view.rules ? ruleMarks(variant, x, box) : []),
      ...searchEnd(variant, reach, x, box),
      high - low > 4 * LINEAR_NATS &&
        label(box.left, box.top - 6, "magnified near the peak", "start", "kw-label kw-small"),
      svg("circle", { class: "kw-best-dot", cx: pixel(best), cy: pixel(y(0)), r: 3.5 }),
      label(
        Math.min(Math.max(best - 6, box.left + 52), box.right),
        y(0) - 9,
        `best ${whole(variant.best)}`,
        "end",
        "kw-label kw-strong",
      ),
      scene.limit !== null &&
        label(
          box.right,
          box.top - 6,
          `${isDithered ? "raw " : ""}limit ${whole(scene.limit)} ↑`,
          "end",
        ),
      bottomAxis(box, binTicks(reach, x), "number of bins"),
    );
    Object.assign(this, { x, y, box });
  }
}

function verdict({ variant }: Picture, bins: number, nats: number | undefined): string {
  if (bins === variant.best) {
    return `${whole(bins)} is the most probable of 1 to ${whole(variant.max_bins)}`;
  }
  if (nats === undefined) return "";
  return `${whole(bins)} is ${odds(nats, whole(variant.best))}`;
}

/** Round values of the log posterior, working outward from the peak while there is room. */
export function heightTicks(peak: number, low: number, high: number, y: Scale): Tick[] {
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

function binTicks(reach: number, x: Scale): Tick[] {
  const roomy = x(2) - x(1) > 28;
  const values = [1, 10, 100, 1000, 10_000].flatMap((power) =>
    roomy ? [power, 2 * power, 5 * power] : [power],
  );
  return values
    .filter((value) => value <= reach)
    .map((value) => ({ at: x(value), text: whole(value) }));
}

/** The words go level with the peak: a raw curve climbs above that, and a dithered one sinks. */
function pastTheStep(
  gridBins: number | null,
  reach: number,
  x: Scale,
  box: Box,
  peak: number,
): Child[] {
  if (gridBins === null || gridBins >= reach) return [];
  const left = x(gridBins);
  const lines = box.right - left > 135 ? ["narrower than the step"] : ["narrower", "than step"];
  return [
    rectangle("kw-past-step", { ...box, left }),
    ...lines.map(
      (text, i) =>
        box.right - left > 50 &&
        label(box.right - 3, peak - 16 + 11 * i, text, "end", "kw-label kw-small"),
    ),
  ];
}

/** "Best" is the best up to here. Beyond, the curve may be higher without being searched. */
function searchEnd({ max_bins: end }: Variant, reach: number, x: Scale, box: Box): Child[] {
  if (end >= reach - 1) return [];
  const fitsLeft = x(end) - box.left > 75;
  return [
    path("kw-axis", `M${pixel(x(end))},${box.top + 2}v12`),
    label(
      x(end) + (fitsLeft ? -4 : 4),
      box.top + 11,
      "search ends",
      fitsLeft ? "end" : "start",
      "kw-label kw-small kw-halo",
    ),
  ];
}

function ghostLabel(right: number, at: number, avoid: number): Child {
  return (
    Math.abs(at - avoid) > 24 && label(right - 2, at + 22, "raw", "end", "kw-label kw-ghost-label")
  );
}

/** A line for each rule. The labels climb in a stack, so that close rules stay legible. */
function ruleMarks({ rules }: Variant, x: Scale, box: Box): Child[] {
  const byBins = groups(rules, (rule) => rule.bins).sort(([a], [b]) => b - a);
  return byBins.flatMap(([bins, same], i) => {
    const [column, row] = [x(bins), box.bottom - 6 - 13 * i];
    const text = same.map((rule) => rule.name.replace(/(\w)\w+-(\w)\w+/, "$1-$2")).join(", ");
    const fitsRight = column + CHARACTER * text.length < box.right;
    return [
      path("kw-rule-mark", `M${pixel(column)},${box.bottom}V${row - 9}`),
      label(
        column + (fitsRight ? 3 : -3),
        row,
        text,
        fitsRight ? "start" : "end",
        "kw-label kw-halo",
      ),
    ];
  });
}

export const spoken = (picture: Picture, bins: number): string =>
  `${plural(bins, "bin")}${bins === picture.variant.best ? ", the best" : ""}`;
