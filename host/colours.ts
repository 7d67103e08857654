import { interpolateInferno, interpolateViridis } from 'd3-scale-chromatic';

const SCALES = { viridis: interpolateViridis, inferno: interpolateInferno };

/** Both rise evenly in lightness. */
export type ColourMap = keyof typeof SCALES;

/** Red, green and blue from 0 to 255, for each of `levels` equal steps from the lowest value to the highest. */
export function colourTable(name: ColourMap, levels: number): number[][] {
  if (!Object.hasOwn(SCALES, name))
    throw new RangeError(`the colour maps are ${Object.keys(SCALES).join(' and ')}, but not ${name}`);
  return Array.from({ length: levels }, (_, level) => {
    const hex = SCALES[name](level / (levels - 1));
    return [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  });
}
