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

/** The playground's menus are Jupyter's own widgets, beside ours, and need their keys as much. */
function keepMenuKeys({ target }: FocusEvent): void {
  const menus = target instanceof Element && target.closest<HTMLElement>(".kw-playground");
  if (menus) menus.addEventListener("keydown", keepKey);
}

const goneNotice = (): HTMLElement =>
  html(
    "p",
    { class: "kw-gone-notice", role: "status" },
    html("strong", {}, "Run the cell again"),
    " to reconnect this widget to Python. Until then it shows what it already holds.",
  );

/** When its kernel goes, a widget is mounted anew, as it would be in an exported page. */
export function widget<T extends object>(keys: (keyof T & string)[], mount: Mount<T>): Widget<T> {
  return {
    render({ model, el }) {
      let remove = (): void => {};
      const show = (isKernelGone: boolean): void => {
        remove();
        const life = new AbortController();
        const root = html("div", { class: "kw kw-fitted" });
        remove = () => {
          life.abort();
          root.remove();
        };
        root.addEventListener("keydown", keepKey);
        document.addEventListener("focusin", (event) => keepMenuKeys(event), {
          signal: life.signal,
        });
        el.append(root);
        followTheme(root, life.signal);
        const store = new Store(model, keys, life.signal, () => show(true), isKernelGone);
        mount(root, store, life.signal);
        if (!store.isKernelGone) return;
        root.classList.add("kw-gone");
        if (!store.isCodeless) root.prepend(goneNotice());
      };
      el.classList.add("kw-host");
      show(false);
      return () => remove();
    },
  };
}
