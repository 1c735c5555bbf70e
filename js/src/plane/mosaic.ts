// A grid of cells in shades of the accent colour, and its colour bar.
import { svg } from "../shared/dom";
import { type Box, label, path, pixel, type Tick } from "../shared/drawing/plot";

/** More steps than the eye tells apart. Cells of one shade share a path, which keeps it quick. */
const SHADES = 48;
/** The margin that a colour bar and its labels take on the right of a plot. */
export const BAR_MARGIN = 70;

/** `shade` gives each cell's depth from 0 to 1. Rows count from the bottom of the box. */
export function mosaic(
  box: Box,
  [columns, rows]: number[],
  shade: (column: number, row: number) => number,
): SVGElement {
  const [width, height] = [(box.right - box.left) / columns, (box.bottom - box.top) / rows];
  const paths: string[] = new Array(SHADES + 1).fill("");
  const level = (column: number, row: number): number =>
    Math.ceil(Math.min(shade(column, row), 1) * SHADES);
  for (let column = 0; column < columns; column++) {
    const [left, right] = [column, column + 1].map((i) => pixel(box.left + i * width));
    for (let row = 0; row < rows; ) {
      const [start, depth] = [row, level(column, row)];
      do row++;
      while (row < rows && level(column, row) === depth);
      if (depth > 0) {
        paths[depth] +=
          `M${left},${pixel(box.bottom - start * height)}H${right}V${pixel(box.bottom - row * height)}H${left}Z`;
      }
    }
  }
  return svg(
    "g",
    { "shape-rendering": "crispEdges" },
    ...paths.map(
      (d, depth) => d && svg("path", { class: "kw-shade", d, "fill-opacity": depth / SHADES }),
    ),
  );
}

/** Each tick's `at` is a depth from 0 to 1. */
export function colourBar(box: Box, ticks: Tick[]): SVGElement {
  const bar = { ...box, left: box.right + 10, right: box.right + 20 };
  const y = (depth: number): number => pixel(box.bottom - depth * (box.bottom - box.top));
  return svg(
    "g",
    {},
    mosaic(bar, [1, SHADES], (_, row) => (row + 0.5) / SHADES),
    path("kw-axis", ticks.map(({ at }) => `M${bar.right},${y(at)}h3`).join("")),
    ...ticks.map(({ at, text }) => label(bar.right + 5, y(at) + 3.5, text, "start")),
  );
}
