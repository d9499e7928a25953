// The sections of Gmsh's formats 2.2 and 4.1.
import { checkElementCount } from "../../grid/elements/assemble.js";
import type { GmshCursor } from "./gmsh-cursor.js";

/** By Gmsh's number: the dimensions and the nodes of an element of first order. */
const TYPES: Readonly<Record<number, readonly [number, number]>> = { 15: [0, 1], 1: [1, 2], 2: [2, 3], 3: [2, 4], 4: [3, 4], 5: [3, 8], 6: [3, 6], 7: [3, 5] };
const SECOND_ORDER: Readonly<Record<number, string>> = { 8: "line", 9: "triangle", 10: "quadrilateral", 11: "tetrahedron", 12: "hexahedron", 13: "prism", 14: "pyramid", 16: "quadrilateral", 17: "hexahedron", 18: "prism", 19: "pyramid" };

/** The elements of one dimension, with their nodes as tags. */
interface Listed {
  readonly tags: number[];
  readonly start: number[];
  readonly nodes: number[];
  /** Their physical groups. */
  readonly groups: (readonly number[])[];
}

export class GmshContents {
  /** By "dimension tag". */
  readonly names: Map<string, string> = new Map();
  readonly nodeTags: number[] = [];
  readonly points: number[] = [];
  readonly elements: readonly Listed[] = [0, 1, 2, 3].map(() => ({ tags: [], start: [0], nodes: [], groups: [] }));
  private readonly entities: Map<string, number[]> = new Map();

  constructor(private readonly cursor: GmshCursor) {
    let readers: Readonly<Record<string, () => void>> | undefined;
    for (let line = cursor.line(); line !== ""; line = cursor.line()) {
      if (!line.startsWith("$")) continue;
      const key = (cursor.section = line.slice(1)).toLowerCase();
      if (key === "meshformat") readers = this.format();
      const read = readers && Object.hasOwn(readers, key) ? readers[key] : undefined;
      read?.();
      cursor.finish(read !== undefined);
    }
  }

  private format(): Readonly<Record<string, () => void>> {
    const { cursor } = this;
    const [version, binary, sizeBytes] = cursor.line().split(/\s+/);
    const old = /^2(\.[012]0*)?$/.test(version);
    if (!old && !/^4\.10*$/.test(version)) throw cursor.problem(`has the version ${version.slice(0, 9)}`, "Convert it to 2.2 or 4.1 with: gmsh IN -save -format msh41 -o OUT");
    [cursor.binary, cursor.sizeBytes] = [binary === "1", old ? 4 : Number(sizeBytes)];
    if (cursor.binary) {
      const one = cursor.integer();
      if ((one !== 1 && one !== 1 << 24) || ![4, 8].includes(cursor.sizeBytes)) throw cursor.problem("is binary, and has been changed as if it were text");
      cursor.littleEndian = one === 1;
    }
    const physicalnames = (): void => this.physicalNames();
    if (old) return { physicalnames, nodes: () => this.oldNodes(), elements: () => this.oldElements() };
    return { physicalnames, entities: () => this.readEntities(false), partitionedentities: () => this.readEntities(true), nodes: () => this.blocks(true), elements: () => this.blocks(false) };
  }

  private countOnLine(): number {
    return this.cursor.checked(Number(this.cursor.line() || NaN));
  }

  private physicalNames(): void {
    for (let left = this.countOnLine(); left > 0; left--) {
      const [, dimension, tag, name] = /^(\d)\s+-?(\d+)\s+["“']?(.*?)["”']?$/.exec(this.cursor.line()) ?? [];
      if (name === undefined) throw this.cursor.problem("has no dimension, tag and name");
      if (name.trim() !== "") this.names.set(`${dimension} ${Number(tag)}`, name.trim());
    }
  }

  private addPoint(): void {
    const { cursor } = this;
    const point = [cursor.real(), cursor.real(), cursor.real()];
    if (!point.every(Number.isFinite)) throw cursor.problem("has a position that is not finite");
    this.points.push(...point);
  }

  private addElement(type: number, tag: number, groups: readonly number[]): void {
    const { cursor } = this;
    if (!TYPES[type]) throw cursor.problem(`has ${SECOND_ORDER[type] ? `a ${SECOND_ORDER[type]} of second order` : "an unsupported element"} (type ${type}) as element ${tag}`, "Only elements of first order are read. Mesh it with -order 1.");
    const [dimension, count] = TYPES[type];
    const listed = this.elements[dimension];
    for (let k = 0; k < count; k++) listed.nodes.push(cursor.size());
    listed.start.push(listed.nodes.length);
    listed.groups.push(groups);
    checkElementCount(listed.tags.push(tag));
  }

  private oldNodes(): void {
    for (let left = this.countOnLine(); left > 0; left--) {
      this.nodeTags.push(this.cursor.integer());
      this.addPoint();
    }
  }

  private oldElements(): void {
    const { cursor } = this;
    const groupsIn = (labels: number): number[] => Array.from({ length: cursor.checked(labels) }, () => Math.abs(cursor.integer())).filter((group, k) => k === 0 && group > 0);
    for (let left = this.countOnLine(); left > 0; ) {
      if (cursor.binary) {
        const [type, count, labels] = [cursor.integer(), cursor.checked(cursor.integer()), cursor.integer()];
        for (let k = 0; k < count; k++, left--) this.addElement(type, cursor.integer(), groupsIn(labels));
      } else {
        const tag = cursor.integer();
        this.addElement(cursor.integer(), tag, groupsIn(cursor.integer()));
        left--;
      }
    }
  }

  private readEntities(partitioned: boolean): void {
    const { cursor } = this;
    const integers = (): number[] => cursor.list(() => cursor.integer());
    if (partitioned) {
      cursor.size();
      cursor.list(() => cursor.integer() + cursor.integer());
    }
    [0, 1, 2, 3].map(() => cursor.checked(cursor.size())).forEach((count, dimension) => {
      for (let left = count; left > 0; left--) {
        const tag = cursor.integer();
        // A border between partitions has the groups of what it cuts.
        const [parent] = partitioned ? [cursor.integer(), cursor.integer(), integers()] : [dimension];
        for (let k = 0; k < (dimension === 0 ? 3 : 6); k++) cursor.real();
        this.entities.set(`${dimension} ${tag}`, integers().map(Math.abs).filter(() => parent === dimension));
        if (dimension > 0) integers();
      }
    });
  }

  private blocks(ofNodes: boolean): void {
    const { cursor } = this;
    const [blocks] = [0, 1, 2, 3].map(() => cursor.size());
    for (let left = cursor.checked(blocks); left > 0; left--) {
      const [dimension, entity, kind, count] = [cursor.integer(), cursor.integer(), cursor.integer(), cursor.checked(cursor.size())];
      const groups = this.entities.get(`${dimension} ${entity}`) ?? [];
      for (let k = 0; k < count; k++) {
        if (ofNodes) this.nodeTags.push(cursor.size());
        else this.addElement(kind, cursor.size(), groups);
      }
      for (let k = 0; ofNodes && k < count; k++) {
        this.addPoint();
        // Parametric coordinates follow.
        for (let extra = 0; kind !== 0 && extra < dimension; extra++) cursor.real();
      }
    }
  }
}
