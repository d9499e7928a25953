import { SaltationSlot } from "../../assembly/physics/records.js";
import { formatNumber } from "../base/text.js";
import { refuse } from "../base/validate.js";
import { extremesOver, indexAlong } from "../grid/across.js";
import type { Field, HaloFiller, Space } from "../grid/space.js";
import { type Advectee, Advection } from "../numerics/mpdata/advection.js";
import type { Task } from "../runtime/engine.js";
import type { Table } from "../runtime/workspace.js";
import { type ResolvedSand, type SandOptions, resolveSand } from "./sand-options.js";

const KERNELS = ["groundSlope", "saltationFlux", "avalancheFaces", "saltationFaces", "sandToSpare", "limitSandFaces", "drainSand", "sandOverEdges", "settleSand"] as const;

/** dx/dx̄ and dy/dȳ of a separable map. They are read once, when the sand is made. */
export type Stretches = Readonly<Partial<Record<"x" | "y", Field>>>;

interface SandAxis {
  /** The distance between the addresses of neighbours. */
  readonly along: number;
  readonly open: boolean;
  /** The least true spacing. */
  readonly shortest: number;
  /** A node's true length, and the reciprocal of the distance over which its slope is taken. */
  readonly span: Field;
  readonly perDistance: Field;
  /** At open ends, the node's computational area with the sign of the way out. Elsewhere 0. */
  readonly outward: Field;
  readonly slope: Field;
  readonly flux: Field;
  readonly faces: Field;
  readonly fillHalo: HaloFiller;
}

/** Saltation and avalanches over hard ground (Ortiz and Smolarkiewicz 2006), on nodes [y, x] or [x]. */
export class Sand {
  /** The most fields that it allocates, besides those of its `Advection`. */
  static readonly FIELDS: number = 19;

  readonly options: ResolvedSand;
  /** To be filled before each step: the wind at the first level, and the height of that above the ground. */
  readonly u: Field;
  readonly v: Field;
  readonly w: Field;
  readonly level: Field;
  /** Substrate and sand, with a halo of one node. */
  readonly ground: Field;
  /** The volume that saltation could carry across a metre in a second, along x and y. */
  readonly flux: Readonly<Record<"x" | "y", Field>>;
  /** The largest share of a node's excess over its neighbours that slides off in an update. No δt changes it, and it is at most 1. */
  readonly diffusionNumber: number;
  /** The volume that has left through open sides, less what has entered; on a line, for each metre of width. */
  outflow: number = 0;
  /** In the order x, y. */
  private readonly axes: readonly SandAxis[];
  private readonly slopes: readonly Field[];
  private readonly advection: Advection;
  /** The depth two steps on. */
  private readonly later: Advectee;
  /** The Jacobian, and the true area of each node within the domain. */
  private readonly area: Field;
  private readonly weight: Field;
  private readonly share: Field;
  private readonly slots: readonly Field[];
  private readonly table: Table;
  private readonly fillHalo: HaloFiller;
  private readonly tasks: { readonly [Name in (typeof KERNELS)[number]]: Task<Name> };

  /** `depth` is counted from the hard `substrate`, and is updated in place. */
  constructor(
    private readonly space: Space,
    options: SandOptions,
    private readonly substrate: Field,
    readonly depth: Field,
    stretches: Stretches = {},
  ) {
    const { grid, layout, engine } = space;
    const ones = new Float64Array(grid.cells).fill(1);
    const factors = [stretches.x, stretches.y].slice(0, layout.dimensions).map((field) => (field ? Float64Array.from(space.read(field)) : ones));
    const spans = factors.map((factor, k) => factor.map((each) => each * grid.width(layout.kernelAxes[k])));
    const shortest = spans.map((span) => extremesOver(grid, span)[0]);
    this.options = resolveSand(options, grid.whole, Math.min(...shortest), extremesOver(grid, space.read(depth))[0]);
    const { avalancheLength, scheme } = this.options;
    const stiffness = shortest.reduce((sum, span) => sum + 4 / span ** 2, 0);
    this.diffusionNumber = stiffness * avalancheLength ** 2;
    if (this.diffusionNumber > 1) refuse("sand.avalancheLength", avalancheLength, `at most ${formatNumber(1 / Math.sqrt(stiffness), 3)} m on this grid, where longer avalanches are unstable`);

    this.advection = new Advection(space, scheme);
    this.later = this.advection.advectee("sand");
    this.fillHalo = space.haloFiller(1);
    const [jacobian, areas] = [ones.map((_, flat) => factors[0][flat] * (factors[1]?.[flat] ?? 1)), grid.cellAreas()];
    this.advection.setJacobian("The stretch of the map", jacobian);
    this.area = this.advection.jacobian as Field;
    this.weight = space.fieldOf(areas.map((area, flat) => area * jacobian[flat]));
    [this.u, this.v, this.w, this.level, this.ground, this.share] = Array.from({ length: 6 }, () => space.field());
    this.slopes = [space.field(), space.field()];
    this.flux = { x: space.field(), y: space.field() };
    this.axes = spans.map((span, k): SandAxis => {
      const axis = layout.kernelAxes[k];
      const [indexOf, [low, high]] = [indexAlong(grid, axis), grid.whole.boundary[axis]];
      const wayOut = ones.map((_, flat) => Number(high === "open" && indexOf(flat) === grid.whole.shape[axis] - 1) - Number(low === "open" && indexOf(flat) === 0));
      const spanField = space.fieldOf(span, 1);
      this.fillHalo(spanField);
      return {
        along: layout.strides[axis] * engine.cell,
        open: low === "open" || high === "open",
        shortest: shortest[k],
        span: spanField,
        perDistance: space.fieldOf(span.map((length, flat) => 1 / (wayOut[flat] === 0 ? 2 * length : length))),
        outward: space.fieldOf(wayOut.map((sign, flat) => sign * areas[flat])),
        slope: this.slopes[k],
        flux: k === 0 ? this.flux.x : this.flux.y,
        faces: this.advection.advector.components[axis],
        fillHalo: space.haloFiller(1, { kind: "component", axis }),
      };
    });
    this.slots = [this.u, this.v, this.w, this.level, ...this.slopes, this.flux.x, this.flux.y];
    this.table = space.workspace.words(SaltationSlot.Size);
    this.tasks = Object.fromEntries(KERNELS.map((name) => [name, space.blockTask(name)])) as unknown as Sand["tasks"];
    this.renewGround();
  }

  get volume(): number {
    return this.space.dot(this.depth, this.weight);
  }

  /** Brings `ground` up to date after something else has changed the depth. */
  renewGround(): void {
    const { space, ground, axes } = this;
    space.combine(ground, 1, this.substrate, 1, this.depth);
    this.fillHalo(ground);
    for (let k = 0; k < axes.length; k++) {
      this.tasks.groundSlope(axes[k].slope.start, ground.start, axes[k].perDistance.start, axes[k].along);
      axes[k].fillHalo(axes[k].slope);
    }
  }

  step(dt: number): void {
    this.saltate();
    this.move(dt);
  }

  /**
   * The share of a node that the fastest sand would cross in an update, were it as deep as the deepest. A dune moves
   * at about that speed. Thinner sand is faster, and is left to the limiter.
   */
  courant(dt: number): number {
    const { space, axes } = this;
    this.saltate();
    let rate = 0;
    for (let k = 0; k < axes.length; k++) rate += space.largestMagnitude(axes[k].flux) / axes[k].shortest;
    const deepest = space.largest(this.depth);
    return deepest > 0 ? (2 * dt * rate) / deepest : 0;
  }

  /** Finds `flux` from the wind and the present depth. */
  saltate(): void {
    const { slots, table, options: { saltation, acceleration, airDensity, gravity, density, porosity, threshold, roughness, criticalSlope } } = this;
    this.renewGround();
    for (let slot = 0; slot < slots.length; slot++) this.space.engine.words[table.index + slot] = slots[slot].start;
    this.tasks.saltationFlux(table.address, (saltation * acceleration * airDensity) / (gravity * density * (1 - porosity)), threshold, roughness, criticalSlope);
  }

  /** Goes on by 2 dt with `flux` and keeps the mean of both ends, which centres the depth and its tendency at the next time (eq. 24). */
  move(dt: number): void {
    const { space, depth, later } = this;
    space.scale(later.field, 1, depth);
    if (this.options.avalancheLength > 0) this.slide();
    this.blow(2 * dt);
    this.tasks.settleSand(depth.start, later.field.start);
    this.renewGround();
  }

  private slide(): void {
    const { space, axes, tasks, area, advection: { spare }, options: { avalancheLength, criticalSlope } } = this;
    for (let k = 0; k < axes.length; k++) {
      tasks.avalancheFaces(axes[k].faces.start, this.ground.start, this.slopes[1 - k].start, axes[k].span.start, area.start, axes[k].along, 2 * avalancheLength ** 2, criticalSlope);
    }
    space.multiply(spare, 1, this.depth, area);
    this.limitFaces(spare);
    for (let k = 0; k < axes.length; k++) tasks.drainSand(this.later.field.start, axes[k].faces.start, area.start, axes[k].along);
  }

  private blow(time: number): void {
    const { space, axes, tasks, area, share, weight, advection, later } = this;
    this.fillHalo(later.field);
    for (let k = 0; k < axes.length; k++) {
      axes[k].fillHalo(axes[k].flux);
      tasks.saltationFaces(axes[k].faces.start, axes[k].flux.start, later.field.start, axes[k].span.start, area.start, axes[k].along, time);
    }
    // The limiter must see the faces behind walls as mirror images too.
    advection.fillAdvectorHalo();
    this.limitFaces(area);
    advection.fillAdvectorHalo();
    // Corrective fluxes cross open ends too, and are not kept, so what they take is known from the volume alone.
    const byVolume = advection.scheme.passes > 1 && (axes[0].open || axes[axes.length - 1].open);
    let lost = byVolume ? space.dot(later.field, weight) : 0;
    for (let k = 0; k < axes.length && !byVolume; k++) {
      if (!axes[k].open) continue;
      tasks.sandOverEdges(share.start, later.field.start, axes[k].faces.start, axes[k].outward.start, axes[k].along);
      lost += space.sum(share);
    }
    advection.advect(later);
    this.outflow += (byVolume ? lost - space.dot(later.field, weight) : lost) / 2;
  }

  /** Cuts what the faces take from each node down to `stock`. */
  private limitFaces(stock: Field): void {
    const { axes, tasks, share } = this;
    tasks.sandToSpare(share.start, stock.start, axes[0].faces.start, axes[axes.length - 1].faces.start, axes.length > 1 ? axes[1].along : 0);
    this.fillHalo(share);
    for (let k = 0; k < axes.length; k++) tasks.limitSandFaces(axes[k].faces.start, share.start, axes[k].outward.start, this.area.start, axes[k].along, Number(this.options.supply));
  }
}
