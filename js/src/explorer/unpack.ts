// The one place where a payload's rules become edges and heights.
import { scaleLinear } from "d3-scale";
import type { Histograms, Scale, Trace } from "../payload/explorer";
import type { Counts } from "../payload/parts";
import { along, evenShares } from "../shared/drawing/scale";
import { floats, positives, type Whole, wholes } from "../shared/model/buffers";

export interface Heights {
  name: string;
  total: number;
  counts: Whole;
  density: number[];
  std: number[];
  /** The ends of the Poisson interval of bin k's count. */
  interval(k: number): [number, number];
}

export interface Histogram {
  scale: Scale;
  bins: number;
  edges: number[];
  /** Along the drawn axis, in the unit that densities are given per. */
  widths: number[];
  /** In words, where all bins have the same. */
  width?: string;
  logPosterior: number;
  gain: number;
  series: Heights[];
  /** If any bar is an artefact: the grid points in each such bar, and in most others. */
  comb?: { steps: Whole; usual: number };
  /** For other bins than the paper's: the height that each artefact is due, in percent, or zero. */
  dues?: { counts?: Whole; density?: Whole; isHeaped?: boolean };
}

export function histogramOf(
  packed: Histograms | null | undefined,
  bins = packed?.bins[0] ?? 0,
): Histogram | undefined {
  const index = packed?.bins.indexOf(bins) ?? -1;
  if (!packed || index < 0) return undefined;
  const start = packed.bins.slice(0, index).reduce((sum, each) => sum + each, 0);
  const end = start + bins;
  const shares = packed.edges
    ? [...floats(packed.edges).subarray(start, end), 1]
    : evenShares(bins);
  const widths = shares.slice(1).map((right, k) => (right - shares[k]) * packed.length);
  const spread = (mass: number, k: number): number => (widths[k] ? mass / widths[k] : 0);
  const steps = packed.comb && wholes(packed.comb.steps).subarray(start, end);
  const marked = (all: Counts | null): Whole | undefined => {
    const own = all ? wholes(all).subarray(start, end) : undefined;
    return own?.some(Boolean) ? own : undefined;
  };
  const { count_errors: errors } = packed;
  const [below, above] = [errors.below, errors.above].map((each) =>
    scaleLinear(floats(errors.counts), floats(each)),
  );
  return {
    dues: {
      counts: marked(packed.count_dues),
      density: marked(packed.density_dues),
      isHeaped: packed.is_heaped,
    },
    comb: steps?.some(Boolean) ? { steps, usual: packed.comb?.usual[index] ?? 0 } : undefined,
    scale: packed.scale,
    bins,
    edges: shares.map(along(packed.scale, packed.lo, packed.hi).value),
    widths,
    width: packed.width[index],
    logPosterior: packed.log_posterior[index],
    gain: packed.gain[index],
    series: packed.series.map(({ name, total, counts, share, std, weight }) => ({
      name,
      total,
      counts: wholes(counts).subarray(start, end),
      density: positives(share, start, end).map(spread),
      std: positives(std, start, end).map(spread),
      interval: (k) => {
        const [unit] = weight ? positives(weight, start + k, start + k + 1) : [1];
        const count = wholes(counts)[start + k];
        return [count - unit * below(count / unit), count + unit * above(count / unit)];
      },
    })),
  };
}

/** Where each point of a trace lies on the data axis. */
export const placesOf = ({ lo, hi, density }: Trace, scale: Scale): number[] =>
  evenShares(floats(density).length - 1).map(along(scale, lo, hi).value);
