// NetCDF files that are well formed, and whose contents are not what a reader expects.
import { product } from "../../src/base/arrays.js";
import { withDataset } from "../../src/io/netcdf/open.js";
import { EXTREMES, mutateBytes, mutateString } from "./mutations.js";

/** For each type: its code, its bytes, and how a Buffer writes it. */
const TYPES = { int8: [1, 1, "Int8"], text: [2, 1, "Uint8"], int16: [3, 2, "Int16"], int32: [4, 4, "Int32"], float32: [5, 4, "Float32"], float64: [6, 8, "Float64"] };
const MOST_VALUES = 200_000;

/** A file as plain data, which `encode` takes. The size of the dimension `unlimited` is its number of records. */
export function contentsIn(bytes) {
  return withDataset(bytes, ({ attributes, variables }) => ({
    sizes: Object.fromEntries(variables.flatMap(({ dimensions, shape }) => dimensions.map((name, axis) => [name, shape[axis]]))),
    attributes: Object.fromEntries(attributes),
    variables: variables.map(({ name, type, dimensions, attributes: own, read }) => ({ name, type: type in TYPES ? type : "float64", dimensions, attributes: Object.fromEntries(own), values: Array.from(read()) })),
  }));
}

/** As CDF-1, 2 or 5. Values are repeated or cut to fill their variable. A dimension of size 0 is the unlimited one, with no record. */
export function encode({ sizes, attributes = {}, variables }, version = 2) {
  const array = (type, length, value) => {
    const [, width, name] = TYPES[type];
    const view = new DataView(new ArrayBuffer(4 * Math.ceil((length * width) / 4)));
    for (let k = 0; k < length; k++) view[`set${name}`](k * width, value(k));
    return Buffer.from(view.buffer);
  };
  const word = (value, wide = version === 5) => array("int32", wide ? 2 : 1, (k) => (wide && k === 0 ? 0 : value));
  const counted = (type, values) => [word(values.length), array(type, values.length, (k) => values[k])];
  const text = (value) => counted("text", Buffer.from(value));
  const list = (tag, items) => [word(items.length > 0 ? tag : 0, false), word(items.length), ...items.flat()];
  const table = (own = {}) => list(12, Object.entries(own).map(([name, value]) => [...text(name), ...(typeof value === "string" ? [word(2, false), ...text(value)] : [word(6, false), ...counted("float64", value)])]));
  const blocks = variables.map(({ type = "float64", dimensions, values }) => array(type, Math.min(MOST_VALUES, product(dimensions.map((name) => sizes[name]))), (k) => values[k % values.length]));
  const header = (begin) =>
    Buffer.concat([
      ...[Buffer.from([67, 68, 70, version]), word(0), ...list(10, Object.entries(sizes).map(([name, size]) => [...text(name), word(size)])), ...table(attributes)],
      ...list(11, variables.map(({ name, type = "float64", dimensions, attributes: own }, k) => [
        ...[...text(name), word(dimensions.length), ...dimensions.map((each) => word(Object.keys(sizes).indexOf(each))), ...table(own)],
        ...[word(TYPES[type][0], false), word(blocks[k].length), word((begin += blocks[k].length) - blocks[k].length, version > 1)],
      ])),
    ]);
  return Buffer.concat([header(header(0).length), ...blocks]);
}

const inVariable = (change) => (file, dice) => void (file.variables.length > 0 && change(dice.pick(file.variables), dice, file));
const inAttribute = (change) => (file, dice) => {
  const [owner, name] = dice.pick([file, ...file.variables].flatMap(({ attributes }) => Object.keys(attributes).map((key) => [attributes, key]))) ?? [{}, ""];
  const value = change(owner[name] ?? "", dice, file);
  if (value === undefined) delete owner[name];
  else owner[name] = value;
};
const resize = (file, dice) => {
  const name = dice.pick(Object.keys(file.sizes));
  file.sizes[name] = dice.pick([0, 1, 1, 2, 3, file.sizes[name] + 1, Math.max(1, file.sizes[name] - 1), 2 * file.sizes[name]]);
};
const setValue = inVariable(({ values }, dice) => (values[dice.pick([0, values.length - 1, dice.below(values.length), dice.below(values.length)])] = dice.pick([dice.pick(EXTREMES), dice.pick(EXTREMES), dice.pick(values)])));

const CHANGES = [
  ...[resize, resize, setValue, setValue, setValue],
  inVariable(({ values }, dice) => (dice.next() < 0.3 ? values.reverse() : values.fill(dice.pick(EXTREMES)))),
  inVariable((variable, _, { variables }) => variables.splice(variables.indexOf(variable), 1)),
  inVariable((variable, dice, { variables }) => {
    const other = dice.pick(variables);
    [variable.name, other.name] = [other.name, dice.pick([variable.name, other.name, mutateString(variable.name, dice).slice(0, 200)])];
  }),
  inVariable((variable, dice) => (variable.type = dice.pick(Object.keys(TYPES)))),
  inVariable((variable, dice, { sizes }) => {
    const { dimensions } = variable;
    const [at, name] = [dice.below(dimensions.length), dice.pick(Object.keys(sizes))];
    variable.dimensions = dice.pick([[], dimensions.toReversed(), dimensions.toSpliced(at, 1), dimensions.toSpliced(at, 1, name), dimensions.toSpliced(at, 0, name), [...dimensions, name]]);
  }),
  inVariable(({ attributes }, dice) => (attributes[dice.pick(["scale_factor", "add_offset", "_FillValue", "start_index", "flag_values"])] = [dice.pick(EXTREMES)])),
  inAttribute(() => undefined),
  inAttribute((_, dice, { variables }) => dice.pick([[], "", [dice.pick(EXTREMES)], [dice.pick(EXTREMES), dice.pick(EXTREMES)], dice.pick(variables)?.name])),
  inAttribute((old, dice) => (typeof old === "string" ? mutateString(old, dice) : old.map(() => dice.pick(EXTREMES)))),
];

export async function mutateNetcdf(bytes, dice) {
  if (dice.next() < 0.3) return mutateBytes(bytes, dice);
  const mutated = encode(dice.some(CHANGES, await contentsIn(bytes)), dice.pick([1, 2, 5]));
  return dice.next() < 0.1 ? mutateBytes(mutated, dice) : mutated;
}
