// In a page the threads share each member's kernels, as they do for one model.
import type { FarShift } from "./shift.js";
import type { ShiftPlan } from "./threads.node.js";

export const startShift: ((plan: ShiftPlan) => Promise<FarShift>) | undefined = undefined;
