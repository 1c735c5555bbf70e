import type { Extra, Histograms, Scene, Variant } from "../payload/explorer";
import { floats, type Whole, wholes } from "../shared/buffers";
import { variantOf } from "../shared/variant";

/** The switches that only change the drawing. */
export interface View {
  counts?: boolean;
  log?: boolean;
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

/** One histogram. */
export interface Table {
  lo: number;
  hi: number;
  bins: number;
  width: string;
  logPosterior: number;
  gain: number;
  penalty: number;
  toCount: number;
  counts: Whole;
  density: Float32Array;
  std: Float32Array;
}

/** All that is needed to draw both plots. */
export interface Picture {
  scene: Scene;
  variant: Variant;
  table: Table;
  view: View;
  isDithered: boolean;
  isAligned: boolean;
}

export function tableOf(tables: Histograms | null | undefined, bins: number): Table | undefined {
  const index = tables?.bins.indexOf(bins) ?? -1;
  if (!tables || index < 0) return undefined;
  const start = tables.bins.slice(0, index).reduce((sum, each) => sum + each, 0);
  return {
    lo: tables.lo,
    hi: tables.hi,
    bins,
    width: tables.width[index],
    logPosterior: tables.log_posterior[index],
    gain: tables.gain[index],
    penalty: tables.penalty[index],
    toCount: tables.to_count[index],
    counts: wholes(tables.counts).subarray(start, start + bins),
    density: floats(tables.density).subarray(start, start + bins),
    std: floats(tables.std).subarray(start, start + bins),
  };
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
  const aligned = view.aligned ? tableOf(scene.aligned, scene.aligned?.bins[0] ?? 0) : undefined;
  const variant = variantOf(scene, dither && !aligned);
  const isDithered = variant !== scene.raw;
  const answer = extra?.revision === scene.revision ? extra[isDithered ? "dithered" : "raw"] : null;
  const find = (m: number): Table | undefined => tableOf(variant.tables, m) ?? tableOf(answer, m);
  const kept =
    last?.variant === variant && !last.isAligned ? last.table : last && find(last.table.bins);
  const table = aligned ?? find(bins) ?? kept ?? (find(variant.best) as Table);
  return { scene, variant, table, view, isDithered, isAligned: Boolean(aligned) };
}
