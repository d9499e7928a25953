/** Overrides of what `readWind` would choose. */
export interface WindOptions {
  /** Pressure in hPa. By default the level nearest to 500 hPa. */
  level?: number;
  /** The start: a date, a time after the first record such as "36h", or a value of the time coordinate. The first record by default. */
  time?: string | number;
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
