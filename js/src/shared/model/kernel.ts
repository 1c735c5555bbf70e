// Whether a kernel still answers a widget.

/** Jupyter's own model of a widget. Other hosts have none. */
interface JupyterModel {
  comm_live: boolean;
  comm?: { jsServicesComm?: { isDisposed?: boolean } };
}

/** A crash or a shutdown raises no event that reaches a widget, so it looks this often. */
export const LOOK_INTERVAL_MS = 500;

/**
 * anywidget hides a widget's channel, but that of its `layout` lives and dies with it. A restart or
 * a saved notebook leaves it not live, and a crash or a shutdown leaves it disposed.
 */
export function hasLostKernel(layout: unknown): boolean {
  if (!isJupyters(layout)) return false;
  return !layout.comm_live || layout.comm?.jsServicesComm?.isDisposed === true;
}

export const isJupyters = (layout: unknown): layout is JupyterModel =>
  typeof (layout as Partial<JupyterModel> | undefined)?.comm_live === "boolean";
