import { PageConfig } from "@jupyterlab/coreutils";

/** The reader's options that are given, as Python takes them. */
export type Options = Record<string, string | number | string[]>;

/** How a file is reviewed. `against` has paths of the contents API. */
export interface Settings {
  options: Options;
  against: string[];
  /** The findings that were accepted on screen, as `ignore=` takes them. */
  accepted: string[];
}

// They are kept in the browser while the file's tab is open. That outlasts a reload, and reaches
// Notebook 7's tabs, which are pages of their own. Where storage is refused, they last as the page.
const ofThisPage = new Map<string, Settings>();
const keyOf = (path: string): string => `knuth-widget:${PageConfig.getBaseUrl()}:${path}`;

export function recall(path: string): Settings {
  const plain = { options: {}, against: [], accepted: [] };
  try {
    return { ...plain, ...JSON.parse(localStorage.getItem(keyOf(path)) ?? "{}") };
  } catch {
    return ofThisPage.get(path) ?? plain;
  }
}

/** Without `settings`, forgets them. */
export function remember(path: string, settings?: Settings): void {
  try {
    if (settings) localStorage.setItem(keyOf(path), JSON.stringify(settings));
    else localStorage.removeItem(keyOf(path));
  } catch {
    if (settings) ofThisPage.set(path, settings);
    else ofThisPage.delete(path);
  }
}
