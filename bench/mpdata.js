// MPDATA against the same loops in C, against hand-written JavaScript, and against any number of peers on one and two threads.
import { SCHEMES, byHand, compileC, foehn, outside, problemOf, race, startPeer } from "./contenders.js";
import { figure, printTable } from "./tables.js";

const SHAPES = [[256, 256], [1024, 1024], [64, 64, 64], [128, 128, 128]];

export const nameOf = (shape) => `${shape[0]}${shape.length === 2 ? "²" : "³"}`;
const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
const onThreads = (name, threads) => (threads === 1 ? name : `${name}, ${threads} threads`);

async function raceOn(shape, scheme, c, peers) {
  const problem = problemOf(shape);
  const theirs = (threads) => Object.fromEntries(peers.map(({ name, peer }) => [onThreads(name, threads), peer.contender(problem, scheme, threads)]));
  // Those that are compared run close together in time.
  const contenders = {
    C: c && outside(c, problem, scheme),
    f64: await foehn(problem, scheme),
    ...theirs(1),
    f32: await foehn(problem, scheme, { precision: "f32" }),
    compact: await foehn(problemOf(shape, true), scheme),
    "f64, 2 threads": await foehn(problem, scheme, { threads: 2 }),
    ...theirs(2),
    "f32, 2 threads": await foehn(problem, scheme, { precision: "f32", threads: 2 }),
    ts: await foehn(problem, scheme, { backend: "ts" }),
    "by hand": byHand(problem, scheme),
  };
  const expected = contenders.f64.checksum();
  for (const name of ["ts", "by hand", "C", ...Object.keys(theirs(1)), ...Object.keys(theirs(2))]) {
    if (Math.abs(contenders[name]?.checksum() / expected - 1) > 1e-10) throw new Error(`${name} solves another problem: its sum of squares differs from foehn's.`);
  }
  return { name: `${nameOf(shape)} ${scheme}`, ...race(contenders) };
}

/** Each column is a title, a contender, and those of which it is compared with the fastest. */
function printRatios(results, columns) {
  const ratios = results.map(({ ratio }) => columns.map(([, over, ...under]) => Math.min(...under.map((name) => ratio(over, name)))));
  printTable(["Ratio", ...columns.map(([title]) => title)], [
    ...results.map(({ name }, row) => [name, ...ratios[row].map(figure)]),
    ["geometric mean", ...columns.map((_, column) => figure(geometricMean(ratios.map((row) => row[column]))))],
  ]);
}

/** `given` has NAME=COMMAND for each peer. */
export async function mpdata(given = []) {
  const peers = given.map((each) => {
    const [, name, command] = /^([^=\s]+)=(.+)$/s.exec(each) ?? [];
    if (!name) throw new Error(`--mpdata-peer takes NAME=COMMAND, not "${each}".`);
    return { name, peer: startPeer(command) };
  });
  const c = compileC("mpdata");
  const results = [];
  for (const shape of SHAPES) {
    for (const scheme of Object.keys(SCHEMES)) {
      console.error(`${nameOf(shape)} ${scheme}`);
      results.push(await raceOn(shape, scheme, c, peers));
    }
  }
  for (const { peer } of peers) peer.stop();

  const columns = Object.keys(results[0].rates);
  printTable(["M cell-steps/s", ...columns], results.map(({ name, rates }) => [name, ...columns.map((column) => figure(rates[column]))]));
  const pairs = [["f64", "C"], ["f32", "f64"], ["f64, 2 threads", "f64"], ["compact", "f64"], ["ts", "by hand"], ["f64", "ts"]].filter(([, under]) => columns.includes(under));
  printRatios(results, pairs.map((pair) => [pair.join(" / "), ...pair]));
  if (peers.length === 0) return;
  const against = (precision, threads, names) => [onThreads(`${precision} / ${names.length > 1 ? "fastest peer" : names[0]}`, threads), ...[precision, ...names].map((name) => onThreads(name, threads))];
  const names = peers.map(({ name }) => name);
  const fastest = ["f64", "f32"].flatMap((precision) => [1, 2].map((threads) => against(precision, threads, names)));
  printRatios(results, [...fastest, ...(names.length > 1 ? names.map((name) => against("f64", 1, [name])) : [])]);
}
