// A socket that comes back by itself, and knows when it has gone quiet.
import { signal } from "@preact/signals";
import { onChance } from "./api";
import { noteContact, serverNow } from "./clock";
import { checkIn, reference } from "./session";

const MISSED_HEARTBEATS = 2.5;
const LONGEST_WAIT_MS = 5000;

export const sockets = signal<Socket[]>([]);

interface Handlers<Frame> {
  /** Runs before each connection, and gives its path. */
  prepare(): Promise<string>;
  receive(frame: Frame): void;
}

export class Socket<Frame = never> {
  readonly state = signal<"starting" | "live" | "down">("starting");
  /** When what this socket feeds was last known to be current. */
  heardAt: number | undefined;
  #socket: WebSocket | undefined;
  #timer: number | undefined;
  #attempt = 0;
  #failures = 0;
  readonly #handlers: Handlers<Frame>;
  readonly #stopListening: () => void;

  constructor(handlers: Handlers<Frame>) {
    this.#handlers = handlers;
    this.#stopListening = onChance(this.retry);
    addEventListener("offline", this.#fail);
    sockets.value = [...sockets.peek(), this as Socket<unknown> as Socket];
    queueMicrotask(() => void this.#connect());
  }

  readonly retry = (): void => {
    if (this.state.peek() !== "live") void this.#connect();
  };

  close(): void {
    this.#drop();
    this.#stopListening();
    removeEventListener("offline", this.#fail);
    sockets.value = sockets.peek().filter((socket) => socket !== (this as unknown));
  }

  async #connect(): Promise<void> {
    const attempt = this.#drop();
    try {
      // A refused socket does not say why. This finds out if the session has ended.
      if (this.#failures) await checkIn();
      const path = await this.#handlers.prepare();
      if (attempt !== this.#attempt) return;
      this.#socket = new WebSocket(`${location.origin.replace("http", "ws")}/ws/${path}`);
      this.#socket.onmessage = this.#hear;
      this.#socket.onclose = this.#fail;
      this.#expectHeartbeat();
    } catch {
      if (attempt === this.#attempt) this.#fail();
    }
  }

  readonly #hear = (message: MessageEvent<string>): void => {
    this.#expectHeartbeat();
    this.#handlers.receive(JSON.parse(message.data));
    this.#failures = 0;
    this.heardAt = serverNow();
    this.state.value = "live";
    noteContact();
  };

  #expectHeartbeat(): void {
    clearTimeout(this.#timer);
    const patience = reference.peek().heartbeat_seconds * 1000 * MISSED_HEARTBEATS;
    this.#timer = setTimeout(this.#fail, patience);
  }

  readonly #fail = (): void => {
    this.#drop();
    this.state.value = "down";
    // Spread out, so that a restarted server is not met by every screen at once.
    const wait = Math.min(LONGEST_WAIT_MS, 250 * 2 ** this.#failures++) * (0.5 + Math.random() / 2);
    this.#timer = setTimeout(() => void this.#connect(), wait);
  };

  #drop(): number {
    clearTimeout(this.#timer);
    if (this.#socket) {
      this.#socket.onmessage = this.#socket.onclose = null;
      this.#socket.close();
    }
    this.#socket = undefined;
    return ++this.#attempt;
  }
}
