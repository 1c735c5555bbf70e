import { bisectRight } from "d3-array";
import type { Plot } from "../../shared/drawing/plot";

/** The first and the last of a run of bins. */
export type Run = [number, number];

export interface BrushOptions {
  plot: Plot;
  signal: AbortSignal;
  /** The pixel column of each edge, as now drawn. */
  edges(): number[];
  /** The pixel column to read out, or null for none. */
  read(column: number | null): void;
  /** The run under a drag that has not ended, or null once it has. */
  preview(run: Run | null): void;
  /** Null clears the selection. Without this, bins can be read and not selected. */
  select?(run: Run | null): void;
}

/** The bin under a pixel column. Past either end, that is the end bin. */
export const binAt = (edges: number[], column: number): number =>
  Math.min(Math.max(bisectRight(edges, column) - 1, 0), edges.length - 2);

/** Reads and selects bins by mouse, touch and keyboard. */
export function brush({ plot, signal, edges, read, preview, select }: BrushOptions): void {
  // Both are pixel columns, since the bin under one changes as the number of bins does.
  let cursor: number | null = null;
  let anchor: number | null = null;
  let isDragging = false;
  const run = (): Run => {
    const ends = [anchor ?? cursor ?? 0, cursor ?? 0].map((column) => binAt(edges(), column));
    return [Math.min(...ends), Math.max(...ends)];
  };
  const on = <K extends keyof SVGElementEventMap>(
    type: K,
    listener: (event: SVGElementEventMap[K]) => void,
  ): void => plot.image.addEventListener(type, listener, { signal });

  plot.onHover((point) => {
    if (isDragging && !point) return;
    cursor = point?.[0] ?? null;
    if (isDragging) preview(run());
    read(isDragging && run()[0] !== run()[1] ? null : cursor);
  });
  plot.onArrow((right, _, { shiftKey }) => {
    const all = edges();
    const middle = (k: number): number => (all[k] + all[k + 1]) / 2;
    const from = cursor === null ? 0 : binAt(all, cursor);
    anchor = shiftKey ? (anchor ?? middle(from)) : null;
    cursor = middle(cursor === null ? 0 : Math.min(Math.max(from + right, 0), all.length - 2));
    read(cursor);
    if (shiftKey) select?.(run());
  });
  if (!select) return;

  plot.image.classList.add("kw-draggable");
  on("pointerdown", (event) => {
    if (event.button !== 0) return;
    plot.image.setPointerCapture(event.pointerId);
    [anchor, isDragging] = [cursor, true];
  });
  // A browser cancels a touch once it turns out to be a scroll.
  for (const type of ["pointerup", "pointercancel"] as const) {
    on(type, () => {
      if (!isDragging) return;
      isDragging = false;
      if (type === "pointerup") select(run());
      preview(null);
    });
  }
  on("keydown", (event) => {
    if (event.key === "Escape") select(null);
    if (event.shiftKey || !["Enter", " "].includes(event.key)) return;
    event.preventDefault();
    cursor ??= edges()[0];
    anchor = cursor;
    select(run());
  });
}
