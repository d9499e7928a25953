// The transposes of the steps of GridCarrier and LayeredCarrier: the same parts, each transposed, in the opposite order.
import { BoxSlot, HALO, Scheme } from "../../../../assembly/records.js";
import type { Quantity } from "../../../grid/halo.js";
import type { FaceField, Field, HaloFiller, Space } from "../../../grid/space.js";
import type { Advection } from "../../../numerics/mpdata/advection.js";
import { schemeBits } from "../../../numerics/mpdata/scheme.js";
import type { GridCarrier } from "../grid-carrier.js";
import type { LayeredCarrier } from "../layered-carrier.js";
import { type PolarRows, SUBSTEP_COURANT } from "../polar-rows.js";

/** Takes the carrier's tracer, as a sensitivity to mass, back through the step that is prepared. */
export type Adjoint = (dt: number) => void;

/** Fills one ghost along each of `axes`. Beyond an inflow edge that is `factor` times the edge cell. */
function ghostFiller(space: Space, axes: readonly number[], factor: number, quantity?: Quantity): HaloFiller {
  const { grid: { shape, boundary }, layout, engine, workspace } = space;
  const fillers = axes.map((axis) => space.haloFiller(1, quantity, axis));
  const words = axes.flatMap((axis) =>
    [[-1, 0], [shape[axis], shape[axis] - 1]].flatMap((places, end) =>
      boundary[axis][end] === "inflow" ? [...places.map((place) => place * layout.strides[axis] * engine.cell), ...layout.inMemoryOrder(shape.with(axis, 1), 1), factor] : [],
    ),
  );
  const boxes = words.length > 0 && factor !== 1 ? workspace.record(words).address : undefined;
  return (field) => {
    for (let k = 0; k < fillers.length; k++) fillers[k](field);
    if (boxes !== undefined) engine.kernels.fillHalo(0, words.length / BoxSlot.Size, space.record, field.address, boxes);
  };
}

/** The transpose of `Advection.advect`, for the donor cell and for the infinite gauge without a limiter. */
function sweepAdjoint({ space, scheme, spare, advector, jacobian }: Advection, lambda: Field, byMassFlux: boolean): () => void {
  const [axes, g] = [[...space.grid.shape.keys()], jacobian as Field];
  const bits = schemeBits(scheme, axes.length) | Scheme.Jacobian | (byMassFlux ? Scheme.Advective : 0);
  const [emptyOutside, donorCell] = [ghostFiller(space, axes, 0), space.segmentTask("donorCellBackward", 1 / 4)];
  const upwind = (out: Field, from: Field): void => {
    emptyOutside(from);
    donorCell(space.record, bits, out.address, from.address, advector.address, g.address);
  };
  if (scheme.passes === 1) return () => (upwind(spare, lambda), lambda.swap(spare));
  const weights: FaceField = space.faceField();
  const [repeatEdges, reflect] = [ghostFiller(space, axes, 1), axes.map((axis) => ghostFiller(space, [axis], -1, { kind: "component", axis }))];
  const [correction, crossTerms] = [space.segmentTask("correctionBackward", 1 / 2), space.segmentTask("crossTermsBackward")];
  return () => {
    repeatEdges(lambda);
    correction(space.record, bits, spare.address, weights.address, lambda.address, advector.address, g.address);
    for (let axis = 0; axis < axes.length; axis++) reflect[axis](weights.components[axis]);
    crossTerms(space.record, spare.address, weights.address, g.address);
    upwind(lambda, spare);
  };
}

/** In layers it takes the air with which the forward rows start, and a field of scratch. */
function polarAdjoint({ space, spare }: Advection, polar: PolarRows, lambda: Field): (air?: Field, scratch?: Field) => void {
  const run = space.engine.task("polarRowsBackward", polar.rows.length, polar.rows.length * (space.grid.shape.at(-1) as number));
  return (air, scratch) => run(polar.record, lambda.address, spare.address, polar.courant.address, air?.address ?? 0, scratch?.address ?? 0, SUBSTEP_COURANT);
}

export function gridAdjoint({ advection, polar, diffusion, tracer, spare }: GridCarrier): Adjoint {
  const [sweep, rows, diffuse] = [sweepAdjoint(advection, tracer, false), polarAdjoint(advection, polar, tracer), diffusion?.transposed()];
  return (dt) => {
    diffuse?.(tracer, spare, dt);
    rows();
    sweep();
    rows();
  };
}

export function layeredAdjoint({ space, advection, polar, columns, diffusion, tracer, spare, air, movedAir }: LayeredCarrier): Adjoint {
  const [sweep, rows, diffuse] = [sweepAdjoint(advection, tracer, true), polarAdjoint(advection, polar, tracer), diffusion?.transposed()];
  const [moveAir, fillAirHalo, scratch] = [space.segmentTask("airAfterSweep"), space.haloFiller(HALO), space.field()];
  return (dt) => {
    diffuse?.(tracer, spare, dt);
    columns.solveTransposed(tracer, air);
    moveAir(space.record, movedAir.address, air.address, polar.courant.address, advection.advector.address);
    fillAirHalo(movedAir);
    rows(movedAir, scratch);
    sweep();
    rows(air, scratch);
  };
}
