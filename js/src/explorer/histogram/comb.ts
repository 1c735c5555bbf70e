// The part of a bar that it owes to holding more steps of the grid than its neighbours, or fewer.
import { mode } from "d3-array";
import { type Child, svg } from "../../shared/dom";
import { type Box, path, pixel, rectangle } from "../../shared/drawing/plot";
import { plural, whole } from "../../shared/format";
import type { Histogram } from "../unpack";
import type { ToPixel } from "./bars";
import type { KeyEntry } from "./marks";

/** A marked part is at least this many pixels tall. */
const LEAST_PART = 2;

export const holds = (steps: number, usual: number): string =>
  `holds ${plural(steps, "step")}, its neighbours ${whole(usual)}`;

export interface Marked {
  comb: NonNullable<Histogram["comb"]>;
  edges: number[];
  heights: number[];
  y: ToPixel;
  isThin: boolean;
}

export class CombMarks {
  /** Widgets share a page, and each may be in another theme. */
  private readonly id = `kw-hatch-${Math.random().toString(36).slice(2)}`;
  readonly defs = svg(
    "defs",
    {},
    svg(
      "pattern",
      { id: this.id, width: 5, height: 5, patternUnits: "userSpaceOnUse" },
      path("kw-hatch-ground", "M0,0h5v5h-5Z"),
      path("kw-hatch", "M-1,1l2,-2M0,5l5,-5M4,6l2,-2"),
    ),
  );

  /** The surplus of each bar that is too tall, and the outline of what each short one lacks. */
  draw({ comb: { steps, usual }, edges, heights, y, isThin }: Marked): Child[] {
    const parts = (isTall: boolean): string =>
      heights
        .map((height, k) => {
          if (!steps[k] || steps[k] > usual !== isTall) return "";
          const [own, due] = [y(height), y((height * usual) / steps[k])];
          const bottom = pixel(Math.max(own, due));
          const top = pixel(Math.min(own, due, bottom - LEAST_PART));
          const right = Math.max(edges[k + 1], edges[k] + 1);
          return `M${pixel(edges[k])},${bottom}V${top}H${pixel(right)}V${bottom}`;
        })
        .join("");
    return [true, false].map((isTall) => this.styled(path("", parts(isTall)), isTall, isThin));
  }

  entry({ steps, usual }: Marked["comb"], isThin: boolean): KeyEntry {
    const commonest = mode(steps.filter(Boolean));
    const text = holds(commonest, usual);
    return {
      texts: [`artefact: ${text}`, text, "artefact of rounding"],
      swatch: (room: Box) => this.styled(rectangle("", room), commonest > usual, isThin),
    };
  }

  /** Hatching would not show in a thin bar, which gets plain grey. */
  private styled(shape: SVGElement, isTall: boolean, isThin: boolean): SVGElement {
    const kinds = ["kw-artefact", !isTall && "kw-lacking", isThin && "kw-solid"];
    shape.setAttribute("class", kinds.filter(Boolean).join(" "));
    if (isTall && !isThin) shape.style.fill = `url(#${this.id})`;
    return shape;
  }
}
