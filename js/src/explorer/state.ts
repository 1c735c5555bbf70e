import type {
  Advice,
  Extra,
  PackedLayout,
  Preset,
  Scene,
  Switches as Shape,
  Stretch,
  Variant,
} from "../payload/explorer";
import type { Finding } from "../payload/parts";
import { variantOf } from "../shared/model/variant";
import { type Histogram, histogramOf } from "./unpack";

/** The switches that only change the drawing. */
export interface Switches {
  counts?: boolean;
  log?: boolean;
  peaks?: boolean;
  rules?: boolean;
  averaged?: boolean;
  breakdown?: boolean;
}

export interface View extends Switches {
  /**
   * The key of the aligned or round bins. They are in force only in a layout that has them, and
   * while `bins` is their number. Python sets this where a scene opens on them, and the browser
   * alone clears it.
   */
  preset?: string | null;
  /** They were chosen while Dither was on, and so are in force in spite of it. */
  over_dither?: boolean;
  /** Where the slider was when Reveal was pressed, and in which layout. */
  guessed?: { bins: number; revision: number } & Shape;
  left?: Left;
  /** Whether towers are cut short. Unless the user has chosen, they are on aligned bins. */
  cut?: boolean;
  /** The keys or codes of this column's findings that its review has accepted. */
  accepted?: string[];
}

/** The choices that a switch has put aside, and that come back when it is undone. */
export interface Left {
  /** Tells the values that they were made for from any others. */
  values: string;
  /** The slider's place in each layout. */
  bins: Record<string, number>;
  preset: Pick<View, "preset" | "over_dither">;
  /** The preset that Dither had put aside when another was chosen on top of it. */
  beneath?: Left["preset"];
}

export interface Traits {
  bins: number;
  dither: boolean;
  seed: number;
  round_to: number | null;
  scale?: "linear" | "log" | "auto";
  widths?: "equal" | "variable" | "auto";
  guess?: boolean;
  _view: View;
  _scene: Scene | null;
  _extra: Extra | null;
  _stretch?: Stretch | null;
  /** True in an exported page, where no kernel will answer. */
  _offline?: boolean;
  /** In such a page, the values of each trait for which it holds a scene. */
  _ahead?: Record<string, unknown[]>;
}

export const KEYS = [
  ...["bins", "dither", "seed", "round_to", "scale", "widths", "guess"],
  ...["_view", "_scene", "_extra", "_stretch"],
] as (keyof Traits)[];

/** Python's limit on `bins`. */
export const MAX_BINS = 10_000;
export const ALIGNED = "aligned";

/** All that is needed to draw both plots. */
export interface Picture {
  scene: Scene;
  layout: PackedLayout;
  variant: Variant;
  histogram: Histogram;
  preset?: Preset;
  view: View;
  isDithered: boolean;
  /** The best is a secret until Reveal. */
  isGuess: boolean;
}

export type { Shape };

/** The scene of one column or of groups, which is its own first layout. */
type Layouts<L> = NoInfer<L> & { others: L[]; chosen: Advice | null };

export const findLayout = <L extends Shape>(
  scene: Layouts<L>,
  { log, variable }: Shape,
): L | undefined =>
  [scene, ...scene.others].find((each) => each.log === log && each.variable === variable);

export const traitsFor = ({ log, variable }: Shape): Pick<Traits, "scale" | "widths"> => ({
  scale: log ? "log" : "linear",
  widths: variable ? "variable" : "equal",
});

/** A scene that lacks the layout asked for shows its own. */
export function layoutOf<L extends Shape>(
  scene: Layouts<L>,
  { scale, widths }: Pick<Traits, "scale" | "widths">,
): L {
  const log = scale === "auto" ? Boolean(scene.chosen?.log) : scale === "log";
  const variable = widths === "auto" ? Boolean(scene.chosen?.variable) : widths === "variable";
  return (
    findLayout(scene, { log, variable }) ?? findLayout(scene, { log: false, variable }) ?? scene
  );
}

/** Aligned and round bins are of the raw values. */
export const allowsPreset = (scene: Scene, dither: boolean, { over_dither }: View): boolean =>
  !dither || !scene.dithered || Boolean(over_dither);

export const alignedIn = ({ presets }: PackedLayout): Preset | undefined =>
  presets.find(({ key }) => key === ALIGNED);

/** The guess that was revealed, if it was made for this very picture. */
export function guessIn({ scene, layout, view: { guessed } }: Picture): number | undefined {
  const isOwn = guessed?.revision === scene.revision && findLayout(scene, guessed) === layout;
  return isOwn ? guessed.bins : undefined;
}

/** The bins with one bar a level, where they can be shown. */
export const levelsIn = ({ scene, layout }: Picture): Preset | undefined =>
  scene.levels.length && layout === scene ? scene.presets[0] : undefined;

/** Where a page opens a scene, as Python would: on one bar a level, or else at the best. */
export function openingOf(scene: Scene, traits: Partial<Traits>): Pick<Traits, "bins" | "_view"> {
  const layout = layoutOf(scene, traits);
  const variant = variantOf(layout, Boolean(traits.dither));
  const levels = scene.levels.length > 0 && variant === scene.raw && scene.presets[0];
  return {
    bins: levels ? levels.table.bins[0] : variant.best,
    _view: { ...traits._view, preset: levels ? levels.key : null },
  };
}

/**
 * What to draw for these traits. Where the histogram for `bins` has not come yet, the M of the
 * `last` picture stays. An answer is used only for the very scene, layout and M that it was made
 * for, so a late one cannot overwrite a newer one.
 */
export function pictureOf(
  scene: Scene,
  traits: Pick<Traits, "bins" | "dither" | "_view" | "_extra" | "scale" | "widths" | "guess">,
  last?: Picture,
): Picture {
  const { bins, _view: view, _extra: extra } = traits;
  const layout = layoutOf(scene, traits);
  const isOpen = allowsPreset(scene, traits.dither, view);
  const preset = layout.presets.find(
    ({ key, table }) => isOpen && key === view.preset && table.bins[0] === bins,
  );
  const variant = variantOf(layout, traits.dither && !preset);
  // Where edges fall between grid points, the dithered copy has the counts of the raw values.
  const isDithered = traits.dither && scene.dithered !== null && !preset;
  const isAnswer = extra?.revision === scene.revision && findLayout(scene, extra) === layout;
  const answer = isAnswer ? variantOf(extra, traits.dither) : null;
  const find = (m: number): Histogram | undefined =>
    histogramOf(variant.tables, m) ?? histogramOf(answer, m);
  const kept = (): Histogram | undefined =>
    last?.variant === variant && !last.preset ? last.histogram : last && find(last.histogram.bins);
  const isGuess = Boolean(traits.guess);
  const histogram =
    histogramOf(preset?.table) ??
    find(bins) ??
    kept() ??
    (find(isGuess ? 1 : variant.best) as Histogram);
  return { scene, layout, variant, histogram, preset, view, isDithered, isGuess };
}

/** An accepted finding stays in view, and is no warning. */
export function findingsOf({ scene, view }: Picture): Finding[] {
  return scene.findings.map((each) => {
    if (!view.accepted?.some((it) => it === each.key || it === each.code)) return each;
    const [dithered, aligned] = [each.dithered, each.aligned].map((it) => it && `Accepted: ${it}`);
    return { ...each, suspect: false, message: `Accepted: ${each.message}`, dithered, aligned };
  });
}
