// Serves one session to a page, a call at a time.
import { FoehnError, messageOf } from "../base/errors.js";
import { mountBlob } from "../io/store.browser.js";
import type { Reply, Request } from "./client.js";
import { Session } from "./session.js";

const session = new Session();
let queue: Promise<void> = Promise.resolve();

async function serve({ method, args, files = [] }: Request): Promise<void> {
  for (const [name, blob] of files) mountBlob(name, blob);
  try {
    const result = await (session[method] as (...given: unknown[]) => unknown).apply(session, args);
    const transfer = Object.values(result ?? {}).flatMap((value) => (ArrayBuffer.isView(value) ? [value.buffer] : []));
    self.postMessage({ result } satisfies Reply, { transfer });
  } catch (error) {
    const code = error instanceof RangeError ? "too-large" : "worker-failed";
    const failure = error instanceof FoehnError ? error : new FoehnError(code, {}, `The run stopped: ${messageOf(error)}. Try fewer cells, or load the page again.`);
    self.postMessage({ failure: [failure.code, JSON.parse(JSON.stringify(failure.facts)), failure.message] } satisfies Reply);
  }
}

self.onmessage = ({ data }: MessageEvent<Request>): void => void (queue = queue.then(() => serve(data)));
self.postMessage("ready");
