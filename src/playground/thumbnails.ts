// The gallery's pictures are short runs on the visitor's machine, one at a time, so a new case needs no picture made.
import { resolveCase } from "../cases/read.js";
import { Display } from "../view/display.js";
import { Run } from "../view/run.js";

/** Flows that turn back have not yet undone themselves by then. */
const PROGRESS = 0.62;
const MOST_SECONDS = 2;
const SLICE_MILLISECONDS = 60;
const MESH_LEVEL = 5;
const TROPICS = 24;

export class Thumbnails {
  private readonly waiting: Set<HTMLCanvasElement> = new Set();
  private readonly observer: IntersectionObserver = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) this.waiting[isIntersecting ? "add" : "delete"](target as HTMLCanvasElement);
    void this.work();
  });
  private run: Run | undefined;

  /** It is drawn once it is on screen. */
  add(canvas: HTMLCanvasElement, name: string): void {
    canvas.dataset.case = name;
    this.observer.observe(canvas);
  }

  /** The picture in the making starts again when it is next on screen. */
  stop(): void {
    this.waiting.clear();
    this.run?.close();
  }

  private async work(): Promise<void> {
    const [canvas] = this.waiting;
    if (this.run || !canvas) return;
    const display = new Display(canvas);
    const run = (this.run = new Run((subject, frame) => display.take(subject, frame), () => {}));
    // A card whose run fails keeps its words, and opening it shows why.
    await this.draw(run, display, canvas.dataset.case as string).catch(() => {});
    if (!run.client.closed) {
      this.observer.unobserve(canvas);
      this.waiting.delete(canvas);
      canvas.classList.add("drawn");
    }
    run.close();
    this.run = undefined;
    await this.work();
  }

  private async draw(run: Run, display: Display, name: string): Promise<void> {
    const given = await resolveCase(name);
    const coarser = "mesh" in given && given.model !== "element-transport" && given.model !== "element-all-scale" && given.model !== "euler" && (given.mesh?.level ?? 0) > MESH_LEVEL;
    const { centre, marker } = await run.open({ source: given, set: coarser ? { "mesh.level": MESH_LEVEL } : {} }, []);
    let frame = await run.show();
    // What moves along the equator soon leaves the front of a globe.
    const manner = { bare: true, centre: [centre, marker].find((place) => place && Math.abs(place[1]) > TROPICS) };
    for (; frame.progress < PROGRESS && frame.wallSeconds < MOST_SECONDS; frame = await run.player.advance({ progress: PROGRESS, milliseconds: SLICE_MILLISECONDS })) display.draw(manner);
    display.draw(manner);
  }
}
