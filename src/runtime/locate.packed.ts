// Bundlers do not agree on how to carry workers and data, so for them each file of the browser build is a module that
// holds it as text. Here it becomes a blob when it is first asked for.
import { FOEHN_PACKED } from "foehn:packed";
import { once } from "../base/once.js";

const addresses = new Map<string, Promise<string>>();

async function unpack(name: string): Promise<string> {
  // All kernels stand in for those of one model, so that a bundle holds them once.
  const { imports, load } = FOEHN_PACKED[name.replace(/-.*\.wasm$/, ".wasm")];
  const [{ default: packed }, ...needed] = await Promise.all([load(), ...imports.map(locate)]);
  const binary = atob(packed);
  const bytes = new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
  const unpacked = new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
  if (!name.endsWith(".js")) return URL.createObjectURL(await unpacked.blob());
  const code = imports.reduce((text, file, k) => text.replaceAll(`"./${file}"`, `"${needed[k]}"`), await unpacked.text());
  return URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
}

export function locate(name: string): Promise<string> {
  if (!addresses.has(name)) addresses.set(name, unpack(name).catch((error: unknown) => (addresses.delete(name), Promise.reject(error))));
  return addresses.get(name) as Promise<string>;
}

/** Lets a worker, and the workers that it starts, ask this page for addresses. */
export const workerPrelude: () => string = once(() => {
  const channelName = `foehn-${crypto.getRandomValues(new Uint32Array(4)).join("-")}`;
  const channel = new BroadcastChannel(channelName);
  channel.onmessage = ({ data: { name, answered } }): void => {
    if (!answered) void locate(name).catch(() => "").then((address) => channel.postMessage({ name, address, answered: true }));
  };
  const asker = `{
    const channel = new BroadcastChannel("${channelName}");
    globalThis.foehnLocate = (name) => new Promise((resolve) => {
      channel.addEventListener("message", ({ data }) => data.answered && data.name === name && resolve(data.address));
      channel.postMessage({ name });
    });
  }`;
  return `${asker} globalThis.foehnPrelude = ${JSON.stringify(asker)};`;
});
