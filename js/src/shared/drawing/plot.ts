import { pairs } from "d3-array";
import { type ScaleLinear, scaleLinear, scaleUtc } from "d3-scale";
import type { AxisInfo } from "../../payload/parts";
import { type Child, fill, html, setAttributes, setText, svg } from "../dom";
import { separator } from "../format";
import { textWidth } from "./measure";

export interface Tick {
  at: number;
  text: string;
}

/** The area inside the axes, in pixels. */
export interface Box {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** About the width of a digit in a tick label. */
export const CHARACTER = 6.4;
/** A finger that has moved less than this many pixels may yet be tapping, or about to scroll. */
const TOUCH_SLOP = 8;
/** The least clear space between two tick labels, in pixels. */
const TICK_GAP = 10;
const MARGIN = { top: 18, right: 14, bottom: 38 };

/** A figure with a caption, a drawing that fills its width, and a tooltip. */
export class Plot {
  readonly title = html("span", { class: "kw-plot-title" });
  readonly aside = html("span", { class: "kw-plot-aside" });
  readonly image = svg("svg", { role: "img" });
  readonly element: HTMLElement;
  width = 420;
  private readonly tip = html("div", { class: "kw-tip", role: "status" });

  constructor(
    readonly height: number,
    redraw: () => void,
    private signal: AbortSignal,
  ) {
    const area = html("div", { class: "kw-plot-area" }, this.image, this.tip);
    const caption = html("div", { class: "kw-plot-caption" }, this.title, this.aside);
    this.element = html("div", { class: "kw-plot" }, caption, area);
    area.style.height = `${height}px`;
    const resized = new ResizeObserver(() => {
      if (!area.clientWidth || area.clientWidth === this.width) return;
      this.width = area.clientWidth;
      redraw();
    });
    resized.observe(area);
    signal.addEventListener("abort", () => resized.disconnect());
  }

  /** Sizes the drawing, and gives the area inside margins that leave `left` pixels for labels. */
  frame(left: number, right = MARGIN.right): Box {
    const { width, height } = this;
    setAttributes(this.image, { width, height, viewBox: `0 0 ${width} ${height}` });
    return { left, right: width - right, top: MARGIN.top, bottom: height - MARGIN.bottom };
  }

  describe(title: string, aside: string, label: string): void {
    setText(this.aside, aside);
    this.name(title, label);
  }

  /** `label` is for a screen reader. */
  name(title: string, label: string): void {
    setText(this.title, title);
    this.image.setAttribute("aria-label", label);
  }

  /** Shows `lines` beside the pixel column `x`, on the side that has more room. */
  showTip(x: number, lines: string[], top = 20): void {
    if (this.tip.textContent !== lines.join(""))
      fill(this.tip, ...lines.map((line) => html("div", {}, line)));
    this.tip.style.top = `${top}px`;
    const onLeft = x > this.width / 2;
    this.tip.style.left = onLeft ? "" : `${x + 14}px`;
    this.tip.style.right = onLeft ? `${this.width - x + 14}px` : "";
  }

  hideTip(): void {
    if (this.tip.firstChild) this.tip.replaceChildren();
  }

  /** Reports the pointer's place while it is over the drawing, and null when it leaves. */
  onHover(listener: (point: [number, number] | null) => void): void {
    const options = { signal: this.signal };
    for (const type of ["pointermove", "pointerdown"] as const) {
      this.image.addEventListener(type, (event) => listener(this.point(event)), options);
    }
    // A finger leaves as soon as it lifts, and the reader has not had time to read.
    const left = (event: PointerEvent): void => {
      if (event.pointerType !== "touch") listener(null);
    };
    this.image.addEventListener("pointerleave", left, options);
    this.image.addEventListener("pointercancel", () => listener(null), options);
    this.image.addEventListener("blur", () => listener(null), options);
  }

  /**
   * Reports the pointer's place on a press, and for as long as it is dragged. A finger may be
   * starting to scroll the page, so it counts only once it has tapped or moved sideways.
   */
  onDrag(listener: (point: [number, number]) => void): void {
    const { image, signal } = this;
    let undecided: PointerEvent | undefined;
    const pressed = (event: PointerEvent): void => {
      if (event.button !== 0) return;
      image.setPointerCapture(event.pointerId);
      undecided = event.pointerType === "mouse" ? undefined : event;
      if (!undecided) listener(this.point(event));
    };
    const moved = (event: PointerEvent): void => {
      if (!image.hasPointerCapture(event.pointerId)) return;
      if (undecided) {
        const across = Math.abs(event.clientX - undecided.clientX);
        const down = Math.abs(event.clientY - undecided.clientY);
        const isTap = event.type === "pointerup" && down < TOUCH_SLOP;
        if (!isTap && across < Math.max(TOUCH_SLOP, down)) return;
        undecided = undefined;
      }
      listener(this.point(event));
    };
    image.classList.add("kw-draggable");
    image.addEventListener("pointerdown", pressed, { signal });
    image.addEventListener("pointermove", moved, { signal });
    image.addEventListener("pointerup", (event) => undecided && moved(event), { signal });
  }

  /** Makes the drawing a tab stop, and reports arrow keys as steps right and up. */
  onArrow(listener: (right: number, up: number, event: KeyboardEvent) => void): void {
    const steps: Record<string, [number, number]> = {
      ArrowLeft: [-1, 0],
      ArrowRight: [1, 0],
      ArrowUp: [0, 1],
      ArrowDown: [0, -1],
    };
    const pressed = (event: KeyboardEvent): void => {
      if (!steps[event.key]) return;
      event.preventDefault();
      listener(...steps[event.key], event);
    };
    this.image.setAttribute("tabindex", "0");
    this.image.addEventListener("keydown", pressed, { signal: this.signal });
  }

  private point(event: PointerEvent): [number, number] {
    const { left, top, width } = this.image.getBoundingClientRect();
    const zoom = width ? this.width / width : 1;
    return [(event.clientX - left) * zoom, (event.clientY - top) * zoom];
  }
}

/** Round ticks for a data axis, as many as have room for their labels. */
export function dataTicks(
  axis: AxisInfo,
  scale: ScaleLinear<number, number>,
  upright = false,
): Tick[] {
  const [from, to] = scale.range();
  const length = Math.abs(to - from);
  const source = axis.is_date
    ? scaleUtc().domain(scale.domain())
    : scaleLinear().domain(scale.domain());
  const specifier = axis.is_date ? undefined : `${separator(scale.domain())}f`;
  for (let count = Math.max(2, Math.round(length / (upright ? 45 : 65))); ; count--) {
    const label = source.tickFormat(count, specifier) as (value: number | Date) => string;
    const ticks = source.ticks(count).map((value) => ({ at: scale(+value), text: label(value) }));
    if (upright || haveRoom(ticks, to)) return ticks;
    if (count <= 1) return ticks.slice(0, 1);
  }
}

/** Where a tick's label is centred. One at the `right` end moves left, to stay in the drawing. */
const centreOf = ({ at, text }: Tick, right: number): number =>
  Math.min(at, right + MARGIN.right - textWidth(text) / 2);

/** Whether the labels of a bottom axis that ends at `right` keep clear of each other. */
export const haveRoom = (ticks: Tick[], right: number): boolean =>
  pairs(ticks).every(
    ([a, b]) =>
      centreOf(b, right) - centreOf(a, right) >=
      (textWidth(a.text) + textWidth(b.text)) / 2 + TICK_GAP,
  );

export const widest = (ticks: Tick[]): number =>
  CHARACTER * Math.max(0, ...ticks.map(({ text }) => text.length));

/** `text`, cut short to fit. */
export function fitted(text: string, pixels: number): string {
  const most = Math.floor(pixels / CHARACTER);
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

export function label(
  x: number,
  y: number,
  text: string,
  anchor: string,
  kind = "kw-label",
): SVGElement {
  return svg("text", { class: kind, x: pixel(x), y: pixel(y), "text-anchor": anchor }, text);
}

export const path = (kind: string, d: string): SVGElement => svg("path", { class: kind, d });

/** A coordinate in a path. Finer than this cannot be seen, and far outside need not be exact. */
export const pixel = (value: number): number =>
  Math.round(Math.max(-1e4, Math.min(1e4, value)) * 10) / 10;

export function rectangle(kind: string, { left, right, top, bottom }: Box): SVGElement {
  return path(
    kind,
    `M${pixel(left)},${pixel(top)}H${pixel(right)}V${pixel(bottom)}H${pixel(left)}Z`,
  );
}

export function bottomAxis(box: Box, ticks: Tick[], title: string): SVGElement {
  const marks = ticks.map(({ at }) => `M${pixel(at)},${box.bottom}v4`).join("");
  return svg(
    "g",
    {},
    path("kw-axis", `M${box.left},${box.bottom}H${box.right}${marks}`),
    ...ticks.map((tick) => label(centreOf(tick, box.right), box.bottom + 16, tick.text, "middle")),
    label(
      (box.left + box.right) / 2,
      box.bottom + 33,
      fitted(title, box.right - box.left),
      "middle",
    ),
  );
}

/** Labels with faint rules across the plot, or with short marks where rules would be hidden. */
export function leftAxis(box: Box, ticks: Tick[], rules = true): SVGElement {
  const lines = ticks.map(
    ({ at }) => `M${box.left},${pixel(at)}${rules ? `H${box.right}` : "h-4"}`,
  );
  return svg(
    "g",
    {},
    path(rules ? "kw-rule" : "kw-axis", lines.join("")),
    ...ticks.map(({ at, text }) => label(box.left - 7, at + 3.5, text, "end")),
  );
}

/** Children that are cut off at the box, in the coordinates of the whole drawing. */
export function clipped({ left, right, top, bottom }: Box, ...children: Child[]): SVGElement {
  const [width, height] = [Math.max(right - left, 1), bottom - top];
  const viewBox = `${left} ${top} ${width} ${height}`;
  return svg(
    "svg",
    { x: left, y: top, width, height, viewBox, "aria-hidden": "true" },
    ...children,
  );
}

export function leftTitle(box: Box, title: string): SVGElement {
  const text = label(0, 0, fitted(title, box.bottom - box.top), "middle");
  text.setAttribute("transform", `translate(10,${(box.top + box.bottom) / 2}) rotate(-90)`);
  return text;
}
