// Lets asc compile kernels that are also plain TypeScript: gives v128 its operators, and turns an @inline tag in a
// function's doc comment into the decorator.
import { Node, NodeKind, Parser } from "assemblyscript";
import { Transform } from "assemblyscript/transform";
import { taggedFunctions } from "./tags.js";

const BINARY_OPERATORS = { "+": "add", "-": "sub", "*": "mul", "/": "div" };

function operatorMembers(real) {
  const binary = Object.entries(BINARY_OPERATORS).map(
    ([symbol, name]) => `@inline @operator("${symbol}") static ${name}(a: v128, b: v128): v128 { return v128.${name}<${real}>(a, b); }`,
  );
  const negation = `@inline @operator.prefix("-") static neg(a: v128): v128 { return v128.neg<${real}>(a); }`;
  const parser = new Parser();
  parser.parseFile(`class Operators { ${[...binary, negation].join("\n")} }`, "~lib/vector.ts", false);
  return parser.sources[0].statements[0].members;
}

export default class KernelTransform extends Transform {
  afterParse({ sources }) {
    const [, real] = sources.find((source) => source.internalPath.endsWith("assembly/lanes")).text.match(/type real = (\w+)/);
    const vector = sources.find((source) => source.internalPath === "~lib/vector");
    vector.statements.find((statement) => statement.name?.text === "V128").members.push(...operatorMembers(real));

    for (const source of sources.filter(({ isLibrary }) => !isLibrary)) {
      const inlined = taggedFunctions(source.text, "inline");
      for (const statement of source.statements) {
        if (statement.kind !== NodeKind.FunctionDeclaration || !inlined.has(statement.name.text)) continue;
        const { range } = statement.name;
        statement.decorators = [Node.createDecorator(Node.createIdentifierExpression("inline", range), null, range)];
      }
    }
  }
}
