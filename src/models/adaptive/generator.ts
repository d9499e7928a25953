import type { FaceField, Field } from "../../grid/space.js";
import type { Nodes } from "./nodes.js";

/** @internal Finds the grid that suits a weight. */
export interface Generator {
  /** Sets `target` from the weights of the cells of `nodes`, which it may overwrite. Returns the sweeps that it took. */
  generate(target: FaceField, nodes: Nodes, weights: Field): number;
  /** Gives the nodes in the halo and on the edges their shifts, from those of the rest. */
  close(shift: FaceField): void;
}
