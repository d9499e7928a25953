// Mutated input ends in a result or a clear error.
import { readFileSync, rmSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { FIRST_SEED, LONG, SCALE } from "./fuzz/dice.js";
import { Fuzzer } from "./fuzz/harness.js";
import { TARGETS } from "./fuzz/targets.js";

const fuzzer = await Fuzzer.start();
afterAll(() => fuzzer.stop());

test.for(Object.keys(TARGETS))("%s", { timeout: LONG ? 0 : undefined }, async (name, context) => {
  const target = TARGETS[name];
  const sound = (await target.seeds(context)).map((seed) => ({ bytes: Buffer.from(seed.bytes ?? seed), option: seed.option }));
  // A seed that is refused as it is would test nothing.
  for (const { bytes, option } of LONG ? sound : sound.slice(0, 1)) expect(await fuzzer.try(target.reader, bytes, option)).toEqual({ read: true });
  const { faults, read, refused } = await fuzzer.fuzz(name, target, sound, FIRST_SEED, Math.ceil(SCALE * target.trials));
  if (LONG) console.log(`${name}: ${read} read, ${refused} refused`);
  expect(faults).toEqual([]);
  expect(await fuzzer.try(target.reader, sound[0].bytes, sound[0].option), "a sound file after the damaged ones").toEqual({ read: true });
  // A few trials may all be harmless.
  if (read + refused >= 20) expect(refused).toBeGreaterThan(0);
});

test("the harness finds a reader that throws, spins or grows, and keeps the input", async () => {
  const faultOf = async (option) => (await fuzzer.fuzz("faulty", { reader: "faulty", mutate: (bytes) => bytes }, [{ bytes: Buffer.from("bad"), option }], 7, 1)).faults[0];
  const [, kept] = /^seed 7, kept as (.*): TypeError/.exec(await faultOf("throws"));
  expect(readFileSync(kept, "utf8")).toBe("bad");
  rmSync(kept);
  // Each of these takes as long as its cap.
  for (const [option, cap] of LONG ? [["spins", "time"], ["grows", "memory"]] : []) expect(await faultOf(option)).toContain(`passed the cap on ${cap}`);
  rmSync(kept, { force: true });
});
