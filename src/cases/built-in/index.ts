import { boxcar } from "./boxcar.js";
import type { BuiltInCase } from "./checks.js";
import { gaussianConvergence } from "./gaussian-convergence.js";
import { jetPlume } from "./jet-plume.js";
import { overThePole } from "./over-the-pole.js";
import { revolvingSphere } from "./revolving-sphere.js";
import { rotatingCone } from "./rotating-cone.js";
import { spreadingDrop } from "./spreading-drop.js";
import { translatingOscillator } from "./translating-oscillator.js";

export const BUILT_IN: readonly BuiltInCase[] = [boxcar, gaussianConvergence, rotatingCone, revolvingSphere, overThePole, translatingOscillator, spreadingDrop, jetPlume];
