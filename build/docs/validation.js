// The validation table. The page is the only store of its values: they are read back from it, and results replace them row by row.
import { anchor, cell, page, rowsOf, table } from "./markdown.js";
import { PAPERS, paperOf } from "./papers.js";

const HEAD = ["Case", "Check", "Result", "foehn", "Expected", "Source", "Cause"];
const STATUSES = ["failed", "not reproduced", "passed", "not run"];

function format(value, digits) {
  if (!Number.isFinite(value)) return String(value);
  const rounded = Number(value.toPrecision(digits));
  return rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e7) ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

function targetOf({ expected, tolerance, bound }) {
  const margin = tolerance === 0 ? "" : ` ± ${format(tolerance, 3)}`;
  return `${{ lower: "≥ ", upper: "≤ " }[bound] ?? ""}${format(expected, 10)}${margin}`;
}

const meets = (value, { expected, tolerance, bound }) => (bound === undefined ? Math.abs(value - expected) : bound === "lower" ? expected - value : value - expected) <= tolerance;

/** To a tenth of the tolerance, and never so short that rounding changes the verdict. */
function printed(value, check) {
  if (!Number.isFinite(value) || value === 0) return String(value);
  const resolving = check.tolerance > 0 ? Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(check.tolerance)) + 2 : 0;
  let digits = Math.min(17, Math.max(check.expected === 0 ? 2 : 4, Math.min(resolving, 10)));
  while (digits < 17 && meets(Number(value.toPrecision(digits)), check) !== meets(value, check)) digits++;
  return format(value, digits);
}

const keyOf = (name, check) => `${name}\n${check}`;

/** What `foehn verify` wrote: the array of `--json`, or the lines of `--log`, of which a killed run may have left half the last. */
export function parseResults(text) {
  return text.trimStart().startsWith("[") ? JSON.parse(text) : text.split("\n").slice(0, -1).filter(Boolean).map((line) => JSON.parse(line));
}

/** A value counts only against the target that it was measured for. */
function rowOf(given, check, stored, results) {
  const [key, target] = [keyOf(given.name, cell(check.name)), targetOf(check)];
  const fresh = results.get(key);
  const known = fresh && targetOf(fresh) === target ? { value: printed(fresh.value ?? NaN, check), failure: cell(fresh.cause ?? "") } : stored.get(key)?.target === target ? stored.get(key) : undefined;
  const value = Number(known?.value);
  const status = !known ? "not run" : meets(value, check) ? "passed" : check.cause !== undefined && Number.isFinite(value) ? "not reproduced" : "failed";
  const stated = cell(check.cause ?? "");
  const cause = { passed: "", "not run": stated && `a miss is expected: ${stated}` }[status] ?? (Number.isFinite(value) ? stated : known.failure);
  const result = status === "failed" || status === "not reproduced" ? `**${status}**` : status;
  const source = cell(`${check.kind}: ${check.source}`);
  return { paper: paperOf(given, check), status, published: check.kind === "published", cells: [given.name, cell(check.name), result, known?.value ?? "", target, source, cause] };
}

function countsOf(rows) {
  const count = (status, among = rows) => String(among.filter((row) => row.status === status).length || "");
  const [published, others] = [true, false].map((wanted) => rows.filter((row) => row.published === wanted));
  return [count("passed", published), count("passed", others), count("not reproduced"), count("failed"), count("not run")];
}

/** The page for these cases, with the values of the `earlier` page wherever `results` has none. */
export function validationPage(cases, earlier = "", results = []) {
  const measured = rowsOf(earlier).filter((cells) => cells.length === HEAD.length && cells[3] !== "");
  const stored = new Map(measured.map(([name, check, , value, target, , failure]) => [keyOf(name, check), { value, target, failure }]));
  const fresh = new Map(results.map((result) => [keyOf(result.case, cell(result.check)), result]));
  const rows = cases.flatMap((given) => given.checks.map((check) => rowOf(given, check, stored, fresh)));
  const rowsFor = (paper) => STATUSES.flatMap((status) => rows.filter((row) => row.paper === paper && row.status === status));
  return page(
    "# Validation table",
    "Every check of `foehn verify --full`, by paper, with the misses first. `npm run docs` writes this page;\n[Verification](verification.md) says how to read and renew it.",
    table(
      ["Paper", "Published results met", "Other checks passed", "Not reproduced", "Failed", "Not run"],
      [...Object.entries(PAPERS).map(([paper, subject]) => [`[${paper}](${anchor(paper)}): ${subject}`, ...countsOf(rowsFor(paper))]), [`All ${rows.length} checks`, ...countsOf(rows)]],
    ),
    Object.keys(PAPERS).map((paper) => [`## ${paper}`, table(HEAD, rowsFor(paper).map(({ cells }) => cells))]),
  );
}
