// The words that go with a picture.
import { range, sort } from "d3-array";
import type { Run } from "../explorer/histogram/brush";
import { artefactsOf } from "../explorer/histogram/comb";
import type { Tower } from "../payload/explorer";
import { percent, plural, span, whole } from "../shared/format";
import { shortNames } from "../shared/names";
import type { Groups, Picture } from "./state";

/** A screen reader names this many stretches, and then counts the rest. */
const MOST_SPOKEN = 3;
/** A name in a tooltip is cut to this many characters. */
const TIP_NAME = 25;

/** The runs of neighbouring bins in which some group stands out. */
export function differing({ standing, bins }: Pick<Groups, "standing" | "bins">): Run[] {
  const runs: Run[] = [];
  for (const k of range(bins).filter((k) => standing.some((each) => each[k]))) {
    const last = runs.at(-1);
    if (last?.[1] === k - 1) last[1] = k;
    else runs.push([k, k]);
  }
  return runs;
}

export function stateOf({ histogram, layout, preset, isDithered }: Picture): string {
  const count = plural(histogram.bins, "shared bin");
  const how = `${preset ? `, ${preset.key}` : ""}${isDithered ? ", dithered" : ""}`;
  if (layout.variable) return `${count} of variable width${how}`;
  if (!histogram.width) return `${count}${layout.log ? " on a log axis" : ""}${how}`;
  return `${count}, ${histogram.bins > 1 ? "each " : ""}${histogram.width} wide${how}`;
}

export function titleOf({ scene, layout, showsCounts, inRows }: Picture): string {
  const count = scene.is_weighted ? "Effective count" : "Count";
  const scale = inRows ? ", on one scale" : "";
  return `${showsCounts ? count : layout.density_label}${scale}`;
}

/** The groups share one mark for a tower, so this says what each has there. */
export function towerShares({ label, rows }: Tower, { histogram }: Picture): string {
  const shares = histogram.series.map(({ name, total }, i) => ({ name, share: rows[i] / total }));
  const sorted = sort(shares, ({ share }) => share);
  const [least, most] = [sorted[0], sorted[sorted.length - 1]].map(
    ({ name, share }) => `${percent(share)} for ${name}`,
  );
  return `${label}, and are drawn apart: ${shares.length > 2 ? `from ${least} to` : `${least} and`} ${most}.`;
}

/** For a screen reader. */
export function descriptionOf({ scene, histogram, isDithered }: Picture): string {
  const { edges, bins, series } = histogram;
  const runs = differing(histogram).map(([a, b]) => span(scene.axis, edges[a], edges[b + 1]));
  const more = runs.length - MOST_SPOKEN;
  const where = [...runs.slice(0, MOST_SPOKEN), ...(more > 0 ? [`${whole(more)} more`] : [])];
  return (
    `Histograms${scene.name ? ` of ${scene.name}` : ""}${isDithered ? ", dithered," : ""} with ` +
    `${plural(bins, "bin")} from ${span(scene.axis, edges[0], edges[bins])}, for ` +
    `${series.map(({ name }) => name).join(", ")}. ` +
    `${runs.length ? `They differ in ${where.join(", ")}. ` : ""}The arrow keys read each bin.`
  );
}

/** The tooltip of bin `k`, for the groups at `indices`. */
export function readout(picture: Picture, k: number, indices: number[]): string[] {
  const { scene, histogram, showsCounts } = picture;
  const { series, edges, standing } = histogram;
  const names = shortNames(
    series.map(({ name }) => name),
    TIP_NAME,
  );
  const line = (i: number): string => {
    const { counts, total } = series[i];
    const share = percent(counts[k] / total);
    const amount = scene.is_weighted ? `${share} of its weight` : `${share} (${whole(counts[k])})`;
    return `${names[i]}: ${amount}${[" ▼\u00a0fewer", "", " ▲\u00a0more"][standing[i][k] + 1]}`;
  };
  const artefacts = artefactsOf(histogram, showsCounts);
  return [
    span(scene.axis, edges[k], edges[k + 1]).replace(/(?<=:\d\d\S*) to /, "\nto "),
    ...indices.map(line),
    ...(artefacts && artefacts.dues[k] !== 1 ? [`artefact: ${artefacts.reason(k)}`] : []),
  ];
}

/** The line of Python that draws the same histograms. */
export function codeFor(picture: Picture): string {
  const { scene, variant, histogram, preset, showsCounts, view, inRows } = picture;
  const options = [showsCounts && "counts=True", view.rows && "rows=True"].filter(Boolean);
  return (
    `${scene.imports}${preset?.code ?? `${variant.code}, bins=${histogram.bins})`}.plot(${options.join(", ")})` +
    `${view.log && !inRows ? ".set_yscale('log')" : ""}`
  );
}
