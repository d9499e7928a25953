import { FoehnError } from "../base/errors.js";
import { formatBytes } from "../base/text.js";

const PAGE = 65536;
const MOST_PAGES = 65536;
const FEWEST_PAGES = 1024;
const CACHE_LINE = 64;
/** The first page stays empty: address 0 means "no field", and the optimiser relies on low memory being unused. */
const RESERVED = PAGE;

export interface Block {
  readonly start: number;
  readonly bytes: number;
}

export const MOST_BYTES: number = MOST_PAGES * PAGE;

export interface Reservation {
  readonly memory: WebAssembly.Memory;
  readonly capacity: number;
  readonly shared: boolean;
}

/** Asks for that much address space. Where it is refused, it asks for less, and at last for memory that is not shared. */
export function reserveMemory(bytes: number, shared: boolean): Reservation {
  for (let pages = Math.ceil(bytes / PAGE); ; pages = Math.ceil(pages / 2)) {
    try {
      return { memory: new WebAssembly.Memory({ initial: 1, maximum: pages, shared }), capacity: pages * PAGE, shared };
    } catch {
      if (pages > FEWEST_PAGES) continue;
      if (shared) return reserveMemory(bytes, false);
      throw new FoehnError("too-large", {}, "There is no memory left for another runtime. Dispose of some, or close other pages.");
    }
  }
}

/** One WebAssembly memory and its allocator. Kernels never allocate. */
export class Heap {
  readonly memory: WebAssembly.Memory;
  readonly capacity: number;
  bytesInUse: number = 0;
  /** Sorted by address; neighbours are merged. */
  private readonly gaps: Block[];
  private everUsed: number = RESERVED;

  constructor(
    { memory, capacity }: Reservation,
    private readonly onGrowth: (buffer: ArrayBufferLike) => void,
  ) {
    [this.memory, this.capacity] = [memory, capacity];
    this.gaps = [{ start: RESERVED, bytes: this.capacity - RESERVED }];
  }

  /** Refuses work that cannot fit, before any of it is allocated. */
  ensureRoom(bytes: number, what: string): void {
    if (bytes > this.capacity - RESERVED - this.bytesInUse) throw this.tooLarge(bytes, what);
  }

  /** A zeroed block that starts on a cache line. */
  allocate(wanted: number): Block {
    const bytes = Math.max(1, Math.ceil(wanted / CACHE_LINE)) * CACHE_LINE;
    const position = this.gaps.findIndex((gap) => gap.bytes >= bytes);
    if (position < 0) throw this.tooLarge(bytes, "An array");
    const gap = this.gaps[position];
    const end = gap.start + bytes;
    const missingPages = Math.ceil((end - this.memory.buffer.byteLength) / PAGE);
    if (missingPages > 0) {
      try {
        this.memory.grow(missingPages);
      } catch {
        throw this.tooLarge(bytes, "An array");
      }
      this.onGrowth(this.memory.buffer);
    }
    // Fresh pages are zero already, and stay out of physical memory until they are written.
    if (gap.start < this.everUsed) new Float64Array(this.memory.buffer, gap.start, (Math.min(end, this.everUsed) - gap.start) / 8).fill(0);
    this.everUsed = Math.max(this.everUsed, end);
    this.gaps.splice(position, 1, ...(gap.bytes > bytes ? [{ start: end, bytes: gap.bytes - bytes }] : []));
    this.bytesInUse += bytes;
    return { start: gap.start, bytes };
  }

  free(block: Block): void {
    this.bytesInUse -= block.bytes;
    const following = this.gaps.findIndex((gap) => gap.start > block.start);
    const position = following < 0 ? this.gaps.length : following;
    this.gaps.splice(position, 0, block);
    for (const left of [position, position - 1]) {
      const [a, b] = [this.gaps[left], this.gaps[left + 1]];
      if (a && b && a.start + a.bytes === b.start) this.gaps.splice(left, 2, { start: a.start, bytes: a.bytes + b.bytes });
    }
  }

  private tooLarge(bytes: number, what: string): FoehnError {
    const free = this.capacity - RESERVED - this.bytesInUse;
    return new FoehnError(
      "too-large",
      { bytes, free, capacity: this.capacity },
      `${what} needs ${formatBytes(bytes)} of memory, and ${formatBytes(free)} are free in this runtime. Use fewer cells, or f32 precision.`,
    );
  }
}
