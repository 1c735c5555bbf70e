import type { Extra, Scene, Variant } from "../payload/explorer";
import { variantOf } from "../shared/variant";
import { type Histogram, histogramOf } from "./unpack";

/** The switches that only change the drawing. */
export interface View {
  counts?: boolean;
  log?: boolean;
  /** In force only while `bins` is their number and Dither is off. The browser alone clears it. */
  aligned?: boolean;
  rules?: boolean;
  averaged?: boolean;
  breakdown?: boolean;
}

export interface Traits {
  bins: number;
  dither: boolean;
  seed: number;
  round_to: number | null;
  _view: View;
  _scene: Scene | null;
  _extra: Extra | null;
  /** True in an exported page, where no kernel will answer. */
  _offline?: boolean;
}

export const KEYS = ["bins", "dither", "seed", "round_to", "_view", "_scene", "_extra"] as const;

/** Python's limit on `bins`. */
export const MAX_BINS = 10_000;

/** All that is needed to draw both plots. */
export interface Picture {
  scene: Scene;
  variant: Variant;
  table: Histogram;
  view: View;
  isDithered: boolean;
  isAligned: boolean;
}

/**
 * What to draw for these traits. Where the table for `bins` has not come yet, the M of the `last`
 * picture stays. An answer is used only for the very scene and M that it was made for, so a late
 * one cannot overwrite a newer one.
 */
export function pictureOf(
  scene: Scene,
  {
    bins,
    dither,
    _view: view,
    _extra: extra,
  }: Pick<Traits, "bins" | "dither" | "_view" | "_extra">,
  last?: Picture,
): Picture {
  const aligned = view.aligned && !dither ? histogramOf(scene.aligned, bins) : undefined;
  const variant = variantOf(scene, dither);
  const isDithered = variant !== scene.raw;
  const answer = extra?.revision === scene.revision ? extra[isDithered ? "dithered" : "raw"] : null;
  const find = (m: number): Histogram | undefined =>
    histogramOf(variant.tables, m) ?? histogramOf(answer, m);
  const kept =
    last?.variant === variant && !last.isAligned ? last.table : last && find(last.table.bins);
  const table = aligned ?? find(bins) ?? kept ?? (find(variant.best) as Histogram);
  return { scene, variant, table, view, isDithered, isAligned: Boolean(aligned) };
}
