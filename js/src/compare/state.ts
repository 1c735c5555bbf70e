import { sum } from "d3-array";
import type { Shape } from "../explorer/state";
import { type Histogram, histogramOf } from "../explorer/unpack";
import type {
  GroupExtra,
  GroupLayout,
  GroupPreset,
  GroupScene,
  GroupTables,
  GroupVariant,
} from "../payload/compare";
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
  _extra?: GroupExtra | null;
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

export interface Groups extends Histogram {
  /** For each series and bin: 1 for clearly more than the other groups, −1 for fewer, else 0. */
  standing: Int8Array[];
}

/** All that is needed to draw both plots. */
export interface Picture {
  scene: GroupScene;
  layout: GroupLayout;
  variant: GroupVariant;
  histogram: Groups;
  preset?: GroupPreset;
  view: View;
  isDithered: boolean;
  inRows: boolean;
  /** Bars of unequal width must be drawn as densities, or the wide ones would look full. */
  showsCounts: boolean;
}

export const findLayout = (scene: GroupScene, { log, variable }: Shape): GroupLayout | undefined =>
  scene.layouts.find((each) => each.log === log && each.variable === variable);

function layoutOf({ _scene: scene, scale, widths }: Traits): GroupLayout {
  const log = scale === "auto" ? Boolean(scene.chosen?.log) : scale === "log";
  const variable = widths === "auto" ? Boolean(scene.chosen?.variable) : widths === "variable";
  return (
    findLayout(scene, { log, variable }) ??
    findLayout(scene, { log: false, variable }) ??
    scene.layouts[0]
  );
}

export function groupsOf(tables: GroupTables | undefined, bins: number): Groups | undefined {
  const histogram = histogramOf(tables?.histograms, bins);
  if (!tables || !histogram) return undefined;
  const start = sum(tables.histograms.bins.filter((each) => each < bins));
  const standing = tables.standing.map(
    (data) => new Int8Array(wholes({ type: "uint8", data }).buffer as ArrayBuffer, start, bins),
  );
  return { ...histogram, standing };
}

/**
 * What to draw for these traits. Until the histogram for `bins` comes, the nearest that is held
 * stands in. An answer is used only for the very scene, layout and noise that it was made for.
 */
export function pictureOf(traits: Traits): Picture {
  const { bins, dither, _scene: scene, _extra: extra, _view: view } = traits;
  const layout = layoutOf(traits);
  // Where edges fall between grid points, the dithered copy has the counts of the raw values.
  const hasNoise = dither && scene.layouts[0].dithered !== null;
  const preset = layout.presets.findLast(
    ({ key, table, is_dithered }) =>
      key === view.preset && table.bins[0] === bins && (hasNoise ? view.over_dither : !is_dithered),
  );
  const variant = variantOf(layout, preset ? preset.is_dithered : dither);
  const isAnswer =
    extra?.revision === scene.revision &&
    findLayout(scene, extra) === layout &&
    extra.is_dithered === (variant !== layout.raw);
  const nearest = (): number => nearestHeld(variant.tables.histograms.bins, bins, bins, false);
  return {
    scene,
    layout,
    variant,
    view,
    preset,
    histogram:
      groupsOf(preset && { histograms: preset.table, standing: preset.standing }, bins) ??
      groupsOf(isAnswer ? extra.tables : undefined, bins) ??
      (groupsOf(variant.tables, nearest()) as Groups),
    isDithered: preset ? preset.is_dithered : hasNoise,
    inRows: scene.sizes.length > MOST_OVERLAID || Boolean(view.rows),
    showsCounts: Boolean(view.counts) && !layout.variable,
  };
}
