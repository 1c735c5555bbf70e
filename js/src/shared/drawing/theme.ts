/** Keeps `data-theme` on `root` in step with the host's light or dark theme. */
export function followTheme(root: HTMLElement, signal: AbortSignal): void {
  const page = root.ownerDocument;
  const update = (): void => {
    root.dataset.theme = isDark(root) ? "dark" : "light";
  };
  const changes = new MutationObserver(update);
  for (const each of [page.documentElement, page.body]) changes.observe(each, { attributes: true });
  // A host may render the view before it attaches it, and only then is there a background.
  const attached = new ResizeObserver(update);
  attached.observe(root);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", update, { signal });
  signal.addEventListener("abort", () => {
    changes.disconnect();
    attached.disconnect();
  });
  update();
}

function isDark(root: HTMLElement): boolean {
  const { body, documentElement } = root.ownerDocument;
  // Jupyter sets this attribute before the background of its theme has loaded.
  if (body.dataset.jpThemeLight) return body.dataset.jpThemeLight === "false";
  if (body.matches(".dark, .vscode-dark") || documentElement.matches(".dark")) return true;
  for (let node = parent(root); node; node = parent(node)) {
    const colour = getComputedStyle(node).backgroundColor;
    const [red, green, blue, alpha = 1] = (colour.match(/[\d.]+/g) ?? []).map(Number);
    if (colour.startsWith("rgb") && alpha > 0.5) return red + 2 * green + blue < 4 * 128;
  }
  return false;
}

/** Steps out of a shadow root too. */
function parent(node: Element): Element | null {
  return node.parentElement ?? (node.getRootNode() as ShadowRoot).host ?? null;
}
