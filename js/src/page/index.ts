// The host of an exported page. It loads each widget's own bundle, as a notebook would.
import { html } from "../shared/dom";
import type { Widget } from "../shared/widget";
import { menuBar } from "./menus";
import { PageModel, type State } from "./model";
import { unpack } from "./unpack";

const scripts = (id: string): string[] =>
  [...document.querySelectorAll(`script[id^="${id}"]`)].map((each) => each.textContent ?? "");

const bundles: Promise<{ default: Widget<State> }>[] = JSON.parse(scripts("knuth-code")[0]).map(
  (code: string) => import(URL.createObjectURL(new Blob([code], { type: "text/javascript" }))),
);

/** A widget that a notebook shows twice has two places and one model. */
async function show(text: string, places: Iterable<HTMLElement>): Promise<void> {
  const { code, exhibit } = await unpack(text);
  const model = new PageModel(exhibit.state, exhibit.replies);
  const widget = (await bundles[code]).default;
  for (const el of places) {
    if (exhibit.menus.length) el.append(menuBar(exhibit.menus, model));
    widget.render({ model, el });
  }
}

scripts("knuth-data").forEach((text, index) => {
  const places = [...document.querySelectorAll<HTMLElement>(`[data-exhibit="${index}"]`)];
  show(text, places).catch((error) => {
    const summary = JSON.parse(text).exhibit.text;
    for (const el of places) {
      el.replaceChildren(html("pre", {}, `This browser could not draw the widget.\n${summary}`));
    }
    reportError(error);
  });
});
