import { format } from "d3-format";
import { utcFormat } from "d3-time-format";
import type { AxisInfo } from "../payload/parts";

export const whole = format(",d");
export const tenths = format(",.1f");

export const plural = (count: number, noun: string): string =>
  `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Two significant digits, and never a misleading 100%, as in Python's messages. */
export function percent(share: number): string {
  if (share >= 0.995 && share < 1 - 1e-6) return "over 99%";
  return share > 0 && share < 1e-4 ? "under 0.01%" : `${format(".2~r")(100 * share)}%`;
}

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export function powerOfTen(exponent: number): string {
  const digits = [...String(Math.abs(exponent))].map((digit) => SUPERSCRIPTS[Number(digit)]);
  return `10${exponent < 0 ? "⁻" : ""}${digits.join("")}`;
}

/** Three significant digits, with an exponent only for extreme sizes. */
export function brief(value: number): string {
  const size = Math.abs(value);
  return format(size !== 0 && (size < 1e-4 || size >= 1e7) ? ".2~e" : ",.3~r")(value);
}

/** A ratio of probabilities, given as its natural logarithm. It may be far beyond any float. */
export function ratio(nats: number): string {
  const exponent = Math.abs(nats) / Math.LN10;
  return exponent < 4 ? format(",.2~r")(10 ** exponent) : powerOfTen(Math.round(exponent));
}

/** How probable a choice is beside the best, given the difference of their log posteriors. */
export function odds(nats: number, best?: string): string {
  if (ratio(nats) === "1") return `about as probable${best ? ` as ${best}` : ""}`;
  return `${ratio(nats)} times ${nats < 0 ? "less" : "more"} probable${best ? ` than ${best}` : ""}`;
}

/** The thousands separator for data values that are read together. Four digits may be a year. */
export const separator = (values: number[]): string =>
  values.every((value) => Math.abs(value) < 1e4) ? "" : ",";

/** An edge may miss a round number by this share of the last digit shown, for float error. */
const EDGE_SLACK = 1e-3;
const [DAY_MS, MINUTE_MS, SECOND_MS] = [86_400_000, 60_000, 1000];

/** In whole `unit`s: the lower end of an interval rounds down, and the upper end up. */
const outward = (edge: number, unit: number, isUpper: boolean, slack = EDGE_SLACK): number =>
  unit * (isUpper ? Math.ceil(edge / unit - slack) : Math.floor(edge / unit + slack)) || 0;

/** A bin's edges, with enough digits to tell them apart. What is printed holds all of the bin. */
export function span(axis: AxisInfo, from: number, to: number): string {
  const [width, ends] = [to - from, [from, to]];
  if (axis.is_date) {
    const [unit, time] =
      width > 4e8
        ? [DAY_MS, ""]
        : width > 3e5
          ? [MINUTE_MS, " %H:%M"]
          : width > 5e3
            ? [SECOND_MS, " %H:%M:%S"]
            : [1, " %H:%M:%S.%L"];
    const text = utcFormat(`%Y-%m-%d${time}`);
    return ends.map((edge, i) => text(new Date(outward(edge, unit, i > 0)))).join(" to ");
  }
  const needed = (edge: number): number => {
    const size = Math.abs(edge);
    // On a log axis one end can be far smaller than the width, and still keeps three digits.
    const isSmall = from * to > 0 && size < width && size > 1e-6 * width;
    const own = isSmall ? 2 - Math.floor(Math.log10(size)) : 0;
    return Math.min(20, Math.max(0, own, Math.ceil(1.5 - Math.log10(width))));
  };
  return ends
    .map((edge, i) => {
      const decimals = ends.every(Number.isInteger) ? 0 : needed(edge);
      return format(`${separator(ends)}.${decimals}f`)(outward(edge, 10 ** -decimals, i > 0));
    })
    .join(" to ");
}
