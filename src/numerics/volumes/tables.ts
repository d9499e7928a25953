// The control volumes of a mesh, in the form that kernels read.
import { Correction, FaceWeight, RimWeight, VolumeSlot } from "../../../assembly/volumes/records.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import type { VolumesPart } from "../../grid/elements/part.js";
import { SiteSpace, recordOf } from "../../grid/mesh/site-space.js";
import { Sites } from "../../grid/mesh/sites.js";
import { vectorAt, vectorsOf } from "../../grid/mesh/vectors.js";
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
  /** The net outflow of each site. */
  readonly net: Field;
  /** The corrective flux of each face. */
  readonly flux: Field;
  private readonly words: Record<number, number>;

  /** `densityOf` gives G at the sites. `fields` foretells how many more the owner puts on them. */
  constructor(workspace: Workspace, readonly part: VolumesPart, scheme: VolumeScheme, boundaries: Boundaries, densityOf: (mesh: ElementMesh) => Float64Array, fields: number) {
    const { mesh, mesh: { surface, cells, primary: { elements: { components } } }, faces: numbers, ends } = part;
    const [{ inner, gradientAreas, reaches, spans, places, leans }, kinds, sizes] = [mesh.volumes(), kindsOf(mesh, boundaries), mesh.cellAreas()];
    const sites = (this.sites = new SiteSpace(workspace, mesh, 20 + fields + ((16 + 7 * components) * numbers.length) / cells));
    const faces = (this.faces = sites.beside(new Sites(surface, mesh.part ? vectorsOf(numbers.length, (face) => vectorAt(places, numbers[face])) : places, "face")));
    const [masses, perMass, perSize, free] = [(this.masses = densityOf(mesh).slice()), new Float64Array(cells), new Float64Array(cells), new Float64Array(cells).fill(1)];
    for (let site = 0; site < cells; site++) {
      perMass[site] = 1 / (masses[site] *= sizes[site]);
      perSize[site] = 1 / sizes[site];
    }
    // Faces keep the order of the whole, so the outer ones are last.
    const firstOuter = numbers.findLastIndex((number) => number < inner) + 1;
    const [outer, kindOf] = [numbers.subarray(firstOuter), (entry: number): BoundaryKind => kinds[outer[entry] - inner]];
    const within = new Incidence(sites, ends.subarray(0, 2 * firstOuter));
    const rim = new Incidence(sites, outer.map((_, entry) => (kindOf(entry) === "wall" ? -1 : ends[2 * (firstOuter + entry)])));
    const [counts, perCount] = [new Float64Array(within.counts), new Float64Array(numbers.length)];
    outer.forEach((_, entry) => {
      if (kindOf(entry) === "fixed") free[ends[2 * (firstOuter + entry)]] = 0;
      if (mesh.centring === "element") counts[ends[2 * (firstOuter + entry)]]++;
    });
    for (let face = 0; face < firstOuter; face++) perCount[face] = 1 / Math.max(1, counts[ends[2 * face]] + counts[ends[2 * face + 1]] - 2);
    // An adaptive mesh makes these tables many times in a run, so their rows share one array.
    const row = new Float64Array(3);
    const slopeOf = (end: number): Float64Array => {
      const number = numbers[end >> 1], lean = leans.size > 0 ? leans.get(2 * number + (end & 1)) : undefined;
      for (let axis = 0; axis < components; axis++) row[axis] = (lean ? lean[axis] : 0) + (0.5 - (end & 1)) * gradientAreas[3 * number + axis];
      return row;
    };
    const reachOf = (end: number): Float64Array => {
      for (let axis = 0, at = 3 * numbers[end >> 1]; axis < components; axis++, at++) row[axis] = end & 1 ? spans[at] - reaches[at] : reaches[at];
      return row;
    };
    const [skewed, compact] = [Number(scheme.skewness), scheme.gradient === "compact"];
    const geometryOf = (face: number, weights: Float64Array): void => {
      if (face >= firstOuter) return;
      let square = 0;
      for (let axis = 0, at = 3 * numbers[face]; axis < components; axis++, at++) {
        square += spans[at] * spans[at];
        weights[FaceWeight.Span + axis] = spans[at];
        weights[FaceWeight.Span + components + axis] = skewed * (reaches[at] - spans[at] / 2);
      }
      weights[FaceWeight.PerSizes] = 1 / (sizes[ends[2 * face]] + sizes[ends[2 * face + 1]]);
      weights[FaceWeight.PerMasses] = 1 / (masses[ends[2 * face]] + masses[ends[2 * face + 1]]);
      weights[FaceWeight.PerSquare] = compact ? 1 / square : 0;
    };
    const scratch = [VolumeSlot.Sum, VolumeSlot.Rise, VolumeSlot.Fall, ...[0, 1, 2].flatMap((axis) => [VolumeSlot.Shift + axis, VolumeSlot.Gradient + axis])];
    [this.kinds, this.least, this.most, this.net, this.flux] = [new Set(kinds), sites.field(), sites.field(), sites.field(), faces.field()];
    this.words = {
      [VolumeSlot.Dimensions]: components,
      [VolumeSlot.Starts]: within.starts,
      [VolumeSlot.Faces]: within.links((end) => end >> 1, true),
      [VolumeSlot.Beyond]: within.links((end) => ends[end ^ 1], false),
      [VolumeSlot.Signs]: within.weights(1, (end) => ((row[0] = 1 - 2 * (end & 1)), row)),
      [VolumeSlot.Slopes]: within.weights(components, slopeOf),
      [VolumeSlot.Reaches]: within.weights(components, reachOf),
      [VolumeSlot.RimStarts]: rim.starts,
      [VolumeSlot.RimFaces]: rim.links((entry) => firstOuter + entry, true),
      [VolumeSlot.RimWeights]: rim.weights(RimWeight.Reach + components, (entry) => [1, Number(kindOf(entry) !== "open"), ...vectorAt(reaches, outer[entry])]),
      [VolumeSlot.Ends]: faces.links(2, (face, pair) => ((pair[0] = ends[2 * face]), (pair[1] = ends[2 * face + 1]))),
      [VolumeSlot.Geometry]: faces.weights(FaceWeight.Span + 2 * components, geometryOf),
      [VolumeSlot.PerCount]: faces.fieldOf(perCount).address,
      [VolumeSlot.Mass]: sites.steadyField(masses).address,
      [VolumeSlot.PerMass]: sites.steadyField(perMass).address,
      [VolumeSlot.PerSize]: sites.steadyField(perSize).address,
      [VolumeSlot.Count]: sites.steadyField(counts).address,
      [VolumeSlot.Free]: sites.steadyField(free).address,
      ...Object.fromEntries(scratch.map((slot) => [slot, sites.field().address])),
      ...{ [VolumeSlot.Net]: this.net.address, [VolumeSlot.Least]: this.least.address, [VolumeSlot.Most]: this.most.address, [VolumeSlot.Flux]: this.flux.address },
    };
  }

  /** The address of a record with room of its own for what depends on the flow. */
  recordForFlow(): number {
    const { sites, faces, words } = this;
    const corrections = faces.weights(Correction.Gradient + words[VolumeSlot.Dimensions]);
    return recordOf(sites.workspace, VolumeSlot.Size, { ...words, [VolumeSlot.Corrections]: corrections, [VolumeSlot.Through]: sites.field().address, [VolumeSlot.Entering]: sites.field().address });
  }
}
