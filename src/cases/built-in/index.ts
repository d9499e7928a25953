import { boussinesqBubble } from "./boussinesq-bubble.js";
import { boxcar } from "./boxcar.js";
import type { BuiltInCase } from "./checks.js";
import { densityCurrent } from "./density-current.js";
import { gaussianConvergence } from "./gaussian-convergence.js";
import { inertiaGravityWave } from "./inertia-gravity-wave.js";
import { jetPlume } from "./jet-plume.js";
import { agnesiRidge, schaerRidge } from "./mountain-waves.js";
import { overThePole } from "./over-the-pole.js";
import { revolvingSphere } from "./revolving-sphere.js";
import { rotatingCone } from "./rotating-cone.js";
import { spreadingDrop } from "./spreading-drop.js";
import { terrainFlow } from "./terrain-flow.js";
import { thinShellPoisson } from "./thin-shell-poisson.js";
import { translatingOscillator } from "./translating-oscillator.js";

export const BUILT_IN: readonly BuiltInCase[] = [
  ...[boxcar, gaussianConvergence, rotatingCone, revolvingSphere, overThePole, translatingOscillator, spreadingDrop, jetPlume],
  ...[thinShellPoisson, boussinesqBubble, densityCurrent, inertiaGravityWave, agnesiRidge, schaerRidge, terrainFlow],
];
