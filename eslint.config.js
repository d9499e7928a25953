import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

/** Each folder of src/ may import from those before it only. */
const LAYERS = ["base", "runtime", "grid", "numerics", "physics", "models", "simulation", "assimilation", "io", "plot", "cases", "view", "playground", "cli"];

const PAGES = ["view", "playground"];
/** The layers whose numbers end as pixels. */
const DRAWING = ["plot", ...PAGES];

const NO_NODE = { group: ["node:*"], message: "Only cli/ and files named *.node.ts may use Node's modules." };

const OWN_MATH = "Engines differ in the last bit of this. Use base/math.ts.";
const INEXACT_MATH = [
  { selector: "MemberExpression[object.name='Math'][property.name=/^(a?(sin|cos|tan)h?|atan2|exp|expm1|log\\w*|pow|cbrt|hypot)$/]", message: OWN_MATH },
  { selector: "BinaryExpression[operator='**']:not([left.value=2]):not([right.value=2])", message: OWN_MATH },
];

function layerRules(layer, index) {
  const later = { regex: `^(\\.\\./)+(${[...LAYERS.slice(index + 1), "index"].join("|")})(/|\\.js$)`, message: `${layer}/ may import from earlier layers only.` };
  const restrict = (...patterns) => ({
    "no-restricted-imports": ["error", { patterns }],
    "no-restricted-syntax": [
      "error",
      { selector: `ImportExpression > Literal[value=/${later.regex.replaceAll("/", "\\u002F")}/]`, message: later.message },
      ...(DRAWING.includes(layer) ? [] : INEXACT_MATH),
    ],
  });
  return [
    { files: [`src/${layer}/**/*.ts`], rules: { ...restrict(later, NO_NODE), "no-restricted-globals": ["error", "process", "Buffer", ...(PAGES.includes(layer) ? [] : ["document", "window"])] } },
    { files: [`src/${layer}/**/*.browser.ts`], rules: { "no-restricted-globals": ["error", "process", "Buffer"] } },
    { files: [layer === "cli" ? "src/cli/**/*.ts" : `src/${layer}/**/*.node.ts`], rules: { ...restrict(later), "no-restricted-globals": "off" } },
  ];
}

export default [
  { ignores: ["dist", "out"] },
  js.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: globals.node } },
  // Parts of these run in a page.
  { files: ["test/{browser,docs,playground}.test.js", "test/support/browser.js", "bench/browser.js"], languageOptions: { globals: globals.browser } },
  { rules: { eqeqeq: "error", "no-eval": "error", "no-new-func": "error", "prefer-const": "error" } },
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ["**/*.ts"] })),
  {
    files: ["**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  // AssemblyScript has no strict equality of its own.
  { files: ["assembly/**/*.ts", "test/kernels/*.ts"], rules: { eqeqeq: "off" } },
  // The build reads the names in a @variants tag.
  { files: ["assembly/**/*.ts"], rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", varsIgnorePattern: "^Scheme$" }] } },
  {
    files: ["assembly/**/*.ts"],
    ignores: ["assembly/lanes.ts"],
    rules: { "no-restricted-syntax": ["error", { selector: "Identifier[name=/^(v128|[fi]\\d+x\\d+)$/]", message: "Only lanes.ts names SIMD instructions." }] },
  },
  // Text from links and files stays text.
  { files: ["src/**/*.ts"], rules: { "no-restricted-properties": ["error", ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property }))] } },
  ...LAYERS.flatMap(layerRules),
];
