export const VERTICAL_SOURCES = ["file", "continuity"] as const;

/** Overrides of what `readWind` would choose. */
export interface WindOptions {
  /** Pressure in hPa. By default the level nearest to 500 hPa. "all" reads every level, for `plume3d`. */
  level?: number | "all";
  /** With all levels: leaves out those above this pressure in hPa. */
  top?: number;
  /** With all levels: where the vertical motion comes from. By default the files, if they have it. */
  vertical?: (typeof VERTICAL_SOURCES)[number];
  /** The name of the vertical motion. */
  w?: string;
  /** Its units: "Pa/s", "hPa/s", "hPa/h" or "hPa/day" downward, or "m/s" or "cm/s" upward. */
  wUnits?: string;
  /** The start: a date, a time after the first record such as "36h", or a value of the time coordinate. The first record by default. */
  time?: string | number;
  /** For `footprint`, whose window ends at `time`: that is then the last record by default. */
  backward?: boolean;
  /** Holds the wind of the start for the whole run. */
  steady?: boolean;
  /** The name of the eastward wind. */
  u?: string;
  /** The name of the northward wind. */
  v?: string;
  /** Of the winds: "m/s", "knots", "km/h", "mph" or "cm/s". */
  units?: string;
  /** Of the time coordinate, such as "hours" or "days since 1996-01-05". */
  timeUnits?: string;
  /** For other dimensions, such as an ensemble's, the value of each. The first by default. */
  select?: Readonly<Record<string, number>>;
}
