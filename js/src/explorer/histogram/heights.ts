// The height axis of a histogram, and what stands on it.
import { max, min } from "d3-array";
import { format } from "d3-format";
import { scaleLinear, scaleLog } from "d3-scale";
import type { Box, Tick } from "../../shared/drawing/plot";
import { brief, powerOfTen } from "../../shared/format";
import { floats } from "../../shared/model/buffers";
import type { HistogramFigure } from "../figure";
import type { Histogram } from "../unpack";
import type { ToPixel } from "./bars";

/** Room above the tallest error bar of the steady histogram. */
const HEADROOM = 1.08;
/** With a tower, whose break and label must stand clear of the bars. */
const TOWER_HEADROOM = 1.15;

/** The margin has room for this many characters. */
const LONGEST_TICK = 7;

/** One series, in the units of the height axis. */
export interface Levels {
  heights: number[];
  lows: number[];
  highs: number[];
}

export interface HeightAxis {
  series: Levels[];
  y: ToPixel;
  /** For a density, which is drawn as the count that a bin of mean width would hold. */
  density: ToPixel;
  ticks: Tick[];
  top: number;
}

export const fineDensity = ({ series: [{ counts, total }], widths }: Histogram): number[] =>
  widths.map((width, k) => counts[k] / total / width);

type Figure = Omit<HistogramFigure, "axis" | "extent" | "title" | "description">;

export function heightAxis(figure: Figure, box: Box): HeightAxis {
  const { histogram, counts: isCount, logHeight, steady, fine, pdf } = figure;
  const series = histogram.series.map(({ counts, density, std, interval }) => {
    const ends = density.map((mean, k) => {
      // On a log height, the error bar of an empty bin would look like a bar of one value.
      if (logHeight && !counts[k]) return [0, 0];
      return isCount ? interval(k) : [mean - std[k], mean + std[k]];
    });
    return {
      heights: isCount ? Array.from(counts) : density,
      lows: ends.map(([low]) => Math.max(low, 0)),
      highs: ends.map(([, high]) => high),
    };
  });
  const length = histogram.widths.reduce((sum, each) => sum + each);
  const factor = isCount ? (histogram.series[0].total * length) / histogram.bins : 1;
  const tallest = ({ density, std }: Histogram["series"][0]): number | undefined =>
    max(density, (mean, k) => mean + std[k]);
  const usual = (max((steady ?? histogram).series, tallest) ?? 0) * factor * HEADROOM;
  const top =
    (figure.towers?.length ? TOWER_HEADROOM : 1) *
    Math.max(
      max(series, ({ heights, highs }) => max([...heights, ...highs])) ?? 0,
      isCount ? 0 : usual,
      // A true density may be infinite at a point, and must not flatten the bars.
      pdf ? Math.min((max(floats(pdf.density)) ?? 0) * factor, 2 * usual) : 0,
      fine ? Math.min((max(fineDensity(fine)) ?? 0) * factor, 1.25 * usual) : 0,
    );
  const least = min(series, ({ heights }) => min(heights.filter((each) => each > 0))) ?? top;
  const wanted = { least, top, box, isCount };
  const { y, ticks } = logHeight ? logarithmic(wanted) : linear(wanted);
  return { series, y, ticks, top, density: (value) => y(value * factor) };
}

interface Wanted {
  least: number;
  top: number;
  box: Box;
  isCount?: boolean;
}

function linear({ top, box, isCount }: Wanted): Pick<HeightAxis, "y" | "ticks"> {
  const y = scaleLinear([0, top], [box.bottom, box.top]).nice(8);
  const values = y.ticks(5).filter((value) => !isCount || Number.isInteger(value));
  const plain = y.tickFormat(5);
  const text = top >= 1e5 ? format("~s") : plain(top).length > LONGEST_TICK ? format("~e") : plain;
  return { y, ticks: values.map((value) => ({ at: y(value), text: value ? text(value) : "0" })) };
}

function logarithmic({ least, top, box, isCount }: Wanted): Pick<HeightAxis, "y" | "ticks"> {
  const floor = Math.floor(Math.log10(least / 1.5));
  const ceiling = Math.max(Math.ceil(Math.log10(top)), floor + 1);
  const lowest = isCount && least >= 1 ? Math.max(10 ** floor, 0.5) : 10 ** floor;
  const scale = scaleLog([lowest, 10 ** ceiling], [box.bottom, box.top]);
  const stride = Math.ceil((ceiling - floor) / 6);
  const ticks: Tick[] = [];
  for (let power = ceiling; 10 ** power >= lowest * 0.99; power -= stride) {
    ticks.push({
      at: scale(10 ** power),
      text: Math.abs(power) > 3 ? powerOfTen(power) : brief(10 ** power),
    });
  }
  return { y: (value) => (value > 0 ? Math.min(scale(value), box.bottom) : box.bottom), ticks };
}
