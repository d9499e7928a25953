// The control volumes of a mesh, in the form that kernels read.
import { Correction, FaceWeight, RimWeight, VolumeSlot } from "../../../assembly/volumes/records.js";
import { tabulate } from "../../base/arrays.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import type { VolumesPart } from "../../grid/elements/part.js";
import { SiteSpace, recordOf } from "../../grid/mesh/site-space.js";
import { Sites } from "../../grid/mesh/sites.js";
import { ORIGIN, type Vector, dot, plus, scaled, vectorAt, vectorsOf } from "../../grid/mesh/vectors.js";
import type { Field } from "../../grid/space.js";
import type { Workspace } from "../../runtime/workspace.js";
import { type Boundaries, type BoundaryKind, kindsOf } from "./boundaries.js";
import { Incidence } from "./incidence.js";
import type { VolumeScheme } from "./scheme.js";

export class VolumeTables {
  readonly sites: SiteSpace<ElementMesh>;
  /** Where the flow is taken. */
  readonly faces: SiteSpace;
  readonly kinds: ReadonlySet<BoundaryKind>;
  readonly masses: Float64Array;
  readonly least: Field;
  readonly most: Field;
  private readonly words: Record<number, number>;

  /** `densityOf` gives G at the sites. `fields` foretells how many more the owner puts on them. */
  constructor(workspace: Workspace, readonly part: VolumesPart, scheme: VolumeScheme, boundaries: Boundaries, densityOf: (mesh: ElementMesh) => Float64Array, fields: number) {
    const { mesh, mesh: { dimensions, surface }, faces: numbers, ends } = part;
    const [{ inner, areas, reaches, leans }, kinds, sizes] = [mesh.volumes(), kindsOf(mesh, boundaries), mesh.cellAreas()];
    const sites = (this.sites = new SiteSpace(workspace, mesh, 20 + fields + ((16 + 7 * dimensions) * numbers.length) / mesh.cells));
    const reachOf = (face: number): Vector => vectorAt(reaches, numbers[face]);
    const faces = (this.faces = sites.beside(new Sites(surface, vectorsOf(numbers.length, (face) => plus(mesh.at(ends[2 * face]), reachOf(face))), "face")));
    const masses = (this.masses = densityOf(mesh).map((density, site) => density * sizes[site]));
    const kindOf = (face: number): BoundaryKind | undefined => kinds[numbers[face] - inner];
    const spanOf = (face: number): Vector => surface.chord(mesh.at(ends[2 * face]), mesh.at(ends[2 * face + 1]));
    const signOf = (end: number): number => 1 - 2 * (end & 1);
    const within = new Incidence(sites, ends.map((site, end) => (kindOf(end >> 1) ? -1 : site)));
    const rim = new Incidence(sites, numbers.map((_, face) => (kindOf(face) && kindOf(face) !== "wall" ? ends[2 * face] : -1)));
    const [free, counts] = [sizes.map(() => 1), Float64Array.from(within.counts)];
    numbers.forEach((_, face) => {
      if (kindOf(face) === "fixed") free[ends[2 * face]] = 0;
      if (kindOf(face) && mesh.centring === "element") counts[ends[2 * face]]++;
    });
    const perSum = (values: Float64Array, face: number, less: number = 0): number => (kindOf(face) ? 0 : 1 / Math.max(less / 2, values[ends[2 * face]] + values[ends[2 * face + 1]] - less));
    const scratch = [VolumeSlot.Net, VolumeSlot.Sum, VolumeSlot.Rise, VolumeSlot.Fall, ...[0, 1, 2].flatMap((axis) => [VolumeSlot.Shift + axis, VolumeSlot.Gradient + axis])];
    [this.kinds, this.least, this.most] = [new Set(kinds), sites.field(), sites.field()];
    this.words = {
      [VolumeSlot.Dimensions]: dimensions,
      [VolumeSlot.Starts]: within.starts,
      [VolumeSlot.Faces]: within.links((end) => end >> 1, true),
      [VolumeSlot.Beyond]: within.links((end) => ends[end ^ 1], false),
      [VolumeSlot.Signs]: within.weights(1, (end) => [signOf(end)]),
      [VolumeSlot.Slopes]: within.weights(dimensions, (end) => plus(leans.get(2 * numbers[end >> 1] + (end & 1)) ?? ORIGIN, vectorAt(areas, numbers[end >> 1]), signOf(end) / 2)),
      [VolumeSlot.Reaches]: within.weights(dimensions, (end) => (end & 1 ? plus(spanOf(end >> 1), reachOf(end >> 1), -1) : reachOf(end >> 1))),
      [VolumeSlot.RimStarts]: rim.starts,
      [VolumeSlot.RimFaces]: rim.links((face) => face, true),
      [VolumeSlot.RimWeights]: rim.weights(RimWeight.Reach + dimensions, (face) => [1, Number(kindOf(face) !== "open"), ...reachOf(face)]),
      [VolumeSlot.Ends]: faces.links(2, (face, row) => row.set(ends.subarray(2 * face, 2 * face + 2))),
      [VolumeSlot.Geometry]: faces.weights(FaceWeight.Span + 2 * dimensions, (face, row) => {
        const span = spanOf(face);
        const skew = scaled(plus(reachOf(face), span, -1 / 2), Number(scheme.skewness));
        if (!kindOf(face)) row.set([perSum(sizes, face), perSum(masses, face), scheme.gradient === "compact" ? 1 / dot(span, span) : 0, ...span.slice(0, dimensions), ...skew.slice(0, dimensions)]);
      }),
      [VolumeSlot.PerCount]: faces.fieldOf(tabulate(numbers.length, (face) => perSum(counts, face, 2))).address,
      [VolumeSlot.Mass]: sites.steadyField(masses).address,
      [VolumeSlot.PerMass]: sites.steadyField(masses.map((mass) => 1 / mass)).address,
      [VolumeSlot.PerSize]: sites.steadyField(sizes.map((size) => 1 / size)).address,
      [VolumeSlot.Count]: sites.steadyField(counts).address,
      [VolumeSlot.Free]: sites.steadyField(free).address,
      ...Object.fromEntries(scratch.map((slot) => [slot, sites.field().address])),
      ...{ [VolumeSlot.Least]: this.least.address, [VolumeSlot.Most]: this.most.address, [VolumeSlot.Flux]: faces.field().address },
    };
  }

  /** The address of a record with room of its own for what depends on the flow. */
  recordForFlow(): number {
    const { sites, faces, words } = this;
    const corrections = faces.weights(Correction.Gradient + sites.grid.dimensions);
    return recordOf(sites.workspace, VolumeSlot.Size, { ...words, [VolumeSlot.Corrections]: corrections, [VolumeSlot.Through]: sites.field().address, [VolumeSlot.Entering]: sites.field().address });
  }
}
