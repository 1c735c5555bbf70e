// The shape that the user gets when the one that they ask for is not to be had, and why.
import type { Scene2D, Variant2D } from "../payload/plane";
import { nearestHeld } from "../shared/model/held";
import { sameShape, shapeName } from "./state";

export interface Wish {
  wanted: number[];
  current: number[];
  /** Whose slider it comes from, if from one. The other axis then stays as it is. */
  axis?: number;
  isStep?: boolean;
}

export interface Granted {
  bins: number[];
  /** Empty if the wish was met. */
  reason: string;
}

/** `held` is the variant of a widget with no kernel, which can show only the shapes that it has. */
export function grant(scene: Scene2D, held: Variant2D | null, wish: Wish): Granted {
  const { wanted, current, axis, isStep = false } = wish;
  const near = (choices: number[], i: number): number =>
    choices.length && (axis ?? i) === i
      ? nearestHeld(choices, wanted[i], current[i], isStep)
      : wanted[i];
  const aligned = scene.aligned_bins.map(near);
  const shapes = held?.shapes.map(({ bins }) => bins) ?? [aligned];
  const inLine = axis === undefined ? [] : shapes.filter((it) => it[1 - axis] === wanted[1 - axis]);
  const bins =
    axis === undefined || !inLine.length
      ? nearestShape(shapes, aligned)
      : wanted.with(
          axis,
          near(
            inLine.map((each) => each[axis]),
            axis,
          ),
        );
  if (sameShape(bins, wanted)) return { bins, reason: "" };
  const uneven = scene.names.filter((_, i) => aligned[i] !== wanted[i]).join(" and ");
  const why = sameShape(bins, aligned)
    ? `the bins of ${uneven} hold whole steps`
    : "without Python, only the shapes near the best are at hand";
  return { bins, reason: `Showing ${shapeName(bins)}, not ${shapeName(wanted)}: ${why}.` };
}

function nearestShape(shapes: number[][], wanted: number[]): number[] {
  const distance = ([x, y]: number[]): number => Math.hypot(x - wanted[0], y - wanted[1]);
  return shapes.reduce((best, each) => (distance(each) < distance(best) ? each : best));
}
