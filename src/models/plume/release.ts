import { invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { finite, listOfLength } from "../../base/validate.js";
import type { Field, Space } from "../../grid/space.js";
import { DEGREE } from "../../grid/structured.js";

/** A point source, shared among the four nearest cells so that their centre of mass is at the point. */
export class PointSource {
  readonly lon: number;
  readonly lat: number;
  private readonly cells: { offset: number; perKilogram: number }[] = [];

  constructor(
    private readonly space: Space,
    position: readonly number[],
  ) {
    const { grid, layout } = space;
    const [lon, lat] = listOfLength("source", position, 2, "numbers, the longitude and the latitude").map((degrees) => finite("source", degrees));
    const [[south, north], [west, east]] = [0, 1].map((axis) => [grid.faces(axis)[0], grid.faces(axis)[grid.shape[axis]]]);
    const slack = 1e-9;
    this.lon = lon - 360 * Math.floor((lon - west + slack) / 360);
    this.lat = lat;
    if (Math.abs(lon) > 360 || lat < south - slack || lat > north + slack || this.lon > east + slack) {
      const range = (low: number, high: number): string => `${formatNumber(low, 6)} to ${formatNumber(high, 6)}`;
      throw invalidOption(
        "source",
        `The source at longitude ${lon}, latitude ${lat} is outside the grid, which covers longitudes ${range(west, east)} and latitudes ${range(south, north)}. Set --source LON,LAT within it, longitude first.`,
      );
    }
    const [rows, columns] = [lat, this.lon].map((degrees, axis) => {
      const { first, spacing, cells } = grid.axes[axis];
      const place = (degrees - first) / spacing;
      const low = Math.floor(place);
      const inside = (index: number): number => (grid.boundary[axis][0] === "periodic" ? (index + cells) % cells : Math.max(0, Math.min(cells - 1, index)));
      return [[inside(low), low + 1 - place], [inside(low + 1), place - low]];
    });
    for (const [row, rowShare] of rows) {
      const area = grid.cellSize * Math.cos(grid.centres(0)[row] * DEGREE);
      for (const [column, share] of columns) this.cells.push({ offset: row * layout.strides[0] + column, perKilogram: (rowShare * share) / area });
    }
  }

  /** The longitude and latitude over a tracer's centre of mass, or the source's if there is no mass. */
  centreOf(tracer: Field): [number, number] {
    const { grid } = this.space;
    const values = this.space.read(tracer);
    const lons = grid.centres(1).map((lon) => lon * DEGREE);
    let [x, y, z] = [0, 0, 0];
    grid.centres(0).forEach((lat, row) => {
      const [cosine, sine] = [Math.cos(lat * DEGREE), Math.sin(lat * DEGREE)];
      for (let column = 0; column < lons.length; column++) {
        const mass = values[row * lons.length + column] * cosine;
        if (mass === 0) continue;
        x += mass * cosine * Math.cos(lons[column]);
        y += mass * cosine * Math.sin(lons[column]);
        z += mass * sine;
      }
    });
    return x === 0 && y === 0 && z === 0 ? [this.lon, this.lat] : [Math.atan2(y, x) / DEGREE, Math.atan2(z, Math.hypot(x, y)) / DEGREE];
  }

  touches(mask: Field): boolean {
    return this.cells.some(({ offset, perKilogram }) => perKilogram > 0 && this.space.engine.reals[mask.index + offset] > 0);
  }

  add(tracer: Field, kilograms: number): void {
    for (const { offset, perKilogram } of this.cells) this.space.engine.reals[tracer.index + offset] += kilograms * perKilogram;
  }
}
