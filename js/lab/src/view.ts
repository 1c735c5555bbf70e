import { html } from "../../src/shared/dom";
import type { WorkerModel } from "./model";

interface FrontEnd {
  render(context: { model: WorkerModel; el: HTMLElement }): () => void;
}

// A browser never unloads a module, so each text is loaded once.
const loaded = new Map<string, Promise<FrontEnd>>();

/** The front end that the widget brought with it, as anywidget would load it. */
export function frontEndOf(model: WorkerModel): Promise<FrontEnd> {
  const code = model.get("_esm") as string;
  const frontEnd = loaded.get(code) ?? load(code);
  loaded.set(code, frontEnd);
  return frontEnd;
}

async function load(code: string): Promise<FrontEnd> {
  const address = URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
  try {
    return (await import(/* webpackIgnore: true */ address)).default;
  } finally {
    URL.revokeObjectURL(address);
  }
}

/** Draws the widget in `place`, and gives the function that removes it. */
export function draw(frontEnd: FrontEnd, model: WorkerModel, place: HTMLElement): () => void {
  const el = html("div");
  place.replaceChildren(html("style", {}, model.get("_css") as string), el);
  return frontEnd.render({ model, el });
}
