// The host of an exported page. It loads the widget's own bundle, as a notebook would.
import type { Widget } from "../shared/widget";
import { PageModel, parse, type State } from "./model";

const part = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;

const { state, scenes } = parse(part("knuth-data").textContent ?? "");
const code = new Blob([JSON.parse(part("knuth-code").textContent ?? "")], {
  type: "text/javascript",
});
const bundle: { default: Widget<State> } = await import(URL.createObjectURL(code));
bundle.default.render({ model: new PageModel(state, scenes), el: part("knuth-widget") });
