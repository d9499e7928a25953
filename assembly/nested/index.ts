export { condenseCloud, displaceAmbient, weighAir } from "./air";
export { advectFaces, eddyMixing, faceVelocity, filterLevel, leapFaces, pushFaces, turnFaces } from "./momentum";
export { hydrostaticRise, recastUpward, staggeredDivergence, staggeredGradient } from "./operators";
export { combinePatch } from "./patch";
export { transferRows } from "./transfer";
