// The hybrid vertical coordinate ζ = f̃(σ) + g̃(σ) θ (Dowling et al. 2006, §2.1). Pressures are in Pa.
import { exp, expm1, log, pow } from "../../base/math.js";

export interface HybridCoordinateOptions {
  /** The pressure at the top of the model. */
  top: number;
  /** σ_σ, up to which ζ depends on σ alone. */
  seam: number;
  zeta0: number;
  zeta1: number;
  alpha: number;
}

export class HybridCoordinate implements HybridCoordinateOptions {
  readonly top: number;
  readonly seam: number;
  readonly zeta0: number;
  readonly zeta1: number;
  readonly alpha: number;
  /** It makes g̃ 1 at the top. */
  readonly norm: number;

  constructor({ top, seam, zeta0, zeta1, alpha }: HybridCoordinateOptions) {
    [this.top, this.seam, this.zeta0, this.zeta1, this.alpha] = [top, seam, zeta0, zeta1, alpha];
    this.norm = -1 / expm1(-alpha * (1 - seam));
  }

  /** Eq. 2.2. */
  sigma(pressure: number, bottom: number): number {
    return log(pressure / bottom) / log(this.top / bottom);
  }

  /** Eq. 2.15. */
  pressure(sigma: number, bottom: number): number {
    return bottom * pow(this.top / bottom, sigma);
  }

  /** g̃, eq. 2.9. */
  share(sigma: number): number {
    return sigma <= this.seam ? 0 : this.norm * (1 - exp(-this.alpha * (sigma - this.seam)));
  }

  /** Eqs. 2.1 and 2.8. */
  zeta(sigma: number, theta: number): number {
    const linear = this.zeta0 + (this.zeta1 - this.zeta0) * sigma;
    return linear + this.share(sigma) * (theta - linear);
  }
}
