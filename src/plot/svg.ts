import { encode } from "fast-png";
import { escaped } from "../base/text.js";

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

type Properties = Readonly<Record<string, string | number | undefined>>;

export const INK = "#222222";

export const rounded = (pixels: number): number => Math.round(pixels * 100) / 100;

/** `children` is markup. */
export function element(tag: string, properties: Properties | Box, ...children: readonly string[]): string {
  const attributes = Object.entries(properties).flatMap(([name, value]) => (value === undefined ? [] : ` ${name}="${typeof value === "number" ? rounded(value) : escaped(String(value))}"`));
  return `<${tag}${attributes.join("")}>${children.join("")}</${tag}>`;
}

export function label(text: string, x: number, y: number, properties: Properties = {}): string {
  return element("text", { x, y, ...properties }, escaped(text));
}

/** A label that reads upward. */
export function sideLabel(text: string, x: number, y: number): string {
  return label(text, 0, 0, { transform: `translate(${rounded(x)} ${rounded(y)}) rotate(-90)`, "text-anchor": "middle" });
}

export function pathThrough(points: readonly (readonly [number, number])[]): string {
  return points.map(([x, y], k) => `${k === 0 ? "M" : "L"}${rounded(x)} ${rounded(y)}`).join("");
}

export function clipped(box: Box, ...children: readonly string[]): string {
  return element("svg", { ...box, viewBox: `${box.x} ${box.y} ${box.width} ${box.height}` }, ...children);
}

/** An image with a colour for each pixel of a box. */
export function raster(box: Box, colourAt: (column: number, row: number) => ArrayLike<number>): string {
  const { width, height } = box;
  const data = new Uint8Array(4 * width * height);
  for (let row = 0; row < height; row++) for (let column = 0; column < width; column++) data.set(colourAt(column, row), 4 * (row * width + column));
  const png = encode({ width, height, data }, { zlib: { level: 1 } });
  let binary = "";
  for (let at = 0; at < png.length; at += 8192) binary += String.fromCharCode(...png.subarray(at, at + 8192));
  return element("image", { ...box, href: `data:image/png;base64,${btoa(binary)}`, "image-rendering": "optimizeSpeed" });
}

export function page(width: number, height: number, ...children: readonly string[]): string {
  const properties = { xmlns: "http://www.w3.org/2000/svg", width, height, "font-family": "DejaVu Sans, sans-serif", "font-size": 14, fill: INK };
  return element("svg", properties, element("rect", { width, height, fill: "white" }), ...children);
}

const sizeOf = (markup: string): number[] => (/width="([\d.]+)" height="([\d.]+)"/.exec(markup) as string[]).slice(1).map(Number);

/** Pages as one, from left to right. */
export function abreast(...pages: readonly string[]): string {
  const sizes = pages.map(sizeOf);
  const lefts = sizes.reduce((all, [width]) => [...all, all[all.length - 1] + width], [0]);
  return page(lefts[pages.length], Math.max(...sizes.map(([, height]) => height)), ...pages.map((each, k) => element("g", { transform: `translate(${lefts[k]} 0)` }, each)));
}

/** Pages as one, from top to bottom. */
export function stacked(...pages: readonly string[]): string {
  const sizes = pages.map(sizeOf);
  const tops = sizes.reduce((all, [, height]) => [...all, all[all.length - 1] + height], [0]);
  return page(Math.max(...sizes.map(([width]) => width)), tops[pages.length], ...pages.map((each, k) => element("g", { transform: `translate(0 ${tops[k]})` }, each)));
}
