import { interpolateInferno, interpolateViridis } from 'd3-scale-chromatic';
import { expect, test } from 'vitest';
import { colourTable } from '../../host/colours.js';

test.each([
  ['viridis', interpolateViridis],
  ['inferno', interpolateInferno],
])('%s has the colours of d3', (name, scale) => {
  const colours = colourTable(name, 256).map((colour) => `#${Buffer.from(colour).toString('hex')}`);
  expect(colours).toEqual(colours.map((_, level) => scale(level / 255)));
});
