// The two tables of d3-scale-chromatic that are needed. The library itself would add a fifteenth to every app's bundle.
import tables from './colour-maps.json' with { type: 'json' };

const SCALES = { viridis: tables.viridis, inferno: tables.inferno };
/** Each table has so many colours, of six hexadecimal digits. */
const COLOURS = 256;

/** Both rise evenly in lightness. */
export type ColourMap = keyof typeof SCALES;

/** Red, green and blue from 0 to 255, for each of `levels` equal steps from the lowest value to the highest. */
export function colourTable(name: ColourMap, levels: number): number[][] {
  if (!Object.hasOwn(SCALES, name))
    throw new RangeError(`the colour maps are ${Object.keys(SCALES).join(' and ')}, but not ${name}`);
  return Array.from({ length: levels }, (_, level) => {
    const start = 6 * Math.min(COLOURS - 1, Math.floor((COLOURS * level) / (levels - 1)));
    return [start, start + 2, start + 4].map((at) => parseInt(SCALES[name].slice(at, at + 2), 16));
  });
}
