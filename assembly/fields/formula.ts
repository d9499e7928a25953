// Runs a compiled formula a block at a time, so that the cost of decoding an instruction is shared by the whole block.
import { arctangent, cosine, exponential, logarithm, sine } from "../functions";
import {
  CELL, VECTOR, below, choose, equal, greater, lesser, magnitude, ptr, read, readWord, roundDown, splat, squareRoot, vec, write,
} from "../lanes";
import { BLOCK, INSTRUCTION_WORDS, Operand, Operation } from "../records";
import { ownScratch } from "../thread";

/** @inline */
function operate(operation: i32, a: vec, b: ptr, c: ptr): vec {
  if (operation == Operation.Add) return a + read(b);
  if (operation == Operation.Subtract) return a - read(b);
  if (operation == Operation.Multiply) return a * read(b);
  if (operation == Operation.Divide) return a / read(b);
  if (operation == Operation.Min) return lesser(a, read(b));
  if (operation == Operation.Max) return greater(a, read(b));
  if (operation == Operation.Below) return choose(below(a, read(b)), splat(1), splat(0));
  if (operation == Operation.Equal) return choose(equal(a, read(b)), splat(1), splat(0));
  if (operation == Operation.Choose) return choose(equal(a, splat(0)), read(c), read(b));
  if (operation == Operation.Abs) return magnitude(a);
  if (operation == Operation.Sqrt) return squareRoot(a);
  if (operation == Operation.Floor) return roundDown(a);
  if (operation == Operation.Exp) return exponential(a);
  if (operation == Operation.Log) return logarithm(a);
  if (operation == Operation.Sin) return sine(a);
  if (operation == Operation.Cos) return cosine(a);
  return arctangent(a);
}

/**
 * A mask of 0 keeps an operand on its one vector.
 * @variants Operation.{Add,Subtract,Multiply,Divide,Min,Max,Below,Choose,Exp,Log,Sin,Cos}
 */
function operateOnBlock(operation: i32, out: ptr, a: ptr, aMask: i32, b: ptr, bMask: i32, c: ptr, cMask: i32): void {
  for (let k = 0; k < BLOCK * CELL; k += VECTOR) {
    write(out + k, operate(operation, read(a + (k & aMask)), b + (k & bMask), c + (k & cMask)));
  }
}

/** @inline */
function operandAddress(program: ptr, slot: i32, registers: ptr, block: i32): ptr {
  const kind = readWord(program, slot);
  return readWord(program, slot + 1) + (kind == Operand.Field ? block * BLOCK * CELL : kind == Operand.Register ? registers : 0);
}

/** @inline */
function operandMask(program: ptr, slot: i32): i32 {
  return readWord(program, slot) == Operand.Uniform ? 0 : -1;
}

export function evaluateFormula(begin: i32, end: i32, program: ptr, instructions: i32, scratch: ptr, scratchSize: i32): void {
  const registers = ownScratch(scratch, scratchSize);
  for (let block = begin; block < end; block++) {
    for (let at = 0; at < instructions * INSTRUCTION_WORDS; at += INSTRUCTION_WORDS) {
      operateOnBlock(
        readWord(program, at),
        operandAddress(program, at + 1, registers, block),
        operandAddress(program, at + 3, registers, block),
        operandMask(program, at + 3),
        operandAddress(program, at + 5, registers, block),
        operandMask(program, at + 5),
        operandAddress(program, at + 7, registers, block),
        operandMask(program, at + 7),
      );
    }
  }
}
