// Messages that name an option of the reader, which each host words for itself.
import type { Part, Words } from "../payload/review";
import { type Child, html } from "../shared/dom";

/** A host whose users write no code, as the JupyterLab tab is. Its model gives it as `_host`. */
export interface Host {
  word(parts: Part[]): Child[];
}

/** Without such a host, an option reads as the argument that Python takes. */
export function worded({ message, parts }: Words, host?: Host): Child[] {
  if (!parts.length) return [message];
  return (
    host?.word(parts) ?? parts.map(({ text, option }) => (option ? html("code", {}, text) : text))
  );
}
