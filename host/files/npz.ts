import type { FieldValues } from '../../src/backend.js';
import { shapeOf, type Chunks, type Frames } from './frame.js';
import { npyArray } from './npy.js';
import { encodeZip, type Member } from './zip.js';

function vector(name: string, values: Float64Array): Member {
  return { name: `${name}.npy`, content: () => npyArray([values.length], [values]) };
}

/** The arrays x, y and t, and one for each unknown with time as its first axis. */
export function encodeNpz(frames: Frames): Chunks {
  const [first] = frames();
  const times: number[] = [];
  for (const { t } of frames()) times.push(t);
  function* fieldsOf(name: string): Iterable<FieldValues> {
    for (const { fields } of frames()) yield fields[name];
  }
  return encodeZip([
    vector('x', first.x),
    ...(first.y ? [vector('y', first.y)] : []),
    vector('t', Float64Array.from(times)),
    ...Object.keys(first.fields).map((name) => ({
      name: `${name}.npy`,
      content: () => npyArray([times.length, ...shapeOf(first)], fieldsOf(name)),
    })),
  ]);
}
