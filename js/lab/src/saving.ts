// What a review can be saved or recorded as, and what the tab says of each attempt.
import { PathExt } from "@jupyterlab/coreutils";
import type { ServiceManager } from "@jupyterlab/services";
import { html } from "../../src/shared/dom";
import type { Action, Saying } from "./notice";
import type { Refusal } from "./remedies";
import type { Session } from "./session";
import { type NewFile, nameBeside, notebookFile, textFile, writeBeside } from "./writing";

export type Product = "code" | "page" | "faults";

/** The label of each one's button, and what it is called. */
export const PRODUCTS: Record<Product, [label: string, noun: string]> = {
  code: ["Continue in a notebook", "notebook"],
  page: ["Save page", "page"],
  faults: ["Save faults", "list of faults"],
};

/** A browser needs an address for a moment after its download starts. */
const DOWNLOAD_START_MS = 10_000;

/** Writes it beside the data. Where that is not allowed, it can still be downloaded. */
export async function save(
  product: Product,
  session: Session,
  { contents, kernelspecs }: ServiceManager.IManager,
  open: (path: string) => void,
): Promise<Saying> {
  const downloads: Action[] = [];
  try {
    const text = await session.ask(product);
    const isHeadingAlone = product === "faults" && !text.trim().includes("\n");
    if (isHeadingAlone) return ["news", "No one cell is at fault, so there is no list to save."];
    const file =
      product === "code"
        ? notebookFile(text, kernelspecs.specs)
        : product === "page"
          ? textFile(text, "-review", ".html")
          : textFile(text, "-faults", ".csv");
    let name = nameBeside(session.path, file);
    downloads.push(["Download", () => download(name, file)]);
    const path = await writeBeside(contents, session.path, file);
    name = PathExt.basename(path);
    const saved = `Saved ${name} beside the data.`;
    if (product !== "code") return ["news", saved, ...downloads];
    open(path);
    return ["news", saved, ["Open", () => open(path)]];
  } catch (error) {
    const { message, response } = error as Error & { response?: Response };
    const reason = response?.status === 403 ? "You may not write in this folder." : message;
    return ["warning", `The ${PRODUCTS[product][1]} was not saved. ${reason}`, ...downloads];
  }
}

/** Python's words for these speak of arguments, and of paths on the server's disk. */
const NOT_RECORDED: Record<string, string> = {
  ReviewError: "It did not pass, so it needs a reason.",
  PermissionError: "You may not write in the history's folder.",
};

export async function record(session: Session, reason: string | null): Promise<Saying> {
  try {
    const name = await session.ask("record", { reason });
    return ["news", `Recorded in ${PathExt.basename(session.settings.history ?? "")}, as ${name}.`];
  } catch (error) {
    const { kind, message } = error as Refusal;
    return ["warning", `It was not recorded. ${NOT_RECORDED[kind] ?? message}`];
  }
}

function download(name: string, { content }: NewFile): void {
  const text = typeof content === "string" ? content : JSON.stringify(content, null, 1);
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_START_MS);
}
