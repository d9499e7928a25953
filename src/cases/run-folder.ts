import { FoehnError } from "../base/errors.js";
import { exists, isFolder, moveFile, pathIn, removeFile } from "../io/files.js";

/** The files of one run. Results that it replaces are only set aside until it is known that the input was good. */
export class RunFolder {
  readonly output: string;
  readonly checkpoint: string;
  readonly picture: string;
  /** For ParaView. */
  readonly series: string;
  private claimed: boolean = false;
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
    this.setAside = this.files.filter(exists);
    for (const file of this.setAside) moveFile(file, `${file}.previous`);
    this.claimed = true;
  }

  /** Lets the earlier results go. */
  keep(): void {
    for (const file of this.claimed ? this.files : []) removeFile(`${file}.previous`);
  }

  /** Leaves the folder as `claim` found it. */
  undo(): void {
    for (const file of this.claimed ? this.files.filter(exists) : []) removeFile(file);
    for (const file of this.setAside) moveFile(`${file}.previous`, file);
  }

  private get files(): string[] {
    return [this.output, this.checkpoint, this.picture, this.series];
  }
}
