// Doc-comment tags that steer the build of kernels: @inline, @scalar and @variants.
import ts from "typescript";

/** The functions whose doc comment holds `@tag`, each with the text that follows the tag. */
export function taggedFunctions(source, tag) {
  const documented = source.matchAll(/\/\*\*((?:(?!\*\/).)*)\*\/\s*(?:export )?function (\w+)/gs);
  const tagged = new Map();
  for (const [, comment, name] of documented) {
    const match = comment.match(new RegExp(`@${tag}\\b(.*)`));
    if (match) tagged.set(name, match[1].trim());
  }
  return tagged;
}

/** "{1,2} A.{B,C}" gives "1 | A.B", "1 | A.C", "2 | A.B" and "2 | A.C". */
function variantValues(groups) {
  return groups
    .split(/\s+/)
    .map((group) => {
      const [, prefix, choices] = group.match(/^([\w.]*)\{(.*)\}$/);
      return choices.split(",").map((choice) => prefix + choice);
    })
    .reduce((values, choices) => values.flatMap((value) => choices.map((choice) => `${value} | ${choice}`)));
}

/**
 * Copies each function tagged @variants once for every listed value of its first parameter, as a constant, so that no
 * option is tested inside a loop. The function itself hands over to the copies, and serves all other values.
 */
export function expandVariants(source) {
  const tagged = taggedFunctions(source, "variants");
  const file = ts.createSourceFile("kernel.ts", source, ts.ScriptTarget.Latest, true);
  let expanded = source;
  let copies = "";
  for (const declaration of file.statements.filter((node) => ts.isFunctionDeclaration(node) && tagged.has(node.name.text)).reverse()) {
    const name = declaration.name.text;
    const [selector, ...rest] = declaration.parameters;
    const result = declaration.type.getText();
    const inside = declaration.body.getStart() + 1;
    const cases = variantValues(tagged.get(name)).map((value, index) => {
      const copy = `${name}_${index}`;
      copies += `\nfunction ${copy}(${rest.map((parameter) => parameter.getText())}): ${result} {`;
      copies += `const ${selector.getText()} = ${value};${source.slice(inside, declaration.body.end)}\n`;
      const call = `${copy}(${rest.map((parameter) => parameter.name.text)})`;
      return `case ${value}: ${result === "void" ? `${call}; return` : `return ${call}`};`;
    });
    expanded = `${expanded.slice(0, inside)} switch (${selector.name.text}) { ${cases.join(" ")} }${expanded.slice(inside)}`;
  }
  return expanded + copies;
}
