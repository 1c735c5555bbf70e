import { html } from "../shared/dom";
import type { Menu, PageModel } from "./model";

/** The playground's controls. One that the scene on show does not depend on is disabled. */
export function menuBar(menus: Menu[], model: PageModel): HTMLElement {
  const parts = menus.map(({ label, key, options, is_button }) => {
    const chosen = (): number => options.findIndex(([, value]) => value === model.get(key));
    const choose = (index: number): void => {
      model.set(key, options[index % options.length][1]);
      for (const each of parts) each.refresh();
    };
    const control = is_button
      ? html("button", { type: "button" }, label)
      : html(
          "select",
          { "aria-label": label },
          ...options.map(([text]) => html("option", {}, text)),
        );
    if ("options" in control) control.onchange = () => choose(control.selectedIndex);
    else control.onclick = () => choose(chosen() + 1);
    return {
      element: is_button ? control : html("label", {}, label, control),
      refresh(): void {
        control.disabled = !model.replyTo(key);
        if ("options" in control) control.selectedIndex = chosen();
      },
    };
  });
  for (const each of parts) each.refresh();
  return html("div", { class: "kw-menus" }, ...parts.map(({ element }) => element));
}
