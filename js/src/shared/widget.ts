import { html } from "./dom";
import { type Model, Store } from "./store";
import { followTheme } from "./theme";

/** Everything that a view must undo when it is removed hangs on `signal`. */
export type Mount<T extends object> = (
  root: HTMLElement,
  store: Store<T>,
  signal: AbortSignal,
) => void;

export interface Widget<T> {
  render(context: { model: Model<T>; el: HTMLElement }): () => void;
}

export function widget<T extends object>(keys: (keyof T & string)[], mount: Mount<T>): Widget<T> {
  return {
    render({ model, el }) {
      const life = new AbortController();
      // Without this attribute JupyterLab takes the arrow keys for moving between cells.
      const root = html("div", { class: "kw", "data-lm-suppress-shortcuts": "true" });
      el.append(root);
      followTheme(root, life.signal);
      mount(root, new Store(model, keys, life.signal), life.signal);
      return () => {
        life.abort();
        root.remove();
      };
    },
  };
}
