import { html } from "./dom";
import { followTheme } from "./drawing/theme";
import { type Model, Store } from "./model/store";

/** Everything that a view must undo when it is removed hangs on `signal`. */
export type Mount<T extends object> = (
  root: HTMLElement,
  store: Store<T>,
  signal: AbortSignal,
) => void;

export interface Widget<T> {
  render(context: { model: Model<T>; el: HTMLElement }): () => void;
}

/** A notebook would take the arrow keys for moving between cells, and letters for commands. */
function keepKey(event: KeyboardEvent): void {
  const runsCell = event.key === "Enter" && event.shiftKey;
  if (!(event.ctrlKey || event.metaKey || event.altKey || runsCell || event.key === "Escape")) {
    event.stopPropagation();
  }
}

export function widget<T extends object>(keys: (keyof T & string)[], mount: Mount<T>): Widget<T> {
  return {
    render({ model, el }) {
      const life = new AbortController();
      const root = html("div", { class: "kw kw-fitted" });
      root.addEventListener("keydown", keepKey);
      el.classList.add("kw-host");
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
