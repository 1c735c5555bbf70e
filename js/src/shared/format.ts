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

/** A bin's edges, with enough digits to tell them apart. */
export function span(axis: AxisInfo, from: number, to: number): string {
  const width = to - from;
  if (axis.is_date) {
    const time =
      width > 4e8 ? "" : width > 3e5 ? " %H:%M" : width > 5e3 ? " %H:%M:%S" : " %H:%M:%S.%L";
    return [from, to].map((edge) => utcFormat(`%Y-%m-%d${time}`)(new Date(edge))).join(" to ");
  }
  const decimals = Math.min(20, Math.max(0, Math.ceil(1.5 - Math.log10(width))));
  const ends = [from, to];
  const text = format(`${separator(ends)}.${ends.every(Number.isInteger) ? 0 : decimals}f`);
  return ends.map(text).join(" to ");
}
