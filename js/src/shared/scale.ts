import type { Scale } from "../payload/explorer";

/** A place on the data axis, as a share of the way from one end to the other, and back. */
export interface Along {
  share(value: number): number;
  value(share: number): number;
}

export function along({ type, constant }: Scale, lo: number, hi: number): Along {
  const [forth, back] = {
    linear: [Number, Number],
    log: [Math.log, Math.exp],
    symlog: [(x: number) => Math.asinh(x / constant), (t: number) => Math.sinh(t) * constant],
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
