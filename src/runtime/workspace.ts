import { FoehnError } from "../base/errors.js";
import type { Engine } from "./engine.js";
import type { Block } from "./heap.js";

/** Whole numbers or doubles in kernel memory. `index` counts entries of the engine's `words` or `doubles`. */
export interface Table {
  readonly address: number;
  readonly index: number;
}

/** The memory of one solver or model, which is all returned at once. */
export class Workspace {
  private readonly blocks: Block[] = [];
  private disposed: boolean = false;

  /** Builds something in a new workspace, and returns the memory if that fails. */
  static build<T>(engine: Engine, build: (workspace: Workspace) => T): T {
    const workspace = new Workspace(engine);
    try {
      return build(workspace);
    } catch (error) {
      workspace.dispose();
      throw error;
    }
  }

  private constructor(readonly engine: Engine) {}

  /** Zeroed cells; returns the index of the first in the engine's `reals`. */
  cells(count: number): number {
    return this.allocate(count * this.engine.bytesPerCell) / this.engine.bytesPerCell;
  }

  /** Room for `count` cells for each thread, as kernel addresses. */
  scratch(count: number): { address: number; size: number } {
    const { cell, threads } = this.engine;
    const padded = Math.ceil(count / 16) * 16;
    return { address: (this.cells(padded * threads) * cell) | 0, size: padded * cell };
  }

  record(values: ArrayLike<number>): Table {
    const table = this.words(values.length);
    this.engine.words.set(values, table.index);
    return table;
  }

  words(count: number): Table {
    const byte = this.allocate(4 * count);
    return { address: this.engine.addressOf(byte), index: byte / 4 };
  }

  doubles(count: number): Table {
    const byte = this.allocate(8 * count);
    return { address: this.engine.addressOf(byte), index: byte / 8 };
  }

  assertLive(): void {
    this.engine.assertLive();
    if (this.disposed) throw new FoehnError("disposed", {}, "This solver or model has been disposed, and its memory returned.");
  }

  dispose(): void {
    this.disposed = true;
    for (const block of this.blocks.splice(0)) this.engine.heap.free(block);
  }

  private allocate(bytes: number): number {
    const block = this.engine.heap.allocate(bytes);
    this.blocks.push(block);
    return block.start;
  }
}
