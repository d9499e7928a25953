// Regular and Gaussian longitude-latitude grids (templates 3.0 and 3.40), in any order of scanning.
import { tabulate } from "../../base/arrays.js";
import type { FoehnError } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { gaussianLatitudes } from "../../grid/gaussian.js";
import type { Section } from "./octets.js";
import { refusalOfGrid } from "./other-grids.js";

const MOST_POINTS = 2 ** 26;
const MOST_ALONG_AXIS = 2 ** 17;
/** Between a pole and the equator. Finding them takes the square of their number. */
const MOST_PARALLELS = 2048;
/** Flag table 3.4. */
const [WESTWARD, NORTHWARD, BY_COLUMNS, ALTERNATING, STAGGERED] = [0x80, 0x40, 0x20, 0x10, 0x0e];
/** Flag table 3.3. */
const [HAS_LON_STEP, HAS_LAT_STEP] = [0x20, 0x10];
/** In degrees: a file that began as GRIB1 has its angles to no more than this. */
const ROUNDING = 1e-3;

export interface Line {
  readonly count: number;
  /** The same for lines with the same coordinates. */
  readonly key: string;
  degrees(): Float64Array;
}

/** However it is stored, it is shown with rows from north to south, each from west to east. */
export interface Grid {
  readonly lat: Line;
  readonly lon: Line;
  /** Where a point is among the stored values. */
  indexOf(row: number, column: number): number;
}

const evenLine = (count: number, first: number, span: number): Line => ({
  count,
  key: `${count} ${first.toFixed(5)} ${span.toFixed(5)}`,
  degrees: () => tabulate(count, (k) => first + (span * k) / Math.max(1, count - 1)),
});

/** `stated` is the span that the step implies, if one is given. */
function longitudes(section: Section, count: number, west: number, east: number, stated: number | undefined): Line {
  const ends = east - west;
  const span = count === 1 ? 0 : stated === undefined ? ends - 360 * (Math.ceil(ends / 360) - 1) : ends + 360 * Math.round((stated - ends) / 360);
  if (Math.abs(west) > 720 || span > 720 || (count > 1 && (span <= 0 || Math.abs(span - (stated ?? span)) > span / count + ROUNDING * count))) {
    throw section.origin.damaged(`has ${count} longitudes from ${formatNumber(west, 7)} east to ${formatNumber(east, 7)}, which its step or its order of scanning contradicts`);
  }
  const round = (360 * (count - 1)) / count;
  return evenLine(count, west >= 180 && west + span > 360 ? west - 360 : west, Math.abs(span - round) < ROUNDING ? round : span);
}

function evenLatitudes(section: Section, count: number, north: number, south: number): Line {
  if (Math.max(north, -south) > 90 + ROUNDING || (count > 1 && north <= south)) {
    throw section.origin.damaged(`has latitudes from ${formatNumber(north, 7)} south to ${formatNumber(south, 7)} by its order of scanning`);
  }
  return evenLine(count, north, south - north);
}

/** The files of a series all ask for the same. */
let lastParallels: Float64Array = new Float64Array(0);

function gaussianLine(section: Section, count: number, north: number, south: number): Line {
  const parallels = section.unsigned(68, 4);
  if (parallels > MOST_PARALLELS) throw section.origin.tooLarge(parallels, "Gaussian parallels between a pole and the equator", MOST_PARALLELS);
  // The zeros of a Legendre polynomial are this nearly even.
  const [first, last] = [north, south].map((lat) => Math.round(((90 - lat) / 180) * (2 * parallels + 0.5) - 0.75));
  if (first < 0 || last >= 2 * parallels || last - first + 1 !== count) {
    throw section.origin.damaged(`has ${count} rows from ${formatNumber(north, 7)} south to ${formatNumber(south, 7)}, which is no part of the Gaussian grid N${parallels}`);
  }
  const degrees = (): Float64Array => {
    if (lastParallels.length !== parallels) lastParallels = gaussianLatitudes(parallels);
    return tabulate(count, (k) => (first + k < parallels ? lastParallels[first + k] : -lastParallels[2 * parallels - 1 - first - k]));
  };
  return { count, key: `${count} N${parallels} ${first}`, degrees };
}

function scanning(mode: number, rows: number, columns: number): Grid["indexOf"] {
  const along = (line: number, place: number, length: number): number => line * length + (mode & ALTERNATING && line % 2 === 1 ? length - 1 - place : place);
  return (row, column) => {
    const j = mode & NORTHWARD ? rows - 1 - row : row;
    const i = mode & WESTWARD ? columns - 1 - column : column;
    return mode & BY_COLUMNS ? along(i, j, rows) : along(j, i, columns);
  };
}

/** The grid of a section 3, or why it is not read. */
export function gridOf(section: Section): Grid | FoehnError {
  const [points, template] = [section.unsigned(7, 4), section.unsigned(13, 2)];
  if ((template !== 0 && template !== 40) || section.isMissing(31, 4) || section.isMissing(35, 4)) return refusalOfGrid(section);
  const [columns, rows, flags, mode] = [section.unsigned(31, 4), section.unsigned(35, 4), section.unsigned(55), section.unsigned(72)];
  if (mode & STAGGERED) return section.origin.refused("a grid with staggered rows", "Ask its provider for a regular grid.");
  if (points === 0 || columns * rows !== points) throw section.origin.damaged(`has ${points} points on a grid of ${columns} by ${rows}`);
  if (points > MOST_POINTS) throw section.origin.tooLarge(points, "points in a field", MOST_POINTS);
  if (Math.max(columns, rows) > MOST_ALONG_AXIS) throw section.origin.tooLarge(Math.max(columns, rows), "points along an axis", MOST_ALONG_AXIS);

  const [basic, parts] = [39, 43].map((octet) => (section.isMissing(octet, 4) ? 0 : section.unsigned(octet, 4)));
  const angle = (octet: number): number => (section.signed(octet, 4) * (basic || 1)) / (parts || 1e6);
  const spanBy = (flag: number, octet: number, count: number): number | undefined => (flags & flag && !section.isMissing(octet, 4) && angle(octet) > 0 ? angle(octet) * (count - 1) : undefined);
  const [lonSpan, latSpan] = [spanBy(HAS_LON_STEP, 64, columns), template === 0 ? spanBy(HAS_LAT_STEP, 68, rows) : undefined];
  /** The lesser end first. After an even number of alternating lines, the last point is beside the first and not across from it. */
  const endsOf = (first: number, last: number, falls: boolean, span: number = 0): number[] => {
    const far = mode & ALTERNATING && first === last ? first + (falls ? -span : span) : last;
    return falls ? [far, first] : [first, far];
  };
  const [west, east] = endsOf(angle(51), angle(60), (mode & WESTWARD) !== 0, lonSpan);
  const [south, north] = endsOf(angle(47), angle(56), (mode & NORTHWARD) === 0, latSpan);
  return { lat: (template === 0 ? evenLatitudes : gaussianLine)(section, rows, north, south), lon: longitudes(section, columns, west, east, lonSpan), indexOf: scanning(mode, rows, columns) };
}
