import { openingOf } from "../explorer/state";
import type { Scene } from "../payload/explorer";
import type { Model } from "../shared/model/store";

export type State = Record<string, unknown>;

/** What a kernel would do once the traits are as in `when`. See `_scenes/replies.py`. */
export interface Reply {
  when: State;
  traits: State;
  to_best: boolean;
}

/** A control above the widget, which sets the trait `key`. */
export interface Menu {
  label: string;
  key: string;
  options: [label: string, value: unknown][];
  is_button: boolean;
}

/** The model of an exported page: the traits, in memory, with no kernel behind them. */
export class PageModel implements Model<State> {
  private readonly events = new EventTarget();
  private readonly state: State;

  constructor(
    state: State,
    private replies: Reply[],
  ) {
    // Tells the widget which of the controls that need a kernel will work all the same.
    const ahead: Record<string, unknown[]> = {};
    for (const [key, value] of replies.flatMap(({ when }) => Object.entries(when))) {
      ahead[key] ??= [];
      if (!ahead[key].includes(value)) ahead[key].push(value);
    }
    this.state = { ...state, _ahead: ahead };
  }

  get(key: string): unknown {
    return this.state[key];
  }

  set(key: string, value: unknown): void {
    this.change({ [key]: value });
    const reply = this.replyTo(key);
    if (!reply) return;
    const next = { ...this.state, ...reply.traits };
    // A guess stays where it is, since a move to the best would give that away.
    const moved = reply.to_best && !next.guess ? openingOf(next._scene as Scene, next) : {};
    this.change({ ...reply.traits, ...moved });
  }

  /** The reply that fits the present traits, if it depends on `key`. */
  replyTo(key: string): Reply | undefined {
    return this.replies.find(
      ({ when }) => key in when && Object.keys(when).every((k) => when[k] === this.state[k]),
    );
  }

  on(event: string, listener: () => void): void {
    this.events.addEventListener(event, listener);
  }

  off(event: string, listener: () => void): void {
    this.events.removeEventListener(event, listener);
  }

  save_changes(): void {}

  send(): void {}

  /** All are set before any is announced, as by one message from a kernel. */
  private change(traits: State): void {
    Object.assign(this.state, traits);
    for (const key of Object.keys(traits)) this.events.dispatchEvent(new Event(`change:${key}`));
  }
}
