import { URLExt } from "@jupyterlab/coreutils";
import type { ServerConnection } from "@jupyterlab/services";
import type { Part } from "../../src/payload/review";
import type { Host } from "../../src/review/words";
import { type WidgetMessage, WorkerModel } from "./model";
import { Refusal } from "./remedies";
import type { Settings } from "./settings";

/** What `_lab/worker.py` says. `id` is that of the message it answers, and null for the first. */
type Said = { id?: number | null } & (
  | { kind: "progress"; label: string; share: number }
  | { kind: "widget"; data: WidgetMessage; buffers: string[] }
  | { kind: "sheets"; names: string[]; of_reference: string[] }
  | { kind: "answer"; text: string }
  | { kind: "refused"; reason: string; cause?: string; parts?: Part[] }
);

export interface Listeners {
  host: Host;
  progress(label: string, share: number): void;
  sheets(own: string[], ofReference: string[]): void;
  /** Something went wrong that nobody was waiting for. `isOver` if the session has ended. */
  trouble(reason: string, isOver: boolean): void;
}

const NO_SERVER =
  "The server did not open the review. If knuth-widget was installed while Jupyter was running, " +
  "restart Jupyter.";
const STOPPED = "The review has stopped: the server was out of reach, or ran out of memory.";

/** One reading of a file: a socket, and the process behind it. Closing it frees both. */
export class Session {
  readonly model: WorkerModel;
  /** The file has been reviewed and the model is filled. Fails with the reason if it is refused. */
  readonly ready: Promise<unknown>;
  private readonly socket: WebSocket;
  private readonly waiting = new Map<number | null, [(text: string) => void, (e: Error) => void]>();
  private lastId = 0;

  constructor(
    server: ServerConnection.ISettings,
    readonly path: string,
    readonly settings: Settings,
    private readonly listeners: Listeners,
  ) {
    this.model = new WorkerModel((data) => this.post({ kind: "widget", data }), listeners.host);
    let address = URLExt.join(server.wsUrl, "knuth-widget/review");
    if (server.appendToken && server.token) address += `?token=${encodeURIComponent(server.token)}`;
    this.ready = this.answerTo(null);
    let reason = NO_SERVER;
    this.socket = new server.WebSocket(address);
    this.socket.onopen = () => {
      reason = STOPPED;
      this.socket.send(JSON.stringify({ path, ...settings }));
    };
    this.socket.onmessage = (event) => this.hear(JSON.parse(event.data));
    this.socket.onclose = () => {
      const wasReady = !this.waiting.has(null);
      this.close(reason);
      if (wasReady) listeners.trouble(reason, true);
    };
  }

  /** The offline page, the Python that gives this review, its faults, or the name of its new record. */
  async ask(kind: "page" | "code" | "faults" | "record", details = {}): Promise<string> {
    if (!this.model.layout.comm_live) throw new Error(STOPPED);
    return this.answerTo(this.post({ kind, ...details }));
  }

  close(reason = "The review was closed."): void {
    this.socket.onopen = this.socket.onmessage = this.socket.onclose = null;
    this.socket.close();
    this.model.layout.comm_live = false;
    for (const [, fail] of this.waiting.values()) fail(new Error(reason));
    this.waiting.clear();
  }

  private post(message: object): number {
    this.socket.send(JSON.stringify({ ...message, id: ++this.lastId }));
    return this.lastId;
  }

  private answerTo(id: number | null): Promise<string> {
    return new Promise((resolve, reject) => this.waiting.set(id, [resolve, reject]));
  }

  private hear(said: Said): void {
    const id = said.id ?? null;
    const waiter = this.waiting.get(id);
    if (said.kind === "widget") this.model.receive(said.data, said.buffers.map(fromBase64), id);
    else if (said.kind === "progress") waiter && this.listeners.progress(said.label, said.share);
    else if (said.kind === "sheets") this.listeners.sheets(said.names, said.of_reference);
    else {
      this.waiting.delete(id);
      if (said.kind === "answer") waiter?.[0](said.text);
      else if (waiter) waiter[1](new Refusal(said.reason, said.parts, said.cause));
      else this.listeners.trouble(said.reason, false);
    }
  }
}

function fromBase64(text: string): DataView {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return new DataView(bytes.buffer);
}
