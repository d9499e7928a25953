import { BLOCK, INSTRUCTION_WORDS, Operand, Operation } from "../../../assembly/records.js";
import { type Field, POINTWISE_COST, type Places, type Space } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Table } from "../../runtime/workspace.js";
import { type Point, evaluator } from "./evaluator.js";
import { type Expression, call, functionOf, memoised, nameFinder, number, substitute } from "./expression.js";
import { parseFormula } from "./parse.js";
import type { Scope } from "./scope.js";

/** Cells in the widest vector. */
const VECTOR_CELLS = 4;
const LARGEST_MULTIPLIED_POWER = 64;

/** A kernel operand: a field, or a fixed `Operand` and address. */
type Source = Field | readonly [Operand, number];

function wholePower(base: Expression, exponent: number): Expression {
  if (exponent < 0) return call("/", number(1), wholePower(base, -exponent));
  if (exponent < 2) return exponent === 0 ? number(1) : base;
  const half = wholePower(base, Math.floor(exponent / 2));
  return exponent % 2 === 0 ? call("*", half, half) : call("*", call("*", half, half), base);
}

/**
 * A formula that is evaluated every step. Branches that depend on place alone are computed once, and those that
 * depend on time alone once a step. The rest runs as a kernel.
 */
export class FieldFormula {
  private readonly instructions: { operation: Operation; operands: Source[] }[] = [];
  private readonly uniforms: { index: number; evaluate: (point: Point) => number }[] = [];
  private readonly uploads: ((time: number) => void)[] = [];
  /** Fields trade memory with each other, so their addresses are written into the program afresh for each run. */
  private readonly links: { slot: number; field: Field }[] = [];
  private readonly point: Point = { position: [], time: 0, flat: 0 };
  private readonly program: Table;
  private readonly registers: { address: number; size: number };
  private readonly run: Task<"evaluateFormula">;

  constructor(
    private readonly space: Space<Places>,
    scope: Scope<Places>,
    label: string,
    root: Expression,
    fields: ReadonlyMap<string, Field>,
    faceAxis: number = -1,
  ) {
    const { engine, workspace } = space;
    const shape = space.grid.faceShape(faceAxis);
    const namesIn = nameFinder();
    const compile: (expression: Expression) => Source = memoised((expression) => {
      const names = [...namesIn(expression)];
      if (names.every((name) => name === "t")) {
        const index = workspace.cells(VECTOR_CELLS);
        this.uniforms.push({ index, evaluate: evaluator(expression, []) });
        return [Operand.Uniform, (index * engine.cell) | 0];
      }
      const steady = !names.some((name) => name === "t" || fields.has(name));
      if (steady || expression.kind === "array") {
        const field = space.field();
        const upload = (time: number): void => space.writeUnchecked(field, scope.sample(label, expression, time, faceAxis), shape);
        if (steady) upload(0);
        else this.uploads.push(upload);
        return field;
      }
      if (expression.kind !== "call") return fields.get(names[0]) as Field;
      const { name, args } = expression;
      if (name === "^" && namesIn(args[1]).size === 0) {
        const exponent = evaluator(args[1], [])(this.point);
        if (Number.isInteger(exponent) && Math.abs(exponent) <= LARGEST_MULTIPLIED_POWER) return compile(wholePower(args[0], exponent));
      }
      const { kernel } = functionOf(name);
      if (typeof kernel === "string") return compile(substitute(parseFormula(name, kernel), (letter) => args["abc".indexOf(letter)]));
      return this.emit(kernel, args.map(compile));
    });
    // A last instruction of its own delivers any result, also a bare field or number.
    this.emit(Operation.Multiply, [compile(root), compile(number(1))]);

    const words = this.instructions.flatMap(({ operation, operands }, index) => [
      operation,
      ...this.register(index),
      ...[0, 1, 2].flatMap((position) => {
        const source = operands[position] ?? operands[0];
        if (!("start" in source)) return source;
        this.links.push({ slot: index * INSTRUCTION_WORDS + 4 + 2 * position, field: source });
        return [Operand.Field, 0];
      }),
    ]);
    words[words.length - INSTRUCTION_WORDS + 1] = Operand.Field;
    this.program = workspace.record(words);
    this.registers = workspace.scratch(this.instructions.length * BLOCK);
    this.run = space.blockTask("evaluateFormula", this.instructions.length * POINTWISE_COST);
  }

  /** Fills the real cells or faces of `out`, and leaves its halo undefined. */
  evaluate(out: Field, time: number): void {
    const { program, instructions, registers, point } = this;
    for (const upload of this.uploads) upload(time);
    const { reals, words } = this.space.engine;
    point.time = time;
    for (const { index, evaluate } of this.uniforms) reals.fill(evaluate(point), index, index + VECTOR_CELLS);
    for (const { slot, field } of this.links) words[program.index + slot] = field.start;
    words[program.index + (instructions.length - 1) * INSTRUCTION_WORDS + 2] = out.start;
    this.run(program.address, instructions.length, registers.address, registers.size);
  }

  private register(index: number): readonly [Operand, number] {
    return [Operand.Register, index * BLOCK * this.space.engine.cell];
  }

  private emit(operation: Operation, operands: Source[]): Source {
    return this.register(this.instructions.push({ operation, operands }) - 1);
  }
}
