import { balancedVortex } from "./balanced-vortex.js";
import { boussinesqBubble } from "./boussinesq-bubble.js";
import { boxcar } from "./boxcar.js";
import type { BuiltInCase } from "./checks.js";
import { blosseyDurran, movingVortices, nairLauritzen } from "./deformation.js";
import { densityCurrent } from "./density-current.js";
import { galewskyJet } from "./galewsky-jet.js";
import { gaussianConvergence } from "./gaussian-convergence.js";
import { inertiaGravityWave } from "./inertia-gravity-wave.js";
import { jetPlume } from "./jet-plume.js";
import { agnesiRidge, schaerRidge } from "./mountain-waves.js";
import { overThePole } from "./over-the-pole.js";
import { revolvingSphere } from "./revolving-sphere.js";
import { rotatingCone } from "./rotating-cone.js";
import { cosineBell, slottedCylinder } from "./solid-body.js";
import { spreadingDrop } from "./spreading-drop.js";
import { thinLayer, williamson2 } from "./steady-flow.js";
import { terrainFlow } from "./terrain-flow.js";
import { thinShellPoisson } from "./thin-shell-poisson.js";
import { translatingOscillator } from "./translating-oscillator.js";
import { williamson5, williamson6 } from "./williamson-waves.js";

export const BUILT_IN: readonly BuiltInCase[] = [
  ...[boxcar, gaussianConvergence, rotatingCone, revolvingSphere, overThePole, translatingOscillator, spreadingDrop, jetPlume],
  ...[thinShellPoisson, boussinesqBubble, densityCurrent, inertiaGravityWave, agnesiRidge, schaerRidge, terrainFlow],
  ...[cosineBell, slottedCylinder, movingVortices, blosseyDurran, nairLauritzen],
  ...[williamson2, thinLayer, williamson5, williamson6, galewskyJet, balancedVortex],
];
