export interface Planet {
  /** In metres. */
  readonly radius: number;
  /** Ω in 1/s. */
  readonly rotation: number;
  /** At z = 0. In a deep atmosphere it falls with the square of the distance from the centre. */
  readonly gravity: number;
  readonly deep: boolean;
}

export interface Air {
  /** The dry potential temperature. It is θ times `virtualFactor(vapour)` that balances the pressure. */
  readonly theta: number;
  readonly exner: number;
  /** The eastward wind. */
  readonly u: number;
  /** The mixing ratio, 0 in dry air. */
  readonly vapour: number;
}

/** A zonal flow in hydrostatic and gradient-wind balance, at a latitude in radians and a height in metres. */
export type Atmosphere = (latitude: number, z: number) => Air;

/** Γ: the distance from the centre in radii, which a shallow atmosphere takes as 1. */
export const radiiAt = ({ radius, deep }: Planet, z: number): number => (deep ? 1 + z / radius : 1);
