// How deep a colour each cell of the heat map gets, and the key that says so.
import { max } from "d3-array";
import { format } from "d3-format";
import { scaleLinear } from "d3-scale";
import type { Histogram2D } from "../payload/plane";
import type { Tick } from "../shared/drawing/plot";
import { powerOfTen, whole } from "../shared/format";
import { floats, wholes } from "../shared/model/buffers";

/** A cell that holds anything is at least this deep in colour. */
const FAINTEST = 0.1;
/** Up to this count, powers of ten alone would leave the key with too few labels. */
const FEW_DECADES = 1000;
/** From here a count in full is wider than the key's margin. */
const WIDE_COUNT = 1e6;

export interface Colours {
  /** The depth of each level, from 0 to 1. */
  shades: number[];
  /** Each tick's `at` is a depth. */
  ticks: Tick[];
  title: string;
  aside: string;
}

export function linearColours(cells: Histogram2D): Colours {
  const [counts, density] = [wholes(cells.counts), floats(cells.density)];
  const tallest = max(density) ?? 1;
  const depth = scaleLinear([0, tallest], [0, 1]);
  const text = tallest < 1e-3 || tallest >= 1e5 ? format("~e") : depth.tickFormat(4);
  return {
    shades: Array.from(density, (height, level) =>
      Math.max(depth(height), counts[level] ? FAINTEST : 0),
    ),
    ticks: depth.ticks(4).map((value) => ({ at: depth(value), text: value ? text(value) : "0" })),
    title: "Density",
    aside: "",
  };
}

/** The key is in counts, which start at a round 1. Empty cells stay blank. */
export function logColours(cells: Histogram2D): Colours {
  const counts = wholes(cells.counts);
  const most = Math.max(max(counts) ?? 0, 2);
  const depth = (count: number): number =>
    count ? FAINTEST + ((1 - FAINTEST) * Math.log(count)) / Math.log(most) : 0;
  const marks = [0];
  for (let power = 1; power <= most; power *= 10) {
    marks.push(power, ...(most < FEW_DECADES && 3 * power <= most ? [3 * power] : []));
  }
  return {
    shades: Array.from(counts, depth),
    ticks: marks.map((count) => ({
      at: depth(count),
      text: count < WIDE_COUNT ? whole(count) : powerOfTen(Math.round(Math.log10(count))),
    })),
    title: "Points in each cell",
    aside: "log colour scale",
  };
}
