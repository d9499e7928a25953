// Units as files spell them. Each function gives the factor to SI, or undefined.
const METRES_PER_SECOND: readonly (readonly [RegExp, number])[] = [
  [/^(m|met(er|re)s?)(\/|per)(s|secs?|seconds?)$|^(m|met(er|re)s?)(s|sec|second)-1$|^(mps|ms)$/, 1],
  [/^(kn|kts?|knots?)$/, 1852 / 3600],
  [/^(km|kilomet(er|re)s?)((\/|per)(h|hr|hour)|(h|hr|hour)-1)$|^(kmh|kph)$/, 1 / 3.6],
  [/^(mi|miles?)((\/|per)(h|hr|hour)|(h|hr|hour)-1)$|^mph$/, 0.44704],
  [/^(cm|centimet(er|re)s?)((\/|per)(s|sec|second)|(s|sec|second)-1)$/, 0.01],
];

export function speedOfUnit(units: string): number | undefined {
  const plain = units.toLowerCase().replace("⁻¹", "-1").replace("−", "-").replace(/[\s*^._·{}()]/g, "");
  return METRES_PER_SECOND.find(([spelling]) => spelling.test(plain))?.[1];
}

export function metresIn(units: string): number | undefined {
  return /^(km|kilomet(er|re)s?)$/i.test(units) ? 1000 : /^(ft|feet|foot)$/i.test(units) ? 0.3048 : /^(m|gpm|met(er|re)s?)\b/i.test(units) ? 1 : undefined;
}
