import { FoehnError } from "../base/errors.js";
import { exists, isFolder, moveFile, pathIn, removeFile } from "../io/files.js";

/** The files of one run. Results that it replaces are only set aside until it is known that the input was good. */
export class RunFolder {
  readonly output: string;
  readonly checkpoint: string;
  readonly picture: string;
  /** For ParaView. */
  readonly series: string;
  /** Undefined on the ranks that leave the files to the first. */
  private use: "new" | "resumed" | undefined;
  private setAside: string[] = [];

  constructor(readonly path: string) {
    [this.output, this.checkpoint, this.picture, this.series] = ["output.nc", "checkpoint.nc", "final.png", "output.pvd"].map((name) => pathIn(path, name));
  }

  refuseIfUsed(): void {
    const file = this.files.find(exists);
    if (file === undefined) return;
    throw new FoehnError("output-exists", { file }, `${file} exists. Use --force to replace that run, --resume to continue it, or --out for another folder.`);
  }

  /** Makes room for a new run. */
  claim(): void {
    const folder = this.files.find(isFolder);
    if (folder !== undefined) throw new FoehnError("output-exists", { file: folder }, `${folder} is a folder, and the run needs that name for a file. Choose another --out.`);
    for (const file of this.checkpointFirst.filter(exists)) {
      moveFile(file, `${file}.previous`);
      this.setAside.push(file);
    }
    this.use = "new";
  }

  /** Goes on with the run that is there. */
  adopt(): void {
    this.use = "resumed";
  }

  /** Lets the earlier results go, and what a run that was killed has left. */
  keep(): void {
    for (const file of this.use ? this.files : []) for (const ending of ["previous", "partial"]) removeFile(`${file}.${ending}`);
  }

  /** Settles what stays after a failure at this step, and returns the error to raise. */
  failed(error: unknown, step: number): unknown {
    if (error instanceof FoehnError && this.files.includes(error.facts.file as string) && this.use && exists(this.checkpoint)) {
      return new FoehnError("write-failed", error.facts, `${error.message} Once that is mended, the same command with --resume, and without --force, continues from the last checkpoint.`);
    }
    // Some bad input shows only on the way, such as a gap in the wind. A mesh that outgrows its room was sound until then.
    if (error instanceof FoehnError && (error.isBadInput ? !(error.code === "too-large" && step > 0) : error.code === "write-failed")) this.undo();
    else this.keep();
    return error;
  }

  /** Leaves the folder as `claim` found it. */
  private undo(): void {
    for (const file of this.use === "new" ? this.checkpointFirst.filter(exists) : []) removeFile(file);
    for (const file of this.setAside.toReversed()) moveFile(`${file}.previous`, file);
  }

  private get files(): string[] {
    return [this.output, this.checkpoint, this.picture, this.series];
  }

  /** The order in which files go, so that a process that is killed leaves no checkpoint without its records. */
  private get checkpointFirst(): string[] {
    return [...new Set([this.checkpoint, ...this.files])];
  }
}
