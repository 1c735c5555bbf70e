import { sum } from "d3-array";
import { flattens } from "../explorer/histogram/towers";
import { ALIGNED, findLayout, layoutOf } from "../explorer/state";
import { type Histogram, histogramOf } from "../explorer/unpack";
import type { GroupLayout, GroupScene } from "../payload/compare";
import type { Extra, Histograms, Preset, Search, Tower } from "../payload/explorer";
import type { Bytes } from "../payload/parts";
import { wholes } from "../shared/model/buffers";
import { nearestHeld } from "../shared/model/held";
import { variantOf } from "../shared/model/variant";

/** The switches that only change the drawing. */
export interface View {
  counts?: boolean;
  log?: boolean;
  /** Puts a few groups in rows too. */
  rows?: boolean;
  /** As in the explorer: the key of the bins that are not the slider's, and whether Dither ends them. */
  preset?: string | null;
  over_dither?: boolean;
}

export interface Traits {
  bins: number;
  dither: boolean;
  seed: number;
  scale: "linear" | "log" | "auto";
  widths: "equal" | "variable" | "auto";
  _view: View;
  _scene: GroupScene;
  _extra?: Extra | null;
  /** True in an exported page, where no kernel will answer. */
  _offline?: boolean;
}

export const KEYS = [
  "bins",
  "dither",
  "seed",
  "scale",
  "widths",
  "_view",
  "_scene",
  "_extra",
] as const;

/** The style sheet has this many colours that anyone can tell apart. */
export const MOST_OVERLAID = 4;

export const GIVEN = "given";

export { findLayout };

export interface Groups extends Histogram {
  /** For each series and bin: 1 for clearly more than the other groups, −1 for fewer, else 0. */
  standing: Int8Array[];
}

/** All that is needed to draw both plots. */
export interface Picture {
  scene: GroupScene;
  layout: GroupLayout;
  variant: Search;
  histogram: Groups;
  preset?: Preset;
  /** Those that are drawn apart from their bins, as on aligned bins if they flatten the best. */
  towers: Tower[];
  view: View;
  isDithered: boolean;
  inRows: boolean;
  /** Bars of unequal width must be drawn as densities, or the wide ones would look full. */
  showsCounts: boolean;
}

export function groupsOf(tables: Histograms | null | undefined, bins: number): Groups | undefined {
  const histogram = histogramOf(tables, bins);
  if (!tables || !histogram) return undefined;
  const start = sum(tables.bins.filter((each) => each < bins));
  const standing = tables.series.map(
    ({ standing: data }) =>
      new Int8Array(
        wholes({ type: "uint8", data: data as Bytes }).buffer as ArrayBuffer,
        start,
        bins,
      ),
  );
  return { ...histogram, standing };
}

/**
 * What to draw for these traits. Until the histogram for `bins` comes, the nearest that is held
 * stands in. An answer is used only for the very scene, layout and noise that it was made for.
 */
export function pictureOf(traits: Traits): Picture {
  const { bins, dither, _scene: scene, _extra: extra, _view: view } = traits;
  const layout = layoutOf(scene, traits);
  // Where edges fall between grid points, the dithered copy has the counts of the raw values.
  const hasNoise = dither && scene.dithered !== null;
  const preset = layout.presets.findLast(
    ({ key, table, is_dithered }) =>
      key === view.preset && table.bins[0] === bins && (hasNoise ? view.over_dither : !is_dithered),
  );
  const variant = variantOf(layout, preset ? preset.is_dithered : dither);
  const isAnswer = extra?.revision === scene.revision && findLayout(scene, extra) === layout;
  const answer = isAnswer ? extra[variant === layout.raw ? "raw" : "dithered"] : null;
  const best =
    preset?.key === ALIGNED &&
    (histogramOf(variant.tables, variant.best) ?? histogramOf(preset.table));
  const nearest = (): number => nearestHeld(variant.tables.bins, bins, bins, false);
  return {
    scene,
    layout,
    variant,
    view,
    preset,
    towers: best && flattens(best, scene.towers) ? scene.towers : [],
    histogram:
      groupsOf(preset?.table, bins) ??
      groupsOf(answer, bins) ??
      (groupsOf(variant.tables, nearest()) as Groups),
    isDithered: preset ? preset.is_dithered : hasNoise,
    inRows: scene.sizes.length > MOST_OVERLAID || Boolean(view.rows),
    showsCounts: Boolean(view.counts) && !layout.variable,
  };
}
