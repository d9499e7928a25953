// Expands the @inline functions of the TypeScript build, and folds constants on the way.
// V8 stops inlining after a small budget and then boxes every double that crosses a call, which is several times slower.
import ts from "typescript";

const { SyntaxKind } = ts;
const FOLDS = {
  "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => a * b, "/": (a, b) => a / b,
  "&": (a, b) => a & b, "|": (a, b) => a | b,
  "<": (a, b) => a < b, "<=": (a, b) => a <= b, ">": (a, b) => a > b, ">=": (a, b) => a >= b,
  "==": (a, b) => a === b, "!=": (a, b) => a !== b,
};

// An expanded expression is { text }, with `value` if it is a constant and `stable` if it is a name that no call changes.
const constant = (value) => ({ text: value < 0 ? `(${value})` : String(value), value, stable: true });
const isConstant = (expression) => "value" in expression;

function assignedNames(root, names = new Set()) {
  const assigns = ts.isBinaryExpression(root) && root.operatorToken.kind >= SyntaxKind.FirstAssignment && root.operatorToken.kind <= SyntaxKind.LastAssignment;
  const steps = root.operator === SyntaxKind.PlusPlusToken || root.operator === SyntaxKind.MinusMinusToken;
  if (assigns || steps) names.add((root.left ?? root.operand).getText());
  root.forEachChild((child) => void assignedNames(child, names));
  return names;
}

const alwaysReturns = (statement) => ts.isReturnStatement(ts.isBlock(statement) ? statement.statements.at(-1) : statement);

class Inliner {
  temporaries = [];

  constructor(file, inlined) {
    this.assigned = assignedNames(file);
    this.functions = new Map(file.statements.filter((node) => ts.isFunctionDeclaration(node) && inlined.has(node.name.text)).map((node) => [node.name.text, node]));
  }

  /** `scope` maps a name to the expanded expression that stands for it. */
  expand(node, scope) {
    if (ts.isNumericLiteral(node)) return constant(Number(node.text));
    if (node.kind === SyntaxKind.TrueKeyword || node.kind === SyntaxKind.FalseKeyword) return constant(node.kind === SyntaxKind.TrueKeyword);
    if (ts.isIdentifier(node)) return (node.parent.name !== node && scope.get(node.text)) || { text: node.text };
    if (ts.isCallExpression(node) && this.functions.has(node.expression.getText())) return this.expandCall(node, scope);
    if (ts.isFunctionDeclaration(node)) return this.expandFunction(node, scope);
    if (ts.isBlock(node) || ts.isForStatement(node)) return this.splice(node, new Map(scope));
    if (ts.isVariableDeclaration(node) && node.initializer) return this.expandDeclaration(node, scope);
    if (ts.isParenthesizedExpression(node)) {
      const inner = this.expand(node.expression, scope);
      return inner.stable ? inner : { text: `(${inner.text})` };
    }
    if (ts.isBinaryExpression(node)) {
      const [left, right, operator] = [this.expand(node.left, scope), this.expand(node.right, scope), node.operatorToken.getText()];
      if (isConstant(left) && isConstant(right) && operator in FOLDS) return constant(FOLDS[operator](left.value, right.value));
      return { text: `${left.text} ${operator} ${right.text}` };
    }
    if (ts.isConditionalExpression(node) || ts.isIfStatement(node)) {
      const condition = this.expand(node.condition ?? node.expression, scope);
      if (isConstant(condition)) {
        const taken = condition.value ? (node.whenTrue ?? node.thenStatement) : (node.whenFalse ?? node.elseStatement);
        return taken ? this.expand(taken, scope) : { text: ";" };
      }
    }
    return this.splice(node, scope);
  }

  /** The node's own text around its expanded children. */
  splice(node, scope) {
    const source = node.getSourceFile().text;
    let text = "";
    let position = node.getStart();
    node.forEachChild((child) => {
      text += source.slice(position, child.getStart()) + this.expand(child, scope).text;
      position = child.end;
    });
    return { text: text + source.slice(position, node.end) };
  }

  expandDeclaration({ name, initializer, parent }, scope) {
    const value = this.expand(initializer, scope);
    // The bundler writes module constants as `var`.
    const atTop = ts.isSourceFile(parent.parent.parent);
    const fixed = atTop ? !this.assigned.has(name.text) : parent.flags & ts.NodeFlags.Const;
    scope.set(name.text, fixed && isConstant(value) ? value : { text: name.text, stable: !atTop });
    return { text: `${name.text} = ${value.text}` };
  }

  expandFunction(node, scope) {
    if (this.functions.has(node.name.text)) return { text: "" };
    this.temporaries = [];
    const names = node.parameters.map(({ name }) => name.text);
    const body = this.expand(node.body, new Map([...scope, ...names.map((text) => [text, { text, stable: true }])])).text;
    const declared = this.temporaries.length > 0 ? `var ${this.temporaries};` : "";
    return { text: `function ${node.name.text}(${names}) { ${declared}${body.slice(1)}` };
  }

  /** Names `value` in `scope`, through a temporary unless it can be repeated as it is. */
  bind(name, value, mutable, scope, steps) {
    if (value.stable && !mutable) return scope.set(name, value);
    const text = `$${this.temporaries.length}`;
    this.temporaries.push(text);
    steps.push(`${text} = ${value.text}`);
    return scope.set(name, { text, stable: true });
  }

  expandCall(call, scope) {
    const { parameters, body } = this.functions.get(call.expression.getText());
    const inner = new Map(this.moduleScope);
    const steps = [];
    const assigned = assignedNames(body);
    parameters.forEach(({ name }, index) => this.bind(name.text, this.expand(call.arguments[index], scope), assigned.has(name.text), inner, steps));
    return this.asExpression(body.statements, inner, steps);
  }

  /** Statements as one comma expression whose value is what they return. */
  asExpression([statement, ...rest], scope, steps = []) {
    const finish = (last) => (steps.length === 0 && last.stable ? last : { text: `(${[...steps, last.text].join(", ")})` });
    const branch = (taken) => (taken ? this.asExpression(ts.isBlock(taken) ? taken.statements : [taken], new Map(scope)) : constant(0));
    if (!statement) return finish(constant(0));
    if (ts.isReturnStatement(statement)) return finish(this.expand(statement.expression, scope));
    if (ts.isExpressionStatement(statement)) {
      steps.push(this.expand(statement.expression, scope).text);
    } else if (ts.isVariableStatement(statement)) {
      const { declarations, flags } = statement.declarationList;
      for (const { name, initializer } of declarations) this.bind(name.text, this.expand(initializer, scope), !(flags & ts.NodeFlags.Const), scope, steps);
    } else if (ts.isIfStatement(statement) && !statement.elseStatement) {
      const condition = this.expand(statement.expression, scope);
      const returns = alwaysReturns(statement.thenStatement);
      if (!isConstant(condition)) {
        const test = `(${condition.text}) ? ${branch(statement.thenStatement).text} :`;
        if (returns) return finish({ text: `${test} ${this.asExpression(rest, scope).text}` });
        steps.push(`${test} 0`);
      } else if (condition.value) {
        if (returns) return finish(branch(statement.thenStatement));
        steps.push(branch(statement.thenStatement).text);
      }
    } else {
      throw new Error(`An @inline function holds only declarations, expressions, returns and ifs without else: ${statement.getText()}`);
    }
    return this.asExpression(rest, scope, steps);
  }
}

/** `source` is a bundle in which every top-level name is unique; `inlined` holds the names to expand. */
export function inlineFunctions(source, inlined) {
  const file = ts.createSourceFile("kernels.js", source, ts.ScriptTarget.Latest, true);
  const inliner = new Inliner(file, inlined);
  inliner.moduleScope = new Map();
  // Variables first: a function may use a constant that is declared after it.
  const [variables, others] = [true, false].map((wanted) => file.statements.filter((node) => ts.isVariableStatement(node) === wanted));
  return [...variables, ...others].map((node) => inliner.expand(node, inliner.moduleScope).text).join("\n");
}
