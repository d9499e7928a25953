// The reference of the library and the element, read from the source by the TypeScript compiler.
import path from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { anchor, cell, page, table } from "./markdown.js";

const SOURCE = fileURLToPath(new URL("../../src", import.meta.url));
const ENTRIES = ["index.ts", "view/index.ts"].map((name) => path.join(SOURCE, name));

/** By folder of src/. */
const SECTIONS = {
  base: "Errors and durations",
  runtime: "Runtimes",
  grid: "Grids and meshes",
  numerics: "Solvers and schemes",
  physics: "Physics and first states",
  models: "Models",
  simulation: "Simulations",
  assimilation: "Assimilation",
  io: "Files",
  plot: "Pictures",
  cases: "Cases",
  view: 'The element, from "foehn/view"',
};

/** A type that more functions than this take or give does not list them. */
const MOST_USERS = 3;

const folderOf = (node) => path.relative(SOURCE, node.getSourceFile().fileName).split(path.sep)[0];
const commentOf = (node) => ts.getTextOfJSDocComment(node.jsDoc?.at(-1)?.comment) ?? "";
const hasFlag = (node, flags) => (ts.getCombinedModifierFlags(node) & flags) !== 0;
const isInternal = (node) => /@internal/.test(node.getFullText().slice(0, node.getLeadingTriviaWidth()));
const isPublic = (node) => !isInternal(node) && !hasFlag(node, ts.ModifierFlags.Private | ts.ModifierFlags.Protected);
const isNamedType = (node) => ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isClassDeclaration(node);
/** A type that the case schema defines is described by the page of case keys. */
const isOfSchema = (node) => /^z\.infer</.test(node.type?.getText() ?? "");

/** An entry is a declaration with its words. Types in them hold `{{index}}` for each link, until all entries are known. */
class Reader {
  entries = new Map();

  constructor() {
    const options = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext, moduleResolution: ts.ModuleResolutionKind.Bundler, strict: true, lib: ["lib.es2023.d.ts"], types: [] };
    const host = ts.createCompilerHost(options);
    // The typings of other packages take most of the time, and say nothing that is printed.
    const resolveModuleNames = (names, from) => names.map((name) => (name.startsWith(".") && !name.includes("/assembly/") ? ts.resolveModuleName(name, from, options, host).resolvedModule : undefined));
    const program = ts.createProgram(ENTRIES, options, { ...host, resolveModuleNames });
    this.checker = program.getTypeChecker();
    const exported = ENTRIES.flatMap((file) => this.checker.getExportsOfModule(this.checker.getSymbolAtLocation(program.getSourceFile(file))));
    for (const symbol of exported) this.entries.set(this.declarationOf(symbol), { name: symbol.name, exported: true, isValue: !ts.isTypeOnlyImportOrExportDeclaration(symbol.declarations[0]) });
    // Types that these mention are added on the way, and are read in their turn.
    for (const [node, entry] of this.entries) Object.assign(entry, { folder: folderOf(node), comment: commentOf(node), ...this.read(node, entry) });
  }

  declarationOf(symbol) {
    return (symbol && symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol)?.declarations?.[0];
  }

  /** A list of choices that the source derives from a constant is spelt out. */
  choicesOf(type) {
    const choices = type.isUnion() ? type.types : [type];
    return choices.every((each) => each.isLiteral()) ? choices.map(({ value }) => JSON.stringify(value)).sort().join(" | ") : undefined;
  }

  textOf(node) {
    const choices = (ts.isIndexedAccessTypeNode(node) || ts.isTypeOperatorNode(node)) && /\btypeof\b/.test(node.getText()) && this.choicesOf(this.checker.getTypeFromTypeNode(node));
    if (choices) return choices;
    const target = ts.isIdentifier(node) && !ts.isDeclarationName(node) && this.declarationOf(this.checker.getSymbolAtLocation(node));
    if (target && isNamedType(target) && folderOf(target) in SECTIONS) {
      if (!this.entries.has(target)) this.entries.set(target, { name: target.name.text, exported: false });
      return `{{${[...this.entries.keys()].indexOf(target)}}}`;
    }
    const children = node.getChildren().filter((child) => !ts.isJSDoc(child));
    if (children.length === 0) return node.getText();
    return children.map((child, index) => (index > 0 && child.getStart() > children[index - 1].end ? " " : "") + this.textOf(child)).join("");
  }

  typeOf(node) {
    return node.type ? this.textOf(node.type) : this.checker.typeToString(this.checker.getTypeAtLocation(node));
  }

  signatureOf(node) {
    const generics = node.typeParameters ? `<${node.typeParameters.map((each) => this.textOf(each)).join(", ")}>` : "";
    const parameters = node.parameters.map((each) => {
      const name = ts.isIdentifier(each.name) ? each.name.text.replace(/^_/, "") : "options";
      return `${each.dotDotDotToken ? "..." : ""}${name}${each.questionToken || each.initializer ? "?" : ""}: ${this.typeOf(each)}`;
    });
    return `${generics}(${parameters.join(", ")})${node.type ? `: ${this.textOf(node.type)}` : ""}`;
  }

  membersOf(members, isValue) {
    const fromConstructor = (member) => [...(isValue && member.parameters.length > 0 ? [member] : []), ...member.parameters.filter((each) => ts.isParameterPropertyDeclaration(each, member))];
    const all = members.flatMap((member) => (ts.isConstructorDeclaration(member) ? fromConstructor(member) : member));
    // What a class overrides is described once, with the class that it extends.
    const own = all.filter((member) => isPublic(member) && !ts.isSetAccessor(member) && !(hasFlag(member, ts.ModifierFlags.Override) && !commentOf(member)));
    return own.flatMap((member) => this.rowsOf(member, ""));
  }

  /** A member, and those of a type that is written in place, if they have comments of their own. */
  rowsOf(member, prefix) {
    const name = prefix + (member.name?.getText() ?? "new");
    const type = member.parameters && !ts.isGetAccessor(member) ? this.signatureOf(member) : this.typeOf(member);
    const inner = (member.type?.types ?? [member.type]).flatMap((part) => (part && ts.isTypeLiteralNode(part) && part.members.some(commentOf) ? part.members : []));
    return [{ node: member, name: `${name}${member.questionToken ? "?" : ""}`, type, comment: commentOf(member) }, ...inner.flatMap((each) => this.rowsOf(each, `${name}.`))];
  }

  /** The members of a type that is picked or mapped from another, which then needs no entry. */
  derivedMembersOf(node) {
    const spelt = (symbol) => ({ node, name: symbol.name, type: this.choicesOf(this.checker.getTypeOfSymbol(symbol)), comment: "" });
    return this.checker.getTypeAtLocation(node).getProperties().flatMap((symbol) => (ts.isMappedTypeNode(node.type) ? spelt(symbol) : this.rowsOf(symbol.declarations[0], "")));
  }

  /** The element extends a constant, so that it can be imported where there is no DOM. */
  baseOf(type) {
    const base = this.declarationOf(this.checker.getSymbolAtLocation(type.expression));
    return base && folderOf(base) === "view" && ts.isVariableDeclaration(base) ? "HTMLElement" : this.textOf(type);
  }

  read(node, { isValue }) {
    if (ts.isFunctionDeclaration(node)) return { isFunction: true, head: `${node.name.text}${this.signatureOf(node)}`, members: [] };
    if (isOfSchema(node)) return { head: "", seeKeys: true, members: [] };
    if (ts.isTypeAliasDeclaration(node) && (ts.isMappedTypeNode(node.type) || node.type.typeName?.text === "Pick")) return { head: "", members: this.derivedMembersOf(node) };
    if (ts.isTypeAliasDeclaration(node) && !ts.isTypeLiteralNode(node.type)) return { head: `= ${this.textOf(node.type).replace(/^\| /, "")}`, members: [] };
    const bases = node.heritageClauses?.filter(({ token }) => token === ts.SyntaxKind.ExtendsKeyword).flatMap(({ types }) => types.map((type) => this.baseOf(type))) ?? [];
    return { head: bases.length > 0 ? `Extends ${bases.join(", ")}.` : "", members: this.membersOf([...(node.members ?? node.type.members)], isValue) };
  }
}

/** What the entries export, and the types that it mentions. Each has `name`, `exported`, `comment` and `members`. */
export const readLibrary = () => [...new Reader().entries].map(([node, entry]) => ({ node, ...entry }));

export function libraryPage(entries) {
  const order = (a, b) => Number(!a.isFunction) - Number(!b.isFunction) || a.name.localeCompare(b.name, "en");
  const sections = Object.entries(SECTIONS).map(([folder, title]) => ({ title, held: entries.filter((entry) => entry.folder === folder).sort(order) }));
  const taken = new Map();
  const anchorFor = (heading) => {
    const count = taken.get(anchor(heading)) ?? 0;
    taken.set(anchor(heading), count + 1);
    return `${anchor(heading)}${count > 0 ? `-${count}` : ""}`;
  };
  const links = new Map(sections.flatMap((section) => [[section, section.title], ...section.held.map((entry) => [entry, entry.name])]).map(([each, name]) => [each, `[${name}](${anchorFor(name)})`]));
  const linked = (text) => cell(text).replace(/\{\{(\d+)\}\}/g, (_, index) => links.get(entries[index]));
  const usersOf = (entry) => entries.filter(({ isFunction, head }) => isFunction && head.includes(`{{${entries.indexOf(entry)}}}`)).map((user) => links.get(user));
  function entryOf(entry) {
    const { name, exported, head, comment, seeKeys, members } = entry;
    const users = usersOf(entry);
    return [
      `### ${name}${exported ? "" : "†"}`,
      linked(head),
      // Only a list keeps its lines.
      comment.split(/\n(?=- )/).map(cell).join("\n"),
      seeKeys && "See [Case keys](case-keys.md).",
      members.length > 0 && users.length > 0 && users.length <= MOST_USERS && `See ${users.join(", ")}.`,
      members.length > 0 && table(["Member", "Type", "Meaning"], members.map((member) => [`\`${member.name}\``, linked(member.type), cell(member.comment)])),
    ];
  }
  return page(
    "# Library reference",
    "Every export of `foehn` and `foehn/view`. [Library](library.md) shows them in use, and `npm run docs` writes this page from the source.\nA `?` marks what may be left out, and a † a type that is not exported by name. One meaning often covers the rows under it too.",
    table(["Section", "Functions and classes"], sections.map((section) => [links.get(section), section.held.filter((entry) => entry.isValue).map((entry) => links.get(entry)).join(", ")])),
    sections.map(({ title, held }) => [`## ${title}`, held.map(entryOf)]),
  );
}
