import { range, ticks } from "d3-array";
import { format } from "d3-format";
import { scaleLinear } from "d3-scale";
import type { Scale } from "../../payload/explorer";
import type { AxisInfo } from "../../payload/parts";
import { powerOfTen, separator } from "../format";
import { type Box, dataTicks, haveRoom, type Tick } from "./plot";

/** A place on the data axis, as a share of the way from one end to the other, and back. */
export interface Along {
  share(value: number): number;
  value(share: number): number;
}

export function along({ type, zero, constant }: Scale, lo: number, hi: number): Along {
  const [forth, back] = {
    linear: [Number, Number],
    log: [(x: number) => Math.log(Math.max(x - zero, 0)), (t: number) => Math.exp(t) + zero],
    symlog: [
      (x: number) => Math.asinh((x - zero) / constant),
      (t: number) => Math.sinh(t) * constant + zero,
    ],
  }[type] as ((each: number) => number)[];
  const [from, length] = [forth(lo), forth(hi) - forth(lo)];
  return {
    share: (value) => (forth(value) - from) / length,
    value: (share) => (share === 0 ? lo : share === 1 ? hi : back(from + length * share)),
  };
}

/** The ends of `count` equal parts of the way. */
export const evenShares = (count: number): number[] =>
  Array.from({ length: count + 1 }, (_, k) => k / count);

/** A data axis laid across a box. */
export interface Across {
  x(value: number): number;
  ticks: Tick[];
}

export interface AxisOptions {
  axis: AxisInfo;
  scale: Scale;
  extent: [number, number];
  /** Values to label in place of round ones, if there is room for all. */
  levels?: number[];
}

/** Which multiples of which powers of ten to label, densest first. */
const DECADES: [number[], number][] = [
  [[1, 2, 5], 1],
  [[1, 3], 1],
  ...[1, 2, 3, 5, 10, 20, 50, 100].map((stride): [number[], number] => [[1], stride]),
];

export function across(box: Box, { axis, scale, extent, levels = [] }: AxisOptions): Across {
  const { share } = along(scale, ...extent);
  const x = (value: number): number => box.left + share(value) * (box.right - box.left);
  const labelled = (values: number[], text: (value: number) => string): Tick[] =>
    values
      .filter((value) => value >= extent[0] && value <= extent[1])
      .sort((a, b) => a - b)
      .map((value) => ({ at: x(value), text: text(value) }));
  const fits = (all: Tick[]): boolean => haveRoom(all, box.right);
  const named = labelled([...levels], format(`${separator(levels)}~r`));
  if (named.length && fits(named)) return { x, ticks: named };
  if (scale.type === "linear") {
    return { x, ticks: dataTicks(axis, scaleLinear(extent, [box.left, box.right])) };
  }
  const choices = [
    ...DECADES.map((each) => labelled(decades(scale, extent, ...each), logLabel)),
    // Less than a decade has too few of those.
    ...[6, 4, 2].map((count) => labelled(ticks(...extent, count), format(",.10~r"))),
  ].filter(fits);
  return {
    x,
    ticks: choices.find((each) => each.length > 2) ?? choices.find((each) => each.length > 1) ?? [],
  };
}

function decades(scale: Scale, [lo, hi]: number[], leads: number[], stride: number): number[] {
  if (scale.zero) return [];
  const least = scale.type === "log" ? lo : scale.constant;
  const [first, last] = [least, Math.max(hi, -lo)].map((size) => Math.floor(Math.log10(size)));
  const sizes = range(first, last + 1)
    .filter((power) => power % stride === 0)
    .flatMap((power) => leads.map((lead) => Number(`${lead}e${power}`)))
    .filter((size) => size >= least * 0.999);
  return scale.type === "log" ? sizes : [0, ...sizes, ...sizes.map((size) => -size)];
}

function logLabel(value: number): string {
  const size = Math.abs(value);
  if (!size || (size >= 1e-3 && size < 1e6)) return format(",~f")(value);
  const [lead, power] = size.toExponential(0).split("e");
  return `${value < 0 ? "−" : ""}${lead === "1" ? "" : `${lead}×`}${powerOfTen(Number(power))}`;
}
