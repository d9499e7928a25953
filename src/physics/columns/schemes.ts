// The schemes that are built in.
import { Mixed } from "../../../assembly/hydrostatic/records.js";
import type { Field } from "../../grid/space.js";
import type { ColumnAir } from "./air.js";
import { CLOUD } from "./options.js";

/** What a scheme may change in one call. */
export interface Reach {
  /** The wind, the temperature and the water. */
  readonly air: boolean;
  readonly tracers: readonly (readonly [name: string, field: Field])[];
}

export interface Scheme {
  /** Sees the air before any scheme has acted. */
  prepare?(): void;
  apply(dt: number, time: number, reach: Reach): void;
}

export function heldSuarezScheme(air: ColumnAir): Scheme {
  const force = air.task("forceHeldSuarez", 1);
  return { apply: (dt, _, reach) => void (reach.air && force(air.record, dt / 86_400)) };
}

export function dryAdjustmentScheme(air: ColumnAir): Scheme {
  const adjust = air.task("adjustDry", 0.5);
  return { apply: (_dt, _, reach) => void (reach.air && adjust(air.record)) };
}

export function condensationScheme(air: ColumnAir, fallen: Field): Scheme {
  const [condense, cloud] = [air.task("condenseVapour", 1), air.tracers.get(CLOUD)];
  return { apply: (dt, _, reach) => void (reach.air && condense(air.record, cloud?.address ?? 0, fallen.address, dt)) };
}

/** `sea` is its temperature. */
export function boundaryLayerScheme(air: ColumnAir, sea: Field, evaporated: Field): Scheme {
  const { space, surface } = air;
  const [height, measure, exchange, mix] = [surface.field(), air.task("lowestHeight", 0.1), air.task("surfaceExchange", 1), air.task("mixLayers", 1)];
  const layer = space.workspace.record([space.field(), height, surface.field(), sea, evaporated].map(({ address }) => address)).address;
  return {
    prepare: () => measure(air.record, height.address),
    apply(dt, _, reach): void {
      const { record } = air;
      exchange(record, layer, Number(reach.air), dt);
      for (let index = 0; index < reach.tracers.length; index++) mix(record, layer, reach.tracers[index][1].address, Mixed.Tracer);
      if (!reach.air) return;
      mix(record, layer, air.u.address, Mixed.Wind);
      mix(record, layer, air.v.address, Mixed.Wind);
      mix(record, layer, air.temperature.address, Mixed.Heat);
    },
  };
}
