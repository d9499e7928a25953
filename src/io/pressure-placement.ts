// How a file holds a global model's fields: on pressure levels over a longitude-latitude grid.
import { tabulate } from "../base/arrays.js";
import type { HydrostaticModel } from "../models/hydrostatic/model.js";
import type { Values, VariablePlan } from "./netcdf/classic-writer.js";
import { type Placement, gridPlacement, layerCoordinates } from "./placement.js";

export function pressurePlacement({ atlas, spectra, variables, grid }: HydrostaticModel): Placement {
  const map = gridPlacement(atlas.maps.grid, atlas.maps.grid.cellAreas());
  const [pressure, bounds] = layerCoordinates(grid.axes[0].layers as NonNullable<(typeof grid.axes)[0]["layers"]>);
  const levels = atlas.sigma ? { ...pressure, attributes: { ...pressure.attributes, standard_name: undefined, long_name: "pressure over a flat ground at rest; levels follow the ground" } } : pressure;
  const axis = (name: string, longName: string, values: Float64Array): VariablePlan => ({ name, type: "float64", dimensions: [name], attributes: { units: "1", long_name: longName }, values });
  const spectrum = (name: string, dimensions: string[]): VariablePlan => ({ name, type: "float64", dimensions: ["time", ...dimensions], attributes: { units: "m2 s-2", long_name: `kinetic energy at ${spectra?.level} hPa`, plot_scale: "log" } });
  const degrees = spectra?.degrees === undefined ? undefined : tabulate(spectra.degrees + 1, (n) => n);
  return {
    dimensions: { pressure: atlas.levels.length, ...map.dimensions, ...(degrees && { degree: degrees.length }), ...(spectra && { wavenumber: spectra.wavenumbers.length }) },
    attributes: map.attributes,
    variables: [levels, bounds, ...map.variables, ...(degrees ? [axis("degree", "spherical degree", degrees)] : []), ...(spectra ? [axis("wavenumber", "zonal wavenumber", spectra.wavenumbers)] : [])],
    extras: [...(degrees ? [spectrum("spectrum", ["degree"])] : []), ...(spectra ? [spectrum("zonal_spectrum", ["lat", "wavenumber"])] : [])],
    fieldAt: (location) => (location === "cell" ? { dimensions: ["pressure", "lat", "lon"], attributes: map.fieldAt("cell")?.attributes } : undefined),
    arranged: (values) => values,
    // A plane at a time, so that no rank holds a whole field.
    recorded(name): Values | undefined {
      const variable = variables.find((each) => each.name === name);
      if (!variable) return name === "spectrum" ? spectra?.now.spherical : spectra?.now.zonal;
      return (put) => {
        let filled = 0;
        for (const plane of atlas.planes(variable)) put((filled += plane.length) - plane.length, plane);
      };
    },
  };
}
