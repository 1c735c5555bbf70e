import type { Host } from "../../src/review/words";

type State = Record<string, unknown>;
type Listener = (...details: unknown[]) => void;

/** A message of ipywidgets' protocol. */
export interface WidgetMessage {
  method: "update" | "echo_update" | "custom";
  state?: State;
  buffer_paths?: (string | number)[][];
  content?: unknown;
}

/** The model that anywidget gives a front end, for a widget that lives in a worker. */
export class WorkerModel {
  private readonly state: State;
  private unsaved: State = {};
  /** The id of the last message that set each trait, until Python has heard it. */
  private readonly awaited = new Map<string, number>();
  private readonly listeners = new Map<string, Set<Listener>>();
  /** Our widgets learn that Python has gone from the model of their layout, as Jupyter has it. */
  readonly layout = { comm_live: true };

  /** `post` sends a message to the widget, and gives its id. */
  constructor(
    private readonly post: (message: WidgetMessage) => number,
    host: Host,
  ) {
    this.state = { _host: host };
  }

  get(key: string): unknown {
    return key === "layout" ? this.layout : this.state[key];
  }

  set(key: string, value: unknown): void {
    this.unsaved[key] = value;
    this.change({ [key]: value });
  }

  save_changes(): void {
    const state = this.unsaved;
    if (!Object.keys(state).length) return;
    this.unsaved = {};
    const id = this.post({ method: "update", state, buffer_paths: [] });
    for (const key of Object.keys(state)) this.awaited.set(key, id);
  }

  send(content: unknown): void {
    this.post({ method: "custom", content });
  }

  on(event: string, listener: Listener): void {
    this.listeners.set(event, (this.listeners.get(event) ?? new Set()).add(listener));
  }

  off(event: string, listener: Listener): void {
    this.listeners.get(event)?.delete(listener);
  }

  /** `answering` is the id of our message that this one came of. */
  receive(message: WidgetMessage, buffers: DataView[], answering: number | null): void {
    if (message.method === "custom") {
      this.emit("msg:custom", message.content, buffers);
      return;
    }
    const state = message.state ?? {};
    message.buffer_paths?.forEach((path, i) => {
      const holder = path.slice(0, -1).reduce((inner, step) => inner[step] as State, state);
      holder[path[path.length - 1]] = buffers[i];
    });
    // What Python said before it heard our last word on a trait is out of date: a drag goes on.
    for (const [key, id] of this.awaited) {
      if (id > (answering ?? 0)) delete state[key];
      else this.awaited.delete(key);
    }
    if (message.method === "update") this.change(state);
  }

  /** All are set before any is announced. */
  private change(traits: State): void {
    const changed = Object.keys(traits).filter((key) => !Object.is(traits[key], this.state[key]));
    Object.assign(this.state, traits);
    for (const key of changed) this.emit(`change:${key}`);
  }

  private emit(event: string, ...details: unknown[]): void {
    for (const listener of [...(this.listeners.get(event) ?? [])]) listener(...details);
  }
}
