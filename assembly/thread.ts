import { ptr } from "./lanes";

// Every thread has its own instance of the kernels, so module variables are private to a thread.
let thread: i32 = 0;

/** @scalar */
export function setThread(index: i32): void {
  thread = index;
}

/** This thread's part of a block that holds `size` for each thread. @inline */
export function ownScratch(scratch: ptr, size: i32): ptr {
  return scratch + thread * size;
}
