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
