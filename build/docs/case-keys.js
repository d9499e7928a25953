// The reference of case keys, from each model's schema. A table that repeats an earlier one gives only its differences.
import { anchor, cell, page, table } from "./markdown.js";

const choicesOf = (outline) => outline.anyOf?.flatMap(choicesOf) ?? [outline];
const isField = (outline) => choicesOf(outline).some(({ properties }) => properties?.state && properties.centre && properties.radius);
const code = (text) => `\`${text}\``;

function typeOf(outline) {
  if (isField(outline)) return "field";
  const words = choicesOf(outline).flatMap((choice) => {
    if (choice.enum || "const" in choice) return (choice.enum ?? [choice.const]).map(code);
    if (choice.path) return "path";
    if (choice.type === "array") return choicesOf(outline).some((other) => other.enum && choicesOf(choice.items)[0].enum) ? "list of those" : `list of ${within(choice.items)}`;
    if (choice.additionalProperties) return Object.keys(choice.additionalProperties).length > 0 ? `${within(choice.additionalProperties)} by name` : "table";
    return [choice.type].flat().map((type) => ({ string: "text", object: "table" })[type] ?? type);
  });
  return [...new Set(words)].join(", ");
}

const within = (outline) => (typeOf(outline).includes(",") ? `(${typeOf(outline)})` : typeOf(outline));

/** Descriptions state a default in a clause of its own, or mark one of the choices. Where it takes more words it stays in the meaning. */
function splitDefault(description = "") {
  const clauses = description.split("; ");
  const found = clauses.map((clause) => (/^by default (.+)$/i.exec(clause) ?? /^((?:(?! are |, and )[^:])+) by default$/.exec(clause) ?? /^([^,:]+) by default(, (?:and|or|which) .+)$/.exec(clause))?.slice(1).join(""));
  const at = found.findIndex(Boolean);
  if (at >= 0) return { usual: found[at], meaning: clauses.toSpliced(at, 1).join("; ") };
  const [, marked, last] = /([\w.-]+) \(the default\)|and ([\w.]+) (?:the|by) default$/.exec(description) ?? [];
  return { usual: marked ?? last ?? "", meaning: description };
}

/** A row for each key below an outline, by its dotted name. `NAME` stands for a name of the user's. */
function rowsBelow(outline, prefix = "") {
  if (isField(outline)) return [];
  return choicesOf(outline).flatMap(({ properties = {}, required = [], items, additionalProperties }) => [
    ...Object.entries(properties).flatMap(([key, child]) => [rowOf(prefix + key, child, required.includes(key)), ...rowsBelow(child, `${prefix}${key}.`)]),
    ...(items ? rowsBelow(items, prefix) : []),
    ...(additionalProperties ? rowsBelow(additionalProperties, `${prefix}NAME.`) : []),
  ]);
}

function rowOf(key, outline, required) {
  const { usual, meaning } = splitDefault(outline.description);
  const onlyLists = outline.enum && meaning.replace("(the default)", "").split(/,? +or |, /).every((word) => outline.enum.includes(word.trim()));
  return [code(key), typeOf(outline), required ? "required" : cell(usual), onlyLists ? "" : cell(meaning)];
}

/** A model's tables, and as a table without a name the keys that stand alone. */
function tablesOf({ properties, required }) {
  const alone = Object.entries(properties).filter(([key, outline]) => key !== "model" && rowsBelow(outline).length === 0);
  const tables = Object.entries(properties).filter(([, outline]) => rowsBelow(outline).length > 0);
  return [
    { name: "", about: "", rows: alone.map(([key, outline]) => rowOf(key, outline, required.includes(key))) },
    ...tables.map(([key, outline]) => ({ name: outline.type === "array" ? `[[${key}]]` : `[${key}]`, about: outline.description ? `${cell(outline.description)}.` : "", rows: rowsBelow(outline) })),
  ];
}

const HEAD = ["Key", "Type", "Default", "Meaning"];
const SHARED = "Shared";
/** The rows that are worth sending a reader to another table for. */
const LEAST_SAVING = 3;
const same = (a, b) => a.join() === b.join();
const titleOf = ({ name }) => (name ? `**${code(name)}**` : "**Outside any table.**");
const linkTo = ({ section }) => `[${section}](${anchor(section)})`;

/** How a table differs from the earlier one of its name that leaves the least to say. */
function differences({ name, rows }, earlier) {
  const against = (base) => ({
    base,
    own: rows.filter((row) => !base?.rows.some((other) => same(row, other))),
    lacking: base?.rows.map(([key]) => key).filter((key) => !rows.some(([own]) => own === key)) ?? [],
  });
  const length = ({ base, own, lacking }) => (base && own.length + lacking.length > 0 ? LEAST_SAVING : 0) + own.length + lacking.length / 2;
  // A reader follows one link, and no chain of them.
  return [undefined, ...earlier.filter((each) => each.name === name && !each.base)].map(against).reduce((best, each) => (length(each) < length(best) ? each : best));
}

/** `outlines` holds each model's JSON Schema by its name. */
export function caseKeysPage(outlines) {
  const models = Object.entries(outlines).map(([section, outline]) => tablesOf(outline).map((each) => ({ ...each, section })));
  const copies = (wanted) => models.flat().filter(({ name, rows }) => name === wanted.name && same(rows, wanted.rows));
  const shared = models.flat().filter((each) => copies(each)[0] === each && (copies(each).length > models.length / 3 || each === models[0][0]));
  const earlier = shared.map((each) => ({ ...each, section: SHARED }));

  function sectionOf(tables) {
    const described = tables.map((each) => ({ ...each, ...differences(each, earlier) }));
    const isCopy = ({ base, own, lacking, about }) => base && own.length + lacking.length === 0 && about === base.about;
    const sources = [...new Set(described.filter(isCopy).map(({ base }) => linkTo(base)))];
    const copied = sources.map((link) => `As in ${link}: ${described.filter((each) => isCopy(each) && linkTo(each.base) === link).map(({ name }) => (name ? code(name) : "the keys outside any table")).join(", ")}.`);
    const written = described.filter((each) => !isCopy(each));
    earlier.push(...written);
    return [
      `## ${tables[0].section}`,
      copied.join(" "),
      written.map(({ base, own, lacking, ...each }) => {
        const relation = base && `As in ${linkTo(base)}${lacking.length > 0 ? `, without ${lacking.join(", ")}` : ""}${own.length > 0 ? ", and with:" : "."}`;
        return [[titleOf(each), each.about, relation].filter(Boolean).join(" "), own.length > 0 && table(HEAD, own)];
      }),
    ];
  }

  return page(
    "# Case keys",
    "Every key of every model; [Cases](cases.md) explains the file, and `npm run docs` writes this page from the schemas.\n" +
      "A case names its model, as in `model = \"transport\"`. A *field* takes any of [these forms](cases.md#fields), a time is seconds or text such as `\"6h\"`,\n" +
      "and other text is a name or a [formula](cases.md#formulas). `NAME` stands for a name of your own.",
    Object.keys(outlines).map((section) => linkTo({ section })).join(" · "),
    `## ${SHARED}`,
    shared.map((each) => [`${titleOf(each)} ${each.about}`.trim(), table(HEAD, each.rows)]),
    models.map(sectionOf),
  );
}
