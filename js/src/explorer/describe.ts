// From a picture to what each plot draws, and to the words that go with it.
import { max, min } from "d3-array";
import type { Histograms, Preset, Stretch, Tower } from "../payload/explorer";
import { odds, plural, span } from "../shared/format";
import type { HistogramFigure } from "./figure";
import { heightAxis } from "./histogram/heights";
import { flattens, withoutTowers } from "./histogram/towers";
import type { PosteriorFigure } from "./posterior";
import { ALIGNED, alignedIn, findingsOf, guessIn, type Picture } from "./state";
import { type Histogram, histogramOf } from "./unpack";

/** Bars of unequal width must be drawn as densities, or the wide ones would look full. */
export const showsCounts = ({ view, layout }: Picture): boolean =>
  Boolean(view.counts) && !layout.variable;

export const showsLevels = ({ scene, preset }: Picture): boolean =>
  preset?.key === ALIGNED && scene.levels.length > 0;

const backdrops = new WeakMap<Histograms, Histogram | undefined>();

/** The one histogram of some tables that stays while the slider moves, unpacked once. */
function backdrop(tables: Histograms, bins?: number): Histogram | undefined {
  if (!backdrops.has(tables)) backdrops.set(tables, histogramOf(tables, bins));
  return backdrops.get(tables);
}

/** The towers, if they flatten the other bars. That is judged on the best, so it holds for any M. */
export function towersIn({ scene, layout, variant, view, isGuess }: Picture): Tower[] {
  const towers = scene.towers.map((each) =>
    variant === layout.raw ? { ...each, reach: 0 } : each,
  );
  const best = towers.length > 0 && backdrop(variant.tables, variant.best);
  return best && !view.log && !isGuess && flattens(best, towers) ? towers : [];
}

export const isCut = ({ view, preset }: Picture): boolean => view.cut ?? preset?.key === ALIGNED;

export function histogramFigure(picture: Picture, stretch: Stretch | null): HistogramFigure {
  const { scene, layout, variant, histogram, preset, view, isDithered, isGuess } = picture;
  // One range for raw, dithered and aligned bins, so that a switch does not move the axis.
  const ranges = [
    layout.raw.tables,
    layout.dithered?.tables,
    layout.fine,
    alignedIn(layout)?.table,
    preset?.table,
  ];
  const counts = showsCounts(picture);
  const { edges, bins } = histogram;
  // Behind bars that are rid of heaps, the fine histogram would bring them back.
  const isCured = layout.fine.is_heaped && (isDithered || preset?.key === ALIGNED);
  const addsNothing = isCured || showsLevels(picture) || (preset && layout.fine.bins[0] < 2 * bins);
  const towers = isCut(picture) ? towersIn(picture) : [];
  const rest = (each?: Histogram): Histogram | undefined => each && withoutTowers(each, towers);
  return {
    histogram: withoutTowers(histogram, towers),
    whole: histogram,
    stretch,
    counts,
    axis: scene.axis,
    extent: [min(ranges, (each) => each?.lo) ?? 0, max(ranges, (each) => each?.hi) ?? 1],
    levels: scene.levels,
    title: counts ? `${scene.is_weighted ? "Effective count" : "Count"}` : layout.density_label,
    description:
      `Histogram${scene.name ? ` of ${scene.name}` : ""}${isDithered ? ", dithered," : ""} with ` +
      `${plural(bins, "bin")} from ${span(scene.axis, edges[0], edges[bins])}. ` +
      "The arrow keys read each bin. Enter selects one, and Shift with an arrow selects more.",
    logHeight: view.log,
    isWeighted: scene.is_weighted,
    // The best raw bins may have false spikes, whose height would flatten aligned or round bins.
    steady: preset ? undefined : rest(backdrop(variant.tables, variant.best)),
    fine: addsNothing ? undefined : rest(backdrop(layout.fine)),
    pdf: layout.pdf,
    pdfName: scene.pdf_name,
    peaks: view.peaks && !isGuess ? layout.peaks?.marks : undefined,
    averaged: view.averaged && !isGuess ? variant.averaged : null,
    findings: isGuess ? [] : findingsOf(picture),
    setAside: scene.set_aside,
    towers,
  };
}

/** `bins` is the M that is asked for. The curve knows its height even before its histogram comes. */
export function posteriorFigure(picture: Picture, bins: number): PosteriorFigure {
  const { scene, layout, variant, histogram, preset, view, isDithered } = picture;
  const isPlain = layout === scene;
  return {
    curve: variant,
    bins: preset ? null : bins,
    logPosterior: histogram.bins === bins ? histogram.logPosterior : undefined,
    verdict: showsLevels(picture) ? NO_CHOICE : preset && verdictOn(preset),
    ghost: isDithered && isPlain ? layout.raw : undefined,
    rules: view.rules ? variant.rules : undefined,
    gridBins: isPlain ? scene.grid_bins : null,
    inNats: view.breakdown,
    limit: isPlain ? scene.limit : null,
    guessed: guessIn(picture),
  };
}

/** What a round width costs. It may outscore the best, as when it is finer than the search went. */
export const costOf = ({ nats }: Preset, best?: string): string =>
  (nats ?? 0) > 0 ? `no worse${best ? ` than ${best}` : ""}` : odds(nats ?? 0, best);

const NO_CHOICE = [
  "Each level has its own bar, so this curve does not apply",
  "Not used for levels",
];

const verdictOn = (preset: Preset): string[] =>
  preset.nats === null
    ? ["Aligned bins are not on this curve"]
    : [`Width ${preset.table.width[0]} is ${costOf(preset, "the best")}`, costOf(preset)];

export function stateOf(picture: Picture): string {
  const { histogram, layout, preset, isDithered } = picture;
  const count = plural(histogram.bins, "bin");
  if (showsLevels(picture)) return `${plural(picture.scene.levels.length, "level")}, one bar each`;
  const how = preset?.key === ALIGNED ? ", aligned" : isDithered ? ", dithered" : "";
  if (layout.variable) return `${count} of variable width${how}`;
  if (!histogram.width) return `${count}${layout.log ? " on a log axis" : ""}${how}`;
  return `${count}, ${histogram.bins > 1 ? "each " : ""}${histogram.width} wide${how}`;
}

/** Matplotlib's way to cut a tower. */
function cutOf(picture: Picture): string {
  const figure = histogramFigure(picture, null);
  if (!figure.towers?.length) return "";
  const { top } = heightAxis(figure, { left: 0, right: 1, top: 0, bottom: 1 });
  return `.set_ylim(0, ${Number(top.toPrecision(2))})`;
}

/** The line of Python that draws the same histogram. */
export function codeFor(picture: Picture): string {
  const { scene, variant, histogram, preset, view } = picture;
  const options = [
    showsCounts(picture) && "counts=True",
    scene.pdf_code && `model=${scene.pdf_code}`,
  ];
  return (
    `${scene.imports}${preset?.code ?? `${variant.code}.histogram(${histogram.bins})`}` +
    `.plot(${options.filter(Boolean).join(", ")})${view.log ? ".set_yscale('log')" : cutOf(picture)}`
  );
}
