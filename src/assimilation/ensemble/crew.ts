// All runs of an ensemble, on whichever threads they are.
import { FoehnError, invalidOption } from "../../base/errors.js";
import type { Field } from "../../grid/space.js";
import { type Grid, type Memory, type Model, remembered } from "../../models/model.js";
import type { Engine } from "../../runtime/engine.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { type Member, type Run, type Start, buildMember } from "./member.js";
import type { MemberBuilder } from "../options.js";
import { type Call, type FarShift, type Method, Order, Shift } from "./shift.js";
import { startShift } from "./threads.node.js";

/** A larger member keeps all threads busy by itself. */
const MOST_CELLS_FOR_ONE_THREAD = 2 ** 18;

/** Of two failures, the one that a single thread would have met. */
function earlier(known: unknown, found: unknown): unknown {
  const placeOf = (error: unknown): number => (error instanceof FoehnError ? Number(error.facts.run ?? -1) : -1);
  return known === undefined || placeOf(found) < placeOf(known) ? found : known;
}

/** Run i belongs to thread i modulo the threads. Under MPI every rank has its part of every run. */
export class Crew {
  readonly engine: Engine;
  runs: readonly Run[] = [];
  /** Whose time the members have. */
  owner: { readonly time: number } = { time: 0 };
  private readonly members: Member[] = [];
  private readonly near: Shift = new Shift(this.members);
  private readonly far: FarShift[] = [];
  /** This thread's copies of the other threads' states, for checkpoints. */
  private readonly copies: Map<Run, Memory> = new Map();
  private copiesAreFresh: boolean = false;

  private constructor(
    private readonly runtime: Runtime,
    private readonly build: MemberBuilder,
    private readonly start: Start,
    first: Member,
    private readonly bytesEach: number,
  ) {
    this.engine = engineOf(runtime);
    this.members.push(first);
  }

  /** With its first run alone, against which all options can be checked before the rest are built. */
  static async found(runtime: Runtime, build: MemberBuilder, run: Run, start: Start): Promise<Crew> {
    const before = engineOf(runtime).heap.bytesInUse;
    return new Crew(runtime, build, start, await buildMember(runtime, build, run, start), runtime.bytesInUse - before);
  }

  /** Without a `recipe` for other threads, all are built on this one. */
  async hire(runs: readonly Run[], recipe: unknown): Promise<void> {
    const { runtime, build, start, engine, engine: { backend, precision }, members, far } = this;
    engine.heap.ensureRoom(this.bytesEach * (runs.length - 1), `An ensemble of ${runs.length} runs`);
    this.runs = runs;
    const apart = startShift && recipe !== undefined && !engine.ranks && this.first.grid.cells <= MOST_CELLS_FOR_ONE_THREAD;
    const threads = apart ? Math.min(engine.threads, runs.length) : 1;
    const runsOf = (thread: number): Run[] => runs.filter(({ index }) => index % threads === thread);
    engine.beforeDisposal.add(this.dismissThreads);
    for (let thread = 1; startShift && thread < threads; thread++) far.push(await startShift({ runtime: { backend, precision, mpi: false }, recipe, runs: runsOf(thread), start }));
    for (const run of runsOf(0).slice(1)) members.push(await buildMember(runtime, build, run, start));
    for (const { ready } of far) await ready;
    const odd = runs[this.call("outline", runs, () => []).findIndex((outline, _, [first]) => outline !== first)];
    if (odd) throw invalidOption("member", `The grid or the fields of ${odd.label} differ from those of ${runs[0].label}. Members may differ in their values only.`);
    for (const run of runs) if (run.index % threads > 0) this.copies.set(run, this.blankMemory());
  }

  /** It stands for all in what they share. */
  get first(): Model<Grid> {
    return this.members[0].model;
  }

  get threads(): number {
    return this.far.length + 1;
  }

  /** All runs obey. Returns the largest Courant number. */
  order(order: Order, dt: number): number {
    const { far, engine, owner: { time } } = this;
    let [courant, failure]: [number, unknown] = [0, undefined];
    this.copiesAreFresh = false;
    for (let k = 0; k < far.length; k++) far[k].begin(order, time, dt);
    engine.alone = far.length > 0;
    for (let k = -1; k < far.length; k++) {
      try {
        courant = Math.max(courant, k < 0 ? this.near.obey(order, time, dt) : (far[k].end() as number));
      } catch (error) {
        failure = earlier(failure, error);
      }
    }
    engine.alone = false;
    if (failure !== undefined) throw failure;
    return courant;
  }

  /** The answers of some runs, each to arguments of its own. */
  call<Name extends Method>(method: Name, runs: readonly Run[], argumentsOf: (position: number) => Parameters<Member[Name]>): ReturnType<Member[Name]>[] {
    const { far, engine, threads, owner: { time } } = this;
    const asked = runs.map(({ index }, position) => [index, argumentsOf(position)] as const);
    const calls = Array.from({ length: threads }, (_, thread): Call => ({ method, runs: asked.filter(([index]) => index % threads === thread) }));
    let failure: unknown;
    if (method === "overwrite" || method === "add") this.copiesAreFresh = false;
    far.forEach((shift, k) => shift.begin(Order.Call, time, 0, calls[k + 1]));
    engine.alone = far.length > 0;
    const answers = calls.map((call, thread) => {
      try {
        return thread === 0 ? this.near.answer(call, time) : (far[thread - 1].end() as unknown[]);
      } catch (error) {
        failure = earlier(failure, error);
        return [];
      }
    });
    engine.alone = false;
    if (failure !== undefined) throw failure;
    return runs.map(({ index }) => answers[index % threads].shift() as ReturnType<Member[Name]>);
  }

  /** Of each run, with the prognostic fields first. After writing to them, call `restored`. */
  memories(): Memory[] {
    const { copies } = this;
    if (!this.copiesAreFresh) {
      const saved = this.call("save", [...copies.keys()], () => []);
      [...copies.values()].forEach(({ fields, numbers }, position) => {
        fields.forEach(([, field], k) => field.space.writeUnchecked(field, saved[position].fields[k]));
        numbers.forEach(([, , set], k) => set(saved[position].numbers[k]));
      });
    }
    this.copiesAreFresh = true;
    return this.runs.map((run) => copies.get(run) ?? this.members[run.index / this.threads].memory());
  }

  restored(): void {
    const saved = [...this.copies.values()].map(({ fields, numbers }) => ({ fields: fields.map(([, field]) => field.space.read(field)), numbers: numbers.map(([, get]) => get()) }));
    this.call("load", [...this.copies.keys()], (position) => [saved[position]]);
    for (const { model } of this.members) model.restored();
  }

  dispose(): void {
    this.dismissThreads();
    for (const { model } of this.members) model.dispose();
  }

  private readonly dismissThreads = (): void => {
    this.engine.beforeDisposal.delete(this.dismissThreads);
    for (const shift of this.far.splice(0)) shift.stop();
  };

  private blankMemory(): Memory {
    const { fields, numbers } = this.members[0].memory();
    return { fields: fields.map(([name, { space }]): [string, Field] => [name, space.field()]), numbers: numbers.map(([name, , , absent]) => remembered(name, { value: 0 }, "value", absent)) };
  }
}
