import { Parser } from "expr-eval-fork";
import { FoehnError, messageOf } from "../../base/errors.js";
import { counted, quoted, suggestion } from "../../base/text.js";
import { type Expression, call, named, number } from "./expression.js";
import { FUNCTIONS, VARIADIC } from "./functions.js";

const MOST_CHARACTERS = 10_000;
const MOST_BRACKETS = 100;
const ORDERINGS = ["<", "<=", ">", ">="];

/** The parser's output, in postfix order. */
interface Token {
  readonly type: string;
  readonly value: unknown;
}

/** The library only parses: without its own functions and constants, every word comes back as a plain name. */
function bareParser(): Parser {
  const parser = new Parser({ allowMemberAccess: false, operators: { assignment: false, fndef: false, in: false, factorial: false } });
  const only = (...names: string[]): object => Object.assign(Object.create(null) as object, Object.fromEntries(names.map((name) => [name, true])));
  return Object.assign(parser, { unaryOps: only("-", "+", "not"), binaryOps: only("and", "or"), ternaryOps: only(), functions: only(), consts: only() });
}

export function formulaError(label: string, problem: string): FoehnError {
  return new FoehnError("invalid-formula", { option: label }, `The formula for ${label} ${problem}`);
}

function functionCall(label: string, callee: Expression, args: Expression[]): Expression {
  if (callee.kind !== "name") throw formulaError(label, "has a value followed by a bracket. Write * for a product.");
  const name = callee.name === "pow" ? "^" : callee.name === "ln" ? "log" : callee.name;
  const arity = FUNCTIONS.get(name)?.arity;
  if (arity === undefined) {
    const known = [...FUNCTIONS.keys()].slice([...FUNCTIONS.keys()].indexOf("abs"));
    throw formulaError(label, `calls the unknown function ${quoted(name)}. ${suggestion(name, known)}`);
  }
  if (VARIADIC.includes(name) && args.length >= 2) return args.reduce((folded, arg) => call(name, folded, arg));
  if (args.length !== arity) throw formulaError(label, `gives ${callee.name} ${counted(args.length, "argument")}, and it takes ${arity}.`);
  return call(name, ...args);
}

function operatorCall(label: string, symbol: string, args: Expression[]): Expression {
  if (args.length === 1 && symbol === "+") return args[0];
  const name = args.length === 1 && symbol === "-" ? "negate" : symbol === "%" ? "mod" : symbol;
  if (!FUNCTIONS.has(name)) throw formulaError(label, `uses ${quoted(symbol)}, which is not an operator of formulas.`);
  if (ORDERINGS.includes(name) && args[0].kind === "call" && ORDERINGS.includes(args[0].name)) {
    throw formulaError(label, 'chains two comparisons. Write "a < x and x < b".');
  }
  return call(name, ...args);
}

function treeOf(label: string, tokens: readonly Token[]): Expression {
  const stack: Expression[] = [];
  const pop = (count: number): Expression[] => stack.splice(stack.length - count);
  for (const { type, value } of tokens) {
    if (type === "INUMBER" && typeof value === "number") stack.push(number(value));
    else if (type === "IVAR") stack.push(named(String(value)));
    else if (type === "IEXPR") stack.push(treeOf(label, value as Token[]));
    else if (/^IOP[123]$/.test(type)) stack.push(operatorCall(label, String(value), pop(Number(type.at(-1)))));
    else if (type === "IFUNCALL") {
      const [callee, ...args] = pop(Number(value) + 1);
      stack.push(functionCall(label, callee, args));
    } else throw formulaError(label, "may hold only numbers, names, operators and function calls.");
  }
  return stack[0];
}

export function parseFormula(label: string, text: string): Expression {
  if (text.trim() === "") throw formulaError(label, "is empty.");
  if (text.length > MOST_CHARACTERS) throw formulaError(label, `has ${text.length} characters, and the limit is ${MOST_CHARACTERS}.`);
  let depth = 0;
  for (const character of text) {
    depth += character === "(" ? 1 : character === ")" ? -1 : 0;
    if (depth > MOST_BRACKETS) throw formulaError(label, `nests more than ${MOST_BRACKETS} brackets.`);
  }
  // Other languages' spellings, and the signs that come with a formula pasted from a paper.
  const plain = text.replaceAll("**", "^").replaceAll("&&", " and ").replaceAll("||", " or ").replace(/[−–]/g, "-").replace(/[×·]/g, "*").replace(/\s/g, " ");
  try {
    return treeOf(label, (bareParser().parse(plain) as unknown as { tokens: Token[] }).tokens);
  } catch (error) {
    if (error instanceof FoehnError) throw error;
    if (error instanceof RangeError) throw formulaError(label, "is nested too deeply.");
    const cause = messageOf(error).replace(/parse error \[1:(\d+)\]/, "near character $1").replace("Expected EOF", "an operator is missing");
    throw formulaError(label, `cannot be read (${cause.replace(/unexpected TEOF: EOF/, "it ends too soon")}): ${quoted(text)}`);
  }
}
