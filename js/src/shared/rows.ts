import type { Actions } from "../explorer/actions";
import type { Excerpt } from "../payload/explorer";
import { button } from "./controls";
import { fill, html } from "./dom";
import { whole } from "./format";

/** The first rows of a selection or a finding. They come as a message, so nothing stores them. */
export class RowsPanel {
  readonly element = html("div", { class: "kw-rows", hidden: true });
  /** Every view of a widget hears each answer, and takes only the one to its latest request. */
  private request = "";
  private opener?: HTMLElement;

  constructor(private actions: Actions) {
    actions.store.onMessage((message) => {
      if ((message as Excerpt).request === this.request) this.show(message as Excerpt);
    });
  }

  /** `of` is a finding's code, or "selection". `place` puts the panel where it belongs. */
  button(of: string, place: (panel: HTMLElement) => void): HTMLButtonElement {
    const opener = button("Rows", () => {
      const wasOpen = this.opener === opener;
      this.close();
      if (wasOpen) return;
      this.opener = opener;
      opener.setAttribute("aria-expanded", "true");
      fill(this.element, html("p", { class: "kw-hint" }, "Waiting for the kernel…"));
      this.element.hidden = false;
      place(this.element);
      this.ask(of);
    });
    opener.setAttribute("aria-expanded", "false");
    opener.setAttribute("aria-label", `Rows: ${of.replaceAll("_", " ")}`);
    return opener;
  }

  isOpenAt(opener: HTMLElement): boolean {
    return this.opener === opener;
  }

  ask(of: string): void {
    const { store, picture } = this.actions;
    this.request = Math.random().toString(36).slice(2);
    store.send({ rows: of, request: this.request, revision: picture?.scene.revision });
  }

  close(): void {
    this.opener?.setAttribute("aria-expanded", "false");
    this.opener = undefined;
    this.request = "";
    this.element.hidden = true;
    fill(this.element);
  }

  private show({ caption, names, positions, cells }: Excerpt): void {
    const line = (tag: "th" | "td", texts: string[]): HTMLElement =>
      html("tr", {}, ...texts.map((text) => html(tag, { scope: tag === "th" && "col" }, text)));
    const table = html(
      "table",
      {},
      html("thead", {}, line("th", ["row", ...names.map((name) => name || "value")])),
      html("tbody", {}, ...cells.map((row, i) => line("td", [whole(positions[i]), ...row]))),
    );
    fill(
      this.element,
      html("p", { class: "kw-hint", role: "status" }, caption),
      cells.length > 0 &&
        html(
          "div",
          { class: "kw-rows-scroll", tabindex: 0, role: "region", "aria-label": "First rows" },
          table,
        ),
    );
  }
}
