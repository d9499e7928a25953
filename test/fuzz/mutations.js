// Seeded damage to bytes and to text. Each mutation takes a `Dice`, and returns a changed copy.

export const EXTREMES = [0, -0, 1, -1, 2, 0.5, 91, 361, -999, 65536, 2 ** 31, 1e9, -1e9, 1e18, 3e38, 1e-30, 1e300, -1e300, Number.MAX_VALUE, Number.MIN_VALUE, NaN, Infinity, -Infinity];
const COUNTS = [0, 1, 2, 3, 4, 5, 8, 12, 16, 64, 127, 128, 255, 256, 4096, 32767, 65535, 2 ** 20, 2 ** 24, 2 ** 28, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 2, 2 ** 32 - 1];

/** Headers come first, and matter most. */
const placeIn = ({ length }, dice) => dice.below(dice.pick([Math.min(length, 256), Math.min(length, 2048), length]));
const spliced = (bytes, at, count, ...parts) => Buffer.concat([bytes.subarray(0, at), ...parts, bytes.subarray(at + count)]);

/** Rewrites a word in either byte order. A small one is likely a count, a length or a code, so those are sought out. */
function changeCount(bytes, dice) {
  const [copy, width] = [Buffer.from(bytes), dice.pick([2, 4, 4, 4])];
  for (let tries = 0; tries < 20; tries++) {
    const [at, order] = [placeIn(bytes, dice), dice.pick(["LE", "BE"])];
    const old = at + width <= copy.length ? copy[`readUInt${order}`](at, width) : 0;
    if (old === 0 || old > (tries < 10 ? 255 : bytes.length)) continue;
    copy[`writeUInt${order}`](dice.pick([old + 1, old - 1, 2 * old, dice.pick(COUNTS), dice.pick(COUNTS)]) % 2 ** (8 * width), at, width);
    break;
  }
  return copy;
}

function changeReal(bytes, dice) {
  const [word, at] = [Buffer.alloc(dice.pick([4, 8])), dice.below(bytes.length) & dice.pick([~0, ~3])];
  word[`write${word.length === 4 ? "Float" : "Double"}${dice.pick(["LE", "BE"])}`](dice.pick(EXTREMES));
  return spliced(bytes, at, word.length, word);
}

const overwrite = (make) => (bytes, dice) => {
  const [at, part] = [placeIn(bytes, dice), make(bytes, dice)];
  return spliced(bytes, at, part.length, part);
};
const pieceOf = (bytes, dice) => bytes.subarray(placeIn(bytes, dice)).subarray(0, dice.pick([1, 4, 8, 12, 64, 512]));

const BYTE_CHANGES = [
  ...[changeCount, changeCount, changeCount, changeCount, changeReal, changeReal],
  (bytes, dice) => {
    const at = placeIn(bytes, dice);
    return spliced(bytes, at, 1, Buffer.of(bytes[at] ^ (1 << dice.below(8))));
  },
  overwrite((_, dice) => Buffer.of(dice.below(256))),
  overwrite((_, dice) => Buffer.alloc(dice.pick([2, 8, 64, 512]), dice.pick([0, 255]))),
  overwrite(pieceOf),
  (bytes, dice) => dice.pick([bytes.subarray(0, placeIn(bytes, dice)), spliced(bytes, placeIn(bytes, dice), dice.pick([1, 4, 64])), spliced(bytes, placeIn(bytes, dice), 0, pieceOf(bytes, dice))]),
];

export const mutateBytes = (bytes, dice) => dice.some(BYTE_CHANGES, bytes);

const NUMBER = /-?\d+(\.\d+)?(e[+-]?\d+)?/gi;
const WORD = /[\p{L}_$]+/gu;
const TOKEN = /[\p{L}\d_.$-]+|\S/gu;
const LINE = /.*\n?/g;
const NUMBERS = [...EXTREMES.map(String), "1e999", "-1e999", "1e-999", "9".repeat(30), "4294967297", "inf", "nan", "0x10", "1,000", "1.", ".5", "1e", "--1", "٣", ""];
const WORDS = ["__proto__", "constructor", "toString", "length", "null", "true", "since", "months", "[]", "{}", '""', "1979-05-27", "07:32:00", "é", ""];
const SIGNS = [..."\"'\\,;|\t\n\r #$%&()[]{}<>=+-*/^?:.!_0e\0\x1b\u00a0\u2028\ufeff\ufffd", "😀", '"""', "**"];
/** Long enough that work which grows as its square passes the cap on time. */
const LONG = 200_000;

function matchIn(text, pattern, dice) {
  const found = [...text.slice(0, LONG).matchAll(pattern)];
  return found[placeIn(found, dice)] ?? Object.assign([""], { index: 0 });
}

const replace = (pattern, make) => (text, dice) => {
  const { 0: old, index } = matchIn(text, pattern, dice);
  return text.slice(0, index) + make(old, dice, text) + text.slice(index + old.length);
};
const another = (pattern) => replace(pattern, (_, dice, text) => matchIn(text, pattern, dice)[0]);
const repeated = (part, dice) => part.repeat(Math.ceil(dice.pick([2, 30, 600, 9000, LONG]) / (part.length || 1)));

const TEXT_CHANGES = [
  ...[0, 1, 2].map(() => replace(NUMBER, (_, dice) => dice.pick(NUMBERS))),
  replace(NUMBER, (old, dice) => dice.pick([Number(old) + 1, Number(old) - 1, -old, 1000 * old])),
  ...[NUMBER, WORD, TOKEN, LINE].map(another),
  ...[TOKEN, LINE].flatMap((pattern) => [replace(pattern, () => ""), replace(pattern, (old, dice) => dice.pick([old + old, repeated(old, dice)]))]),
  ...[WORD, /"[^"]*"|\[[^[\]]*\]|[\d.]+/g].map((pattern) => replace(pattern, (_, dice) => dice.pick(WORDS))),
  replace(TOKEN, (old, dice) => dice.pick(SIGNS) + old),
  replace(TOKEN, (old, dice) => repeated(dice.pick(SIGNS), dice) + old),
  (text, dice) => text.slice(0, dice.below(text.length)),
];

export const mutateString = (text, dice) => dice.some(TEXT_CHANGES, text);

/** A number that is absurd for any key. One that is merely large would ask for a long run, as is its right. */
export const mutateNumber = (bytes, dice) => Buffer.from(replace(NUMBER, () => dice.pick(["0", "-1", "1", "0.5", "1e-300", "1e300", "-1e300", "1e15", "inf", "nan"]))(bytes.toString(), dice));

export const mutateText = (bytes, dice) => (dice.next() < 0.1 ? mutateBytes(bytes, dice) : Buffer.from(mutateString(bytes.toString(), dice)));
