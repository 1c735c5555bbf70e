// Columns and rows that stand out only for the number of rounding steps that they hold.
import type { Histogram2D } from "../payload/plane";
import { type Child, svg } from "../shared/dom";
import { textWidth } from "../shared/drawing/labels";
import { type Box, label, rectangle } from "../shared/drawing/plot";
import { plural, whole } from "../shared/format";

/** The thickness of a mark, in pixels as the next three are. */
const THICKNESS = 4;
/** Between a mark and the cells. */
const GAP = 2;
/** The length of the key's sample of a mark. */
const SWATCH = 14;
/** The height that the key takes over the plot. */
export const KEY_LINE = 12;
const KEY = "artefact of rounding";

export const hasStripes = ({ stripes }: Histogram2D): boolean =>
  stripes.some(({ bins }) => bins.length);

/** A mark over each false column and beside each false row, under their key. */
export function stripeMarks(
  cells: Histogram2D,
  box: Box,
  boxOf: (column: number, row: number) => Box,
): Child {
  if (!hasStripes(cells)) return null;
  const [columns, rows] = cells.stripes.map(({ bins }) => bins);
  const over = { top: box.top - GAP - THICKNESS, bottom: box.top - GAP };
  const beside = { left: box.right + GAP, right: box.right + GAP + THICKNESS };
  const [left, line] = [Math.min(box.left, box.right - textWidth(KEY)), over.top - 9];
  const marks = [
    ...columns.map((k) => ({ ...boxOf(k, 0), ...over })),
    ...rows.map((k) => ({ ...boxOf(0, k), ...beside })),
  ];
  return svg(
    "g",
    {},
    svg("g", { class: "kw-stripes" }, ...marks.map((each) => rectangle("kw-stripe", each))),
    rectangle("kw-stripe", { left, right: left + SWATCH, top: line - 6, bottom: line - 2 }),
    label(left + SWATCH + 5, line, KEY, "start"),
  );
}

/** For the tooltip of a cell. */
export const stripeLines = ({ stripes }: Histogram2D, cell: number[]): string[] =>
  stripes.flatMap(({ bins, steps, usual }, axis) => {
    const at = bins.indexOf(cell[axis]);
    if (at < 0) return [];
    const holds = `holds ${plural(steps[at], "step")}, its neighbours ${whole(usual)}`;
    return [`artefact: its ${["column", "row"][axis]} ${holds}`];
  });
