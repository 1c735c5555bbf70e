// New files beside the data. They go through the contents API, with the user's own rights.
import { PathExt } from "@jupyterlab/coreutils";
import { type Contents, Drive, type KernelSpec, type ServerConnection } from "@jupyterlab/services";

const ALREADY_EXISTS = 409;

export interface NewFile extends Pick<Contents.IModel, "type" | "format" | "content"> {
  /** What its name has after the data's, such as `-review` and `.html`. */
  tail: string;
  ending: string;
}

export const textFile = (content: string, tail: string, ending: string): NewFile => ({
  tail,
  ending,
  type: "file",
  format: "text",
  content,
});

export function notebookFile(source: string, kernels: KernelSpec.ISpecModels | null): NewFile {
  // "python3" is the server's own environment, in which knuth-widget is known to be installed.
  const kernel = kernels?.kernelspecs.python3;
  const kernelspec = kernel && { name: kernel.name, display_name: kernel.display_name };
  const cell = { id: "review", cell_type: "code", metadata: {}, execution_count: null };
  const cells = [{ ...cell, source, outputs: [] }];
  const content = { nbformat: 4, nbformat_minor: 5, metadata: { kernelspec }, cells };
  return { tail: "-review", ending: ".ipynb", type: "notebook", format: "json", content };
}

export function nameBeside(dataPath: string, { tail, ending }: NewFile, count = 1): string {
  const stem = PathExt.basename(dataPath).replace(/(?<=.)\.[^.]+(\.(gz|bz2|xz|zip))?$/i, "");
  return `${stem}${tail}${count > 1 ? `-${count}` : ""}${ending}`;
}

/**
 * Writes `trips-review.html` beside `trips.csv`, or `trips-review-2.html` if that is taken, and
 * gives its path. Saving would overwrite, so the file is made untitled and renamed, which does not.
 */
export async function writeBeside(
  contents: Contents.IManager,
  dataPath: string,
  file: NewFile,
): Promise<string> {
  const folder = PathExt.dirname(dataPath);
  const { tail: _, ending, ...model } = file;
  // The file browser does not hear this drive. It would list the folder at each step, and the
  // server fails a listing from which a file vanishes meanwhile.
  const unheard = new Drive({ serverSettings: contents.serverSettings });
  const draft = await unheard.newUntitled({ path: folder, type: model.type, ext: ending });
  try {
    await unheard.save(draft.path, model);
    for (let count = 1; ; count++) {
      const name = nameBeside(dataPath, file, count);
      try {
        return (await contents.rename(draft.path, PathExt.join(folder, name))).path;
      } catch (error) {
        if ((error as ServerConnection.ResponseError).response?.status !== ALREADY_EXISTS) {
          throw error;
        }
      }
    }
  } catch (error) {
    await contents.delete(draft.path).catch(() => {});
    throw error;
  }
}
