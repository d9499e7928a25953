// The pointer and the keyboard on a picture.
import type { Point } from "../plot/orthographic.js";
import type { Stage } from "./stage.js";

/** A press that moves less is a click. */
const CLICK_PIXELS = 4;
const KEY_PIXELS = 12;
const ARROWS: Readonly<Record<string, Point>> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export interface Responder {
  stage(): Stage | undefined;
  /** The radius of the brush in pixels, or 0 if there is none. */
  brush(): number;
  /** `marked` where there is no pointer to show the place. */
  hover(pixel: Point | undefined, marked: boolean): void;
  dab(pixel: Point): void;
  pick(pixel: Point): void;
  /** `done` is false while a drag goes on. */
  turn(centre: readonly number[], done: boolean): void;
  toggle(): void;
}

const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

function dragged(stage: Stage, [lon, lat]: readonly number[], [right, down]: Point): Point {
  const [perPixel] = stage.lengths(1);
  const east = lon - right * perPixel;
  return [east - 360 * Math.round(east / 360), Math.max(-90, Math.min(90, lat + down * perPixel))];
}

export function listen(canvas: HTMLCanvasElement, responder: Responder): void {
  let press: { from: Point; last: Point; paints: boolean; moved: boolean; centre?: readonly number[] } | undefined;
  let cursor: Point | undefined;
  const pixelOf = ({ offsetX, offsetY }: PointerEvent): Point => [offsetX, offsetY];

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    const [pixel, stage] = [pixelOf(event), responder.stage()];
    canvas.setPointerCapture(event.pointerId);
    press = { from: pixel, last: pixel, paints: responder.brush() > 0 && !event.shiftKey, moved: false, centre: stage?.globe?.centre };
    if (press.paints) responder.dab(pixel);
    responder.hover(pixel, false);
  });
  canvas.addEventListener("pointermove", (event) => {
    const [pixel, stage] = [pixelOf(event), responder.stage()];
    if (press && distance(pixel, press.from) > CLICK_PIXELS) press.moved = true;
    if (press?.paints && distance(pixel, press.last) > 0.8 * responder.brush()) responder.dab((press.last = pixel));
    else if (press?.moved && !press.paints && press.centre && stage) responder.turn(dragged(stage, press.centre, [pixel[0] - press.from[0], pixel[1] - press.from[1]]), false);
    responder.hover(pixel, false);
  });
  for (const type of ["pointerup", "pointercancel"] as const) {
    canvas.addEventListener(type, (event) => {
      const centre = responder.stage()?.globe?.centre;
      if (press && !press.paints && press.moved && centre) responder.turn(centre, true);
      else if (press && !press.paints && !press.moved && type === "pointerup") responder.pick(pixelOf(event));
      press = undefined;
    });
  }
  // A finger leaves as it lifts, and its reading is still wanted.
  canvas.addEventListener("pointerleave", ({ pointerType }) => pointerType !== "touch" && responder.hover(undefined, false));
  canvas.addEventListener("blur", () => responder.hover(undefined, false));

  canvas.addEventListener("keydown", (event) => {
    const [stage, arrow] = [responder.stage(), ARROWS[event.key]];
    if (!stage || event.altKey || event.ctrlKey || event.metaKey || !(arrow || event.key === " " || event.key === "Enter")) return;
    event.preventDefault();
    if (event.key === " ") return responder.toggle();
    const { box, globe } = stage;
    const [right, down] = (arrow ?? [0, 0]).map((way) => way * KEY_PIXELS * (event.shiftKey ? 4 : 1));
    const moved: Point | undefined = cursor && [cursor[0] + right, cursor[1] + down];
    // A globe turns under a cursor that stays in its middle.
    if (globe && arrow) responder.turn(dragged(stage, globe.centre, [-right, -down]), true);
    if (globe || !cursor || !stage.at(...cursor)) cursor = [box.x + box.width / 2, box.y + box.height / 2];
    else if (moved && stage.at(...moved)) cursor = moved;
    responder.hover(cursor, true);
    if (event.key === "Enter") (responder.brush() > 0 ? responder.dab : responder.pick)(cursor);
  });
}
