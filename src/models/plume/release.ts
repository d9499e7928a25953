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

  add(tracer: Field, kilograms: number): void {
    for (const { offset, perKilogram } of this.cells) this.space.engine.reals[tracer.index + offset] += kilograms * perKilogram;
  }
}
