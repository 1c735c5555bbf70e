// One value with a large share. It is drawn apart and cut short, so that the others get the plot.
import { max, range, sum } from "d3-array";
import type { Tower } from "../../payload/explorer";
import type { Child } from "../../shared/dom";
import { LINE, type Spot } from "../../shared/drawing/labels";
import { path, pixel, rectangle } from "../../shared/drawing/plot";
import type { Heights, Histogram } from "../unpack";
import { binAt } from "./brush";
import type { Canvas } from "./marks";

/** Towers flatten the other bars if they make the tallest this many times as tall. */
const FLATTENING = 3;
/** In pixels: half a tower's width, how far below its top the break lies, and the break's gap. */
const [HALF, DEPTH, GAP] = [2.5, 14, 4];

/** The bars without the towers' values. Such a bar has no error bar, which was for the whole. */
export function withoutTowers<H extends Histogram>(histogram: H, towers: Tower[]): H {
  if (!towers.length) return histogram;
  const { edges, widths } = histogram;
  const series = histogram.series.map((own, i): Heights => {
    const counts = Float64Array.from(own.counts);
    for (const { place, reach, rows } of towers) {
      // Noise may have spread it over several bins, which then share what is left.
      const run = range(binAt(edges, place - reach), binAt(edges, place + reach) + 1);
      const left = Math.max(sum(run, (k) => counts[k]) - rows[i], 0);
      for (const k of run) counts[k] = left / run.length;
    }
    const isWhole = (k: number): boolean => counts[k] === own.counts[k];
    return {
      ...own,
      counts,
      density: own.density.map((each, k) =>
        isWhole(k) ? each : counts[k] / own.total / widths[k],
      ),
      std: own.std.map((each, k) => (isWhole(k) ? each : 0)),
      interval: (k) => (isWhole(k) ? own.interval(k) : [counts[k], counts[k]]),
    };
  });
  return { ...histogram, series };
}

export function flattens(histogram: Histogram, towers: Tower[]): boolean {
  const tallest = ({ series }: Histogram): number =>
    max(series, ({ density }) => max(density)) ?? 0;
  return tallest(histogram) >= FLATTENING * tallest(withoutTowers(histogram, towers));
}

/** Each with a break near its top, and beside that its share. */
export function towerMarks({ box, x, labels }: Canvas, towers: Tower[] = []): Child[] {
  return towers.flatMap(({ place, label }) => {
    const at = Math.min(Math.max(x(place), box.left + HALF), box.right - HALF);
    const [left, right, y] = [pixel(at - 3 * HALF), pixel(at + 3 * HALF), box.top + DEPTH];
    const isLeft = 2 * at < box.left + box.right;
    const spots = [0, 1, 2].map(
      (i): Spot =>
        isLeft
          ? [right + GAP, y + GAP + LINE * i, "start"]
          : [left - GAP, y + GAP + LINE * i, "end"],
    );
    labels.place({ texts: [label], spots, kind: "kw-strong" });
    const slant = (top: number): string => `${left},${top + GAP / 2}L${right},${top - GAP / 2}`;
    return [
      rectangle("kw-tower", { ...box, left: at - HALF, right: at + HALF }),
      path("kw-break-gap", `M${slant(y)}v${GAP}L${left},${y + 1.5 * GAP}Z`),
      path("kw-break", `M${slant(y)}M${slant(y + GAP)}`),
    ];
  });
}
