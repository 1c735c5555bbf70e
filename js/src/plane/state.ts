import type { Extra2D, Histogram2D, Scene2D, Variant2D } from "../payload/plane";
import { variantOf } from "../shared/model/variant";

export interface Traits {
  bins: number[];
  dither: boolean;
  seed: number;
  _scene: Scene2D;
  _extra: Extra2D | null;
  _offline?: boolean;
}

/** Python's limit on each of `bins`. */
export const MAX_BINS = 200;

export interface Picture {
  scene: Scene2D;
  variant: Variant2D;
  cells: Histogram2D;
  isDithered: boolean;
}

export const sameShape = (a: number[], b: number[]): boolean => a[0] === b[0] && a[1] === b[1];

export const shapeName = ([x, y]: number[]): string => `${x} × ${y}`;

/** What to draw. Until the cells for `bins` have come, the shape of the `last` picture stays. */
export function pictureOf(
  { bins, dither, _scene: scene, _extra: extra }: Omit<Traits, "seed">,
  last?: Picture,
): Picture {
  const variant = variantOf(scene, dither);
  const isDithered = variant !== scene.raw;
  const answer = extra?.revision === scene.revision ? extra[isDithered ? "dithered" : "raw"] : null;
  const find = (shape: number[]): Histogram2D | undefined =>
    [...variant.shapes, ...(answer ? [answer] : [])].find((each) => sameShape(each.bins, shape));
  const kept = last?.variant === variant ? last.cells : last && find(last.cells.bins);
  return {
    scene,
    variant,
    isDithered,
    cells: find(bins) ?? kept ?? (find(variant.best) as Histogram2D),
  };
}

/** The shape that a page with no kernel holds, closest to the `wanted` one. */
export function nearestShape({ shapes }: Variant2D, wanted: number[]): number[] {
  const distance = ({ bins }: Histogram2D): number =>
    Math.hypot(bins[0] - wanted[0], bins[1] - wanted[1]);
  return shapes.reduce((best, each) => (distance(each) < distance(best) ? each : best)).bins;
}
