// The shapes of a histogram, as SVG path data. Edges and heights are in pixels.
import { type Box, pixel } from "../../shared/drawing/plot";

export type ToPixel = (value: number) => number;

/** A bin that holds anything is drawn at least this many pixels tall. */
export const LEAST_HEIGHT = 2;
/** Below this width in pixels, bars lose their outlines and error bars become a band. */
export const THIN = 7;

export interface Bars {
  edges: number[];
  tops: number[];
  box: Pick<Box, "bottom">;
  chosen?: (k: number) => boolean;
  /** Each bar is at least this many pixels tall, and half that wide. */
  least?: number;
}

export function bars({ edges, tops, box, chosen, least = LEAST_HEIGHT }: Bars): string {
  let d = "";
  tops.forEach((top, k) => {
    const y = Math.min(top, box.bottom - least);
    if (chosen?.(k) === false || y > box.bottom - 0.05) return;
    const right = Math.max(edges[k + 1], edges[k] + least / 2);
    d += `M${pixel(edges[k])},${box.bottom}V${pixel(y)}H${pixel(right)}V${box.bottom}`;
  });
  return d;
}

/** The tops of the bars as one line, which lets other series show through. */
export function staircase({ edges, tops, box }: Bars): string {
  const steps = tops.map((y, k) => `V${pixel(y)}H${pixel(edges[k + 1])}`);
  return `M${pixel(edges[0])},${box.bottom}${steps.join("")}V${box.bottom}`;
}

export interface Errors {
  edges: number[];
  lows: number[];
  highs: number[];
  /** How far across its bin each whisker stands. */
  offset?: number;
  /** The most that a cap reaches to each side. */
  reach?: number;
}

export function whiskers({ edges, lows, highs, offset = 0.5, reach = 3 }: Errors): string {
  return lows
    .map((low, k) => {
      if (low === highs[k]) return "";
      const width = edges[k + 1] - edges[k];
      const cap = pixel(Math.min(reach, width / 5));
      const [x, y0, y1] = [edges[k] + width * offset, low, highs[k]].map(pixel);
      return `M${x},${y0}V${y1}m${-cap},0h${2 * cap}M${pixel(x - cap)},${y0}h${2 * cap}`;
    })
    .join("");
}

/** The area between two staircases. */
export function stepBand({ edges, lows, highs }: Errors): string {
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
