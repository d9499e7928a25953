// What TypeScript and the kernels of separate passes agree on.

/** Further bits of `Scheme`, which a fused sweep does not know. */
export enum Term {
  /** The third-order terms of the flux-divergence form. */
  Third = 8192,
  /** They take the change of ψ in the donor-cell pass for its flux divergence. */
  TimeDifferences = 16384,
  /** They include the derivatives of the advector in time. */
  Unsteady = 32768,
  Fourth = 65536,
  DoublePass = 131072,
  WithoutCross = 262144,
}

export enum FormSlot {
  /** The flux divergence at cell centres. That on the edges where the faces of axes a and b meet is a + b fields further. */
  Divergences,
  /** Δt ∂U/∂t, and γ Δt² ∂²U/∂t². */
  Rate,
  Acceleration,
  /** α, which depends on how the flow was brought to the faces. */
  Alpha,
}
