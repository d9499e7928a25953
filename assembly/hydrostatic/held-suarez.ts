// The forcing of Held and Suarez (1994), as a backward step. The drag's work is not returned as heat.
import { positive } from "../arithmetic";
import { LANES, greater, ptr, read, readWord, splat, write } from "../lanes";
import { FORCED_CONTRAST, FORCED_EQUATOR, FORCED_LAYER_TOP, FORCED_RATE_ALOFT, FORCED_RATE_AT_GROUND, FORCED_STABILITY, FORCED_STRATOSPHERE } from "../physics/records";
import { airAt, footOfColumn, kappaOfAir, topOfColumn } from "./columns";
import { binaryLog } from "./power";
import { AirSlot, COLUMN_GROUP } from "./records";

export function forceHeldSuarez(begin: i32, end: i32, air: ptr, days: f64): void {
  const step = readWord(air, AirSlot.LevelStep), depth = readWord(air, AirSlot.Levels) * step;
  const u = readWord(air, AirSlot.U), v = readWord(air, AirSlot.V), temperature = readWord(air, AirSlot.Temperature);
  const pressure = readWord(air, AirSlot.Pressure), exner = readWord(air, AirSlot.Exner);
  const one = splat(1), drag = splat(days), aloft = splat(days * FORCED_RATE_ALOFT);
  for (let column = begin * COLUMN_GROUP; column < end * COLUMN_GROUP; column += LANES) {
    const top = topOfColumn(air, column), foot = footOfColumn(air, column);
    const sineSquared = airAt(air, AirSlot.SineSquared, foot), cosineSquared = one - sineSquared;
    const atGround = splat(FORCED_EQUATOR) - splat(FORCED_CONTRAST) * sineSquared;
    // ln(p / p0) is ln 2 log₂ of the Exner function, over κ.
    const stability = splat((FORCED_STABILITY * 0.6931471805599453) / kappaOfAir(air)) * cosineSquared;
    const quickening = splat(days * (FORCED_RATE_AT_GROUND - FORCED_RATE_ALOFT)) * cosineSquared * cosineSquared;
    const perDepth = splat(1 / (1 - FORCED_LAYER_TOP)) / airAt(air, AirSlot.SurfacePressure, foot);
    for (let at = top; at < top + depth; at += step) {
      const nearness = positive(read(pressure + at) * perDepth - splat(FORCED_LAYER_TOP / (1 - FORCED_LAYER_TOP)));
      const equilibrium = greater((atGround - stability * binaryLog(read(exner + at))) * read(exner + at), splat(FORCED_STRATOSPHERE));
      const share = aloft + quickening * nearness, kept = one / (one + drag * nearness);
      write(temperature + at, read(temperature + at) + (share * (equilibrium - read(temperature + at))) / (one + share));
      write(u + at, read(u + at) * kept);
      write(v + at, read(v + at) * kept);
    }
  }
}
