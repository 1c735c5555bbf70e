// One value with a large share, whose bar is cut short so that the others get the plot.
import { max } from "d3-array";
import type { Tower } from "../../payload/explorer";
import type { Child } from "../../shared/dom";
import { LINE, type Spot } from "../../shared/drawing/labels";
import { path, pixel } from "../../shared/drawing/plot";
import type { Histogram } from "../unpack";
import { binAt } from "./brush";
import type { Canvas } from "./marks";

/** A tower flattens the other bars if it is this many times as tall as any. */
const FLATTENING = 3;
/** In pixels: how far below the top a break lies, how wide its gap is, and how far it juts out. */
const [DEPTH, GAP, JUT] = [14, 4, 4];

/** Whether bin k holds a tower. None does if there would be no other bar to make room for. */
export function towerBins({ edges, series }: Histogram, towers: Tower[]): (k: number) => boolean {
  const runs = towers.map(({ place, reach }) =>
    [-reach, reach].map((by) => binAt(edges, place + by)),
  );
  const holds = (k: number): boolean => runs.some(([first, last]) => first <= k && k <= last);
  const hasOthers = series.some(({ counts }) => counts.some((count, k) => count > 0 && !holds(k)));
  return (k) => hasOthers && holds(k);
}

export function flattens(histogram: Histogram, towers: Tower[]): boolean {
  const [holds, [{ density }]] = [towerBins(histogram, towers), histogram.series];
  const others = max(density, (each, k) => (holds(k) ? 0 : each)) ?? 0;
  return (max(density) ?? 0) >= FLATTENING * others;
}

/** A break in each bar that runs out of the plot, and beside it what its tower holds. */
export function breaks(
  { box, x, labels }: Canvas,
  towers: Tower[],
  edges: number[],
  tops: number[],
): Child[] {
  const y = box.top + DEPTH;
  const isBroken = (k: number): boolean => tops[k] < box.top - 1;
  const slanted = (k: number, by: number): string[] => [
    `${pixel(edges[k] - JUT)},${y + by + GAP / 2}`,
    `${pixel(edges[k + 1] + JUT)},${y + by - GAP / 2}`,
  ];
  const broken = tops.flatMap((_, k) => (isBroken(k) ? [[slanted(k, 0), slanted(k, GAP)]] : []));
  for (const { place, reach, label } of towers) {
    const [first, last] = [place - reach, place + reach].map((end) => binAt(edges, x(end)));
    if (!tops.slice(first, last + 1).some((_, i) => isBroken(first + i))) continue;
    const isLeft = edges[first] + edges[last + 1] < box.left + box.right;
    const at = isLeft ? edges[last + 1] + 2 * JUT : edges[first] - 2 * JUT;
    const spots = [0, 1, 2].map((i): Spot => [at, y + GAP + LINE * i, isLeft ? "start" : "end"]);
    labels.place({ texts: [label], spots, kind: "kw-strong" });
  }
  return broken.flatMap(([[a, b], [c, d]]) => [
    path("kw-break-gap", `M${a}L${b}L${d}L${c}Z`),
    path("kw-break", `M${a}L${b}M${c}L${d}`),
  ]);
}
