// Rewrites the innermost loops of the kernels into the form that V8 compiles well, so that their source can stay plain.
//
// V8 moves nothing out of a loop that tests at its top, folds no negative offset into a load, and repeats equal loads.
// So the test goes to the bottom, each row of a stencil gets one pointer that is set before the loop, and a vector is
// loaded once between two stores.

function parse(text) {
  const stack = [[]];
  for (const [token] of text.matchAll(/;;.*|\$?"(?:[^"\\]|\\.)*"|[()]|[^\s()]+/g)) {
    if (token === "(") stack.push([]);
    else if (token === ")") stack.at(-2).push(stack.pop());
    else if (!token.startsWith(";;")) stack.at(-1).push(token);
  }
  return stack[0][0];
}

const print = (node) => (Array.isArray(node) ? `(${node.map(print).join(" ")})` : node);
const nodesIn = (node) => (Array.isArray(node) ? [node, ...node.flatMap(nodesIn)] : []);
const assignedIn = (node) => nodesIn(node).filter(([op]) => op === "local.set" || op === "local.tee").map(([, local]) => local);

/** A sum of multiples of locals, with the constant under the key "". Undefined stands for anything else. */
function sumOf(a, b, factor) {
  if (!a || !b) return undefined;
  const sum = new Map(a);
  for (const [local, times] of b) sum.set(local, (sum.get(local) ?? 0) + factor * times);
  return new Map([...sum].filter(([, times]) => times !== 0));
}

const constantOf = (sum) => (sum && [...sum.keys()].every((local) => local === "") ? (sum.get("") ?? 0) : undefined);

function arithmetic(op, a, b) {
  if (op === "i32.add" || op === "i32.sub") return sumOf(a, b, op === "i32.add" ? 1 : -1);
  if (constantOf(b) === undefined) return undefined;
  return op === "i32.mul" ? sumOf(new Map(), a, constantOf(b)) : op === "i32.shl" ? sumOf(new Map(), a, 2 ** constantOf(b)) : undefined;
}

function codeOf(terms) {
  const product = ([local, times]) => (local === "" ? ["i32.const", times | 0] : ["i32.mul", ["local.get", local], ["i32.const", times | 0]]);
  return terms.map(product).reduce((sum, term) => ["i32.add", sum, term], ["i32.const", 0]);
}

/** The vector loads and stores of a loop's body in the order in which they run, with addresses in terms of the locals at its top. */
function accessesOf(body) {
  const accesses = [];
  let epoch = 0;
  const visit = (node, known) => {
    const [op, first] = node;
    if (op === "local.get") return known.has(first) ? known.get(first) : new Map([[first, 1]]);
    if (op === "i32.const") return new Map([["", Number(first)]]);
    // Code that may be skipped shares no load with other code, and what it assigns is unknown after it.
    const branches = ["then", "else", "block"].includes(op);
    const inside = branches ? new Map(known) : known;
    if (branches) epoch++;
    const operands = node.filter(Array.isArray).map((child) => visit(child, inside));
    if (branches) for (const local of assignedIn(node)) known.set(local, undefined);
    if ((op === "v128.load" || op === "v128.store") && operands[0]) accesses.push({ node, address: operands[0], epoch });
    if (branches || /store|call|memory|atomic/.test(op)) epoch++;
    if (op === "local.set" || op === "local.tee") known.set(first, operands[0]);
    return op === "local.tee" ? operands[0] : arithmetic(op, ...operands);
  };
  visit(["body", ...body], new Map());
  return accesses;
}

/** Changes the accesses in place, and returns the code that goes before the loop and at the top of its body. */
function shareAddresses(body, changing, newLocal) {
  const [before, top] = [[], []];
  const rows = new Map();
  for (const { node, address, epoch } of accessesOf(body)) {
    const terms = [...address].filter(([local]) => local !== "").sort();
    const offset = ((address.get("") ?? 0) | 0) + Number(node.find((item) => /^offset=/.test(item))?.slice(7) ?? 0);
    if (!rows.has(String(terms))) rows.set(String(terms), { terms, accesses: [] });
    rows.get(String(terms)).accesses.push({ node, offset, epoch });
  }
  for (const { terms, accesses } of rows.values()) {
    const lowest = Math.min(...accesses.map(({ offset }) => offset));
    const [base, pointer] = [newLocal("i32"), newLocal("i32")];
    before.push(["local.set", base, codeOf([...terms.filter(([local]) => !changing.has(local)), ["", lowest]])]);
    top.push(["local.set", pointer, ["i32.add", ["local.get", base], codeOf(terms.filter(([local]) => changing.has(local)))]]);
    const loaded = new Map();
    for (const { node, offset, epoch } of accesses) {
      const [address, ...value] = node.filter(Array.isArray);
      const access = [node[0], `offset=${offset - lowest}`, ["local.get", pointer], ...value];
      const key = `${epoch} ${offset}`;
      // The old address stays for what it assigns, and the optimiser removes the rest of it.
      const replace = (result, code) => node.splice(0, node.length, "block", ...result, ["drop", address], code);
      if (node[0] === "v128.store") replace([], access);
      else if (loaded.has(key)) replace([["result", "v128"]], ["local.get", loaded.get(key)]);
      else replace([["result", "v128"]], ["local.tee", loaded.set(key, newLocal("v128")).get(key), access]);
    }
  }
  return { before, top };
}

/** `loop` is changed if it is a while-loop over vectors with no loop inside. */
function rewriteLoop(loop, newLocal) {
  const [, label, test, surplus] = loop;
  if (surplus || test?.[0] !== "if" || test.length !== 3 || print(test[2].at(-1)) !== `(br ${label})`) return;
  const [condition, body] = [test[1], test[2].slice(1, -1)];
  const inner = nodesIn(["body", condition, ...body]);
  if (inner.some((node) => node[0] === "loop" || node.includes(label)) || !inner.some(([op]) => op === "v128.load" || op === "v128.store")) return;
  const { before, top } = shareAddresses(body, new Set(assignedIn(loop)), newLocal);
  loop.splice(0, loop.length, "if", condition, ["then", ...before, ["loop", label, ...top, ...body, ["br_if", label, condition]]]);
}

/** Takes and returns a module in binaryen's text form. */
export function rewriteRowLoops(text) {
  const module = parse(text);
  for (const func of module.filter(([kind]) => kind === "func")) {
    const locals = [];
    const newLocal = (type) => (locals.push(["local", `$row${locals.length}`, type]), locals.at(-1)[1]);
    for (const loop of nodesIn(func).filter(([op]) => op === "loop")) rewriteLoop(loop, newLocal);
    func.splice(func.findLastIndex(([op], at) => at === 1 || ["type", "param", "result", "local"].includes(op)) + 1, 0, ...locals);
  }
  return print(module);
}
