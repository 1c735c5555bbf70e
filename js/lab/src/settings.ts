import { PageConfig } from "@jupyterlab/coreutils";
import type { Place } from "./place";

export type Value = string | number | string[];
/** The reader's options that are given, as Python takes them, and the `reference_sheet`. */
export type Options = Record<string, Value>;

/** What a file is reviewed against: files, or a history's folder. These are paths on the server. */
export interface Earlier {
  against: string[];
  history?: string;
}

/** How a file is reviewed. */
export interface Settings extends Earlier {
  options: Options;
  /** The findings that were accepted on screen, as `ignore=` takes them. */
  accepted: string[];
  place?: Place;
}

export function withEarlier(settings: Settings, { against, history }: Earlier): Settings {
  const { reference_sheet: _, ...options } = settings.options;
  return { ...settings, options, against, history };
}

/** For the reference, whose sheet is `itsSheet`, with the file at `path` as its own reference. */
export function swapped(path: string, { options, place }: Settings, itsSheet?: Value): Settings {
  const { sheet, reference_sheet: _, ...others } = options;
  if (itsSheet) others.sheet = itsSheet;
  if (sheet && sheet !== itsSheet) others.reference_sheet = sheet;
  return { options: others, against: [path], accepted: [], place };
}

// They are kept in the browser while the file's tab is open. That outlasts a reload, and reaches
// Notebook 7's tabs, which are pages of their own. Where storage is refused, they last as the page.
const ofThisPage = new Map<string, Settings>();
const keyOf = (path: string): string => `knuth-widget:${PageConfig.getBaseUrl()}:${path}`;

export function recall(path: string): Settings {
  const plain = { options: {}, against: [], accepted: [] };
  try {
    const kept = { ...plain, ...JSON.parse(localStorage.getItem(keyOf(path)) ?? "{}") };
    // An earlier release kept "column:code", for which a file without that column is refused.
    return { ...kept, accepted: kept.accepted.filter((each: string) => each.endsWith("]")) };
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
