// MPDATA against the same loops in C, against hand-written JavaScript, and against any number of peers on one and two threads.
import { SCHEMES, byHand, compileC, foehn, outside, problemOf, race, startPeer } from "./contenders.js";
import { figure, printTable } from "./tables.js";

const SHAPES = [[256, 256], [1024, 1024], [64, 64, 64], [128, 128, 128]];
const THREADS = [1, 2];
const PRECISIONS = ["f64", "f32"];

export const nameOf = (shape) => `${shape[0]}${shape.length === 2 ? "²" : "³"}`;
const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
const onThreads = (name, threads) => (threads === 1 ? name : `${name}, ${threads} threads`);

/** Races on every problem, and prints the rates. `checked` are the contenders that must give the sum of squares of "f64". */
async function raceAll(contendersOn, checked) {
  const results = [];
  for (const shape of SHAPES) {
    for (const scheme of Object.keys(SCHEMES)) {
      console.error(`${nameOf(shape)} ${scheme}`);
      const contenders = await contendersOn(problemOf(shape), scheme);
      const expected = contenders.f64.checksum();
      for (const name of checked) {
        if (Math.abs(contenders[name]?.checksum() / expected - 1) > 1e-10) throw new Error(`${name} solves another problem: its sum of squares differs from foehn's.`);
      }
      results.push({ name: `${nameOf(shape)} ${scheme}`, ...race(contenders) });
    }
  }
  const columns = Object.keys(results[0].rates);
  printTable(["M cell-steps/s", ...columns], results.map(({ name, rates }) => [name, ...columns.map((column) => figure(rates[column]))]));
  return results;
}

/** Each column is a title, a contender, and those of which it is compared with the fastest. */
function printRatios(results, columns) {
  const ratios = results.map(({ ratio }) => columns.map(([, over, ...under]) => Math.min(...under.map((name) => ratio(over, name)))));
  printTable(["Ratio", ...columns.map(([title]) => title)], [
    ...results.map(({ name }, row) => [name, ...ratios[row].map(figure)]),
    ["geometric mean", ...columns.map((_, column) => figure(geometricMean(ratios.map((row) => row[column]))))],
  ]);
}

export async function mpdata() {
  const c = compileC("mpdata");
  // Those that are compared run close together in time.
  const contendersOn = async (problem, scheme) => ({
    C: c && outside(c, problem, scheme),
    f64: await foehn(problem, scheme),
    "2 threads": await foehn(problem, scheme, { threads: 2 }),
    f32: await foehn(problem, scheme, { precision: "f32" }),
    compact: await foehn(problemOf(problem.shape, true), scheme),
    ts: await foehn(problem, scheme, { backend: "ts" }),
    "by hand": byHand(problem, scheme),
  });
  const pairs = [...(c ? [["f64", "C"]] : []), ["f32", "f64"], ["2 threads", "f64"], ["compact", "f64"], ["ts", "by hand"], ["f64", "ts"]];
  printRatios(await raceAll(contendersOn, ["ts", "by hand", "C"]), pairs.map((pair) => [pair.join(" / "), ...pair]));
}

/** `given` has NAME=COMMAND for each peer. */
export async function mpdataPeers(given = []) {
  if (given.length === 0) return console.error("No --mpdata-peer is given, so mpdata-peers is skipped.");
  const peers = given.map((each) => {
    const [, name, command] = /^([^=\s]+)=(.+)$/s.exec(each) ?? [];
    if (!name) throw new Error(`--mpdata-peer takes NAME=COMMAND, not "${each}".`);
    return { name, peer: startPeer(command) };
  });
  const [c, names] = [compileC("mpdata"), peers.map(({ name }) => name)];
  const contendersOn = async (problem, scheme) => {
    const contenders = { C: c && outside(c, problem, scheme) };
    for (const threads of THREADS) {
      for (const precision of PRECISIONS) contenders[onThreads(precision, threads)] = await foehn(problem, scheme, { precision, threads });
      for (const { name, peer } of peers) contenders[onThreads(name, threads)] = peer.contender(problem, scheme, threads);
    }
    return contenders;
  };
  const results = await raceAll(contendersOn, ["C", ...THREADS.flatMap((threads) => names.map((name) => onThreads(name, threads)))]);
  for (const { peer } of peers) peer.stop();
  const against = (title, precision, threads, others) => [onThreads(`${precision} / ${title}`, threads), ...[precision, ...others].map((name) => onThreads(name, threads))];
  printRatios(results, [
    ...PRECISIONS.flatMap((precision) => THREADS.map((threads) => against("fastest peer", precision, threads, names))),
    ...(c ? ["C", ...names] : names).map((name) => against(name, "f64", 1, [name])),
  ]);
}
