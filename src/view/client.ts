// A session in a worker, as the page sees it.
import { FoehnError } from "../base/errors.js";
import { openWorker } from "../runtime/host.browser.js";
import type { Session } from "./session.js";

export type Files = Iterable<readonly [name: string, contents: Blob]>;

export interface Request {
  readonly method: keyof Session;
  readonly args: unknown[];
  readonly files?: Files;
}

export interface Reply {
  readonly result?: unknown;
  readonly failure?: ConstructorParameters<typeof FoehnError>;
}

const CLOSED: Reply["failure"] = ["disposed", {}, "The view was removed, reset or given another case."];

/** Messages name the command line's flags, and a page has only the case. */
const KEYS_OF_FLAGS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(["level", "time", "steady", "u", "v", "select", "missing"].map((key) => [key, `wind.${key}`])),
  wind: "wind.files",
  "wind-units": "wind.units",
  "time-units": "wind.timeUnits",
  source: "release.source",
  receptor: "receptor.position",
  ...Object.fromEntries(["radius", "window"].map((key) => [key, `receptor.${key}`])),
  duration: "time.duration",
};

export const withKeys = (message: string): string => message.replace(/(?<=[ (])(?<!foehn \w+ )--([a-z-]+)/g, (flag, name: string) => (Object.hasOwn(KEYS_OF_FLAGS, name) ? KEYS_OF_FLAGS[name] : flag));

export class SessionClient {
  closed: boolean = false;
  private readonly worker: Promise<Worker> = openWorker("session.js");
  /** Replies come in the order of the calls. */
  private readonly waiting: ((reply: Reply) => void)[] = [];
  private files: Files | undefined;

  constructor() {
    this.worker.then((worker) => {
      worker.onmessage = ({ data }: MessageEvent<Reply>): void => this.waiting.shift()?.(data);
      worker.onerror = (): void => this.refuseAll(["worker-failed", {}, "The run's worker stopped. Try fewer cells, or load the page again."]);
    }, () => {});
  }

  /** They go with the next call. */
  give(files: Files): void {
    this.files = [...files];
  }

  /** Once the client is closed, it fails with the code "disposed". */
  async call<Method extends keyof Session>(method: Method, ...args: Parameters<Session[Method]>): Promise<Awaited<ReturnType<Session[Method]>>> {
    const worker = await this.worker;
    const { result, failure } = await new Promise<Reply>((resolve) => {
      if (this.closed) return resolve({ failure: CLOSED });
      worker.postMessage({ method, args, files: this.files } satisfies Request);
      this.files = undefined;
      this.waiting.push(resolve);
    });
    if (failure) throw new FoehnError(failure[0], failure[1], withKeys(failure[2]));
    return result as never;
  }

  /** Ends the worker at once, and with it its threads and its memory. */
  close(): void {
    this.closed = true;
    this.refuseAll(CLOSED);
    this.worker.then((worker) => worker.terminate(), () => {});
  }

  private refuseAll(failure: Reply["failure"]): void {
    for (const resolve of this.waiting.splice(0)) resolve({ failure });
  }
}
