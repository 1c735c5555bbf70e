// The shapes of a histogram, as SVG path data.
import { type Box, pixel } from "../shared/plot";

export type Scale = (value: number) => number;

/** A bin that holds anything is drawn at least this many pixels tall. */
export const LEAST_HEIGHT = 2;
/** Below this width in pixels, bars lose their outlines and error bars become a band. */
export const THIN = 7;

/** The pixel position of each edge of `bins` equal bins. */
export function edgesOf({ lo, hi }: { lo: number; hi: number }, bins: number, x: Scale): number[] {
  return Array.from({ length: bins + 1 }, (_, k) => x(lo + ((hi - lo) * k) / bins));
}

/** The bars that are `chosen`, each at least `least` pixels tall and half that wide. */
export function bars(
  edges: number[],
  tops: number[],
  box: Box,
  chosen: (k: number) => boolean,
  least = LEAST_HEIGHT,
): string {
  let d = "";
  tops.forEach((top, k) => {
    const y = Math.min(top, box.bottom - least);
    if (!chosen(k) || y > box.bottom - 0.05) return;
    const right = Math.max(edges[k + 1], edges[k] + least / 2);
    d += `M${pixel(edges[k])},${box.bottom}V${pixel(y)}H${pixel(right)}V${box.bottom}`;
  });
  return d;
}

export function whiskers(edges: number[], lows: number[], highs: number[]): string {
  const cap = pixel(Math.min(3, (edges[1] - edges[0]) / 5));
  return lows
    .map((low, k) => {
      const [x, y0, y1] = [(edges[k] + edges[k + 1]) / 2, low, highs[k]].map(pixel);
      return `M${x},${y0}V${y1}m${-cap},0h${2 * cap}M${pixel(x - cap)},${y0}h${2 * cap}`;
    })
    .join("");
}

/** The area between two staircases. */
export function stepBand(edges: number[], lows: number[], highs: number[]): string {
  const forth = highs.map((y, k) => `V${pixel(y)}H${pixel(edges[k + 1])}`);
  const back = lows.map((y, k) => `V${pixel(y)}H${pixel(edges[k])}`).reverse();
  return `M${pixel(edges[0])},${pixel(lows[0])}${forth.join("")}${back.join("")}Z`;
}

export function polyline(xs: number[], ys: number[]): string {
  return `M${xs.map((x, i) => `${pixel(x)},${pixel(ys[i])}`).join("L")}`;
}

export function band(xs: number[], lows: number[], highs: number[]): string {
  return `${polyline([...xs, ...xs.toReversed()], [...highs, ...lows.toReversed()])}Z`;
}
