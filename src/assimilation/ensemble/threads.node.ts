// Whole members on other threads. A fork and join inside a small member costs more than it saves, so each thread builds
// its own members on a runtime of its own, and meets the others three times a step.
import type { MessagePort } from "node:worker_threads";
import { type ErrorCode, FoehnError, messageOf } from "../../base/errors.js";
import { builtFile } from "../../runtime/host.node.js";
import { type RuntimeOptions, createRuntime } from "../../runtime/runtime.js";
import { type Member, type Run, type Start, buildMember } from "./member.js";
import type { MemberBuilder } from "../options.js";
import { type Call, type FarShift, Order, Shift } from "./shift.js";

/** A few tenths of a millisecond, which is what the threads' shares of a small step differ by. */
const SPINS = 40_000;

/** The two counts are a cache line apart. */
enum Word {
  Begun = 0,
  Order,
  Ended = 16,
  Posted,
  Size = 32,
}

enum Double {
  Time,
  Step,
  Courant,
  Size,
}

export interface ShiftPlan {
  readonly runtime: RuntimeOptions;
  readonly recipe: unknown;
  readonly runs: readonly Run[];
  readonly start: Start;
}

export interface ShiftSetup extends ShiftPlan {
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  readonly port: MessagePort;
}

interface Reply {
  readonly answers?: unknown[];
  readonly failure?: readonly [ErrorCode, FoehnError["facts"], string];
}

const failureOf = (error: unknown): Reply => ({ failure: error instanceof FoehnError ? [error.code, error.facts, error.message] : ["worker-failed", {}, `A thread of the ensemble failed: ${messageOf(error)}`] });

function waitWhile(words: Int32Array, word: Word, value: number): void {
  for (let spins = 0; Atomics.load(words, word) === value; spins++) if (spins > SPINS) Atomics.wait(words, word, value);
}

function advance(words: Int32Array, word: Word): void {
  Atomics.add(words, word, 1);
  Atomics.notify(words, word);
}

async function start(plan: ShiftPlan): Promise<FarShift> {
  const { MessageChannel, Worker, receiveMessageOnPort } = await import("node:worker_threads");
  const [words, doubles, { port1: port, port2 }] = [new Int32Array(new SharedArrayBuffer(4 * Word.Size)), new Float64Array(new SharedArrayBuffer(8 * Double.Size)), new MessageChannel()];
  const worker = new Worker(builtFile("lib/members.js"), { workerData: { ...plan, words, doubles, port: port2 } satisfies ShiftSetup, transferList: [port2], execArgv: [] });
  const ready = new Promise<void>((resolve, reject) => {
    worker.once("message", ({ failure }: Reply) => (failure ? reject(new FoehnError(...failure)) : (worker.unref(), resolve())));
    worker.on("error", (error) => reject(new FoehnError("worker-failed", {}, `A thread of the ensemble did not start: ${messageOf(error)}`)));
  });
  // Its owner may be busy with its own members when it fails.
  ready.catch(() => {});
  const begin: FarShift["begin"] = (order, time, dt, call) => {
    if (call) port.postMessage(call);
    words[Word.Order] = order;
    doubles[Double.Time] = time;
    doubles[Double.Step] = dt;
    advance(words, Word.Begun);
  };
  const end: FarShift["end"] = () => {
    waitWhile(words, Word.Ended, words[Word.Begun] - 1);
    if (words[Word.Posted] === 0) return doubles[Double.Courant];
    const { answers = [], failure } = receiveMessageOnPort(port)?.message as Reply;
    if (failure) throw new FoehnError(...failure);
    return answers;
  };
  return { ready, begin, end, stop: (): void => (begin(Order.Stop, 0, 0), worker.unref(), port.close()) };
}

export const startShift: typeof start | undefined = start;

/** The life of such a thread. */
export async function serveShift(builderOf: (recipe: unknown) => Promise<MemberBuilder>): Promise<void> {
  const { parentPort, receiveMessageOnPort, workerData } = await import("node:worker_threads");
  const { runtime: options, recipe, runs, start: first, words, doubles, port } = workerData as ShiftSetup;
  const members: Member[] = [];
  try {
    const [runtime, build] = [await createRuntime(options), await builderOf(recipe)];
    for (const run of runs) if (Atomics.load(words, Word.Begun) === 0) members.push(await buildMember(runtime, build, run, first));
  } catch (error) {
    return parentPort?.postMessage(failureOf(error));
  }
  parentPort?.postMessage({});
  for (const shift = new Shift(members); ; advance(words, Word.Ended)) {
    waitWhile(words, Word.Begun, words[Word.Ended]);
    const order: Order = words[Word.Order];
    if (order === Order.Stop) return port.close();
    words[Word.Posted] = Number(order === Order.Call);
    try {
      if (order === Order.Call) port.postMessage({ answers: shift.answer(receiveMessageOnPort(port)?.message as Call, doubles[Double.Time]) });
      else doubles[Double.Courant] = shift.obey(order, doubles[Double.Time], doubles[Double.Step]);
    } catch (error) {
      words[Word.Posted] = 1;
      port.postMessage(failureOf(error));
    }
  }
}
