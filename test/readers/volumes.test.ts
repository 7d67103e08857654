import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { readField } from '../../formats/read/field.js';
import { BOX, npy } from '../support/data-files.js';
import { range } from '../support/numbers.js';

const read = (content) => [...readField(Buffer.from(content), 'data', BOX)];
const COUNT = [...range(24)];
const FIELD = npy(COUNT, [2, 3, 4]);

describe('.npz', () => {
  test.each([
    ['its one array', { 'arr_0.npy': FIELD }],
    ['the array of the unknown', { 'v.npy': npy([], [0]), 'u.npy': FIELD }],
    [
      'the last time',
      { 't.npy': npy([0, 1], [2]), 'u.npy': npy([...COUNT.toReversed(), ...COUNT], [2, 2, 3, 4]) },
    ],
  ])('gives %s', (_, members) => {
    for (const level of [0, 6] as const) expect(read(zipSync(members, { level }))).toEqual(COUNT);
  });

  test.each([
    [/no \.npy in it/, zipSync({ 'sheet.xml': FIELD })],
    [/cut or damaged/, zipSync({ 'u.npy': FIELD }).subarray(0, 90)],
    [/a, b/, zipSync({ 'a.npy': FIELD, 'b.npy': FIELD })],
    [/shape is \(4, 3, 2\)/, zipSync({ 'u.npy': npy(COUNT, [4, 3, 2]) })],
  ])('a refusal says %s', (message, content) => expect(() => read(content)).toThrow(message));
});

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const DATA = Buffer.from(Float32Array.from(COUNT).buffer);
const PACKED = deflateSync(DATA);

function vti(format, content, { file = '', extent = '0 3 0 2 0 1', kind = 'PointData' } = {}) {
  const isAppended = format === 'appended';
  return Buffer.concat(
    [
      `<VTKFile type="ImageData" byte_order="LittleEndian" ${file}><ImageData WholeExtent="${extent}">`,
      `<Piece Extent="${extent}"><${kind}><DataArray type="Float32" Name="density" format="${format}" offset="0">`,
      `\n  ${isAppended ? '' : content}\n</DataArray></${kind}></Piece></ImageData>`,
      ...(isAppended ? ['<AppendedData encoding="raw">_', content, '</AppendedData>'] : []),
      '</VTKFile>',
    ].map((part) => Buffer.from(part)),
  );
}

const IMAGES = {
  text: vti('ascii', COUNT.join(' ')),
  base64: vti('binary', Buffer.concat([words(96), DATA]).toString('base64')),
  appended: vti('appended', Buffer.concat([words(96), DATA])),
  compressed: vti('binary', words(1, 96, 96, PACKED.length).toString('base64') + PACKED.toString('base64'), {
    file: 'compressor="vtkZLibDataCompressor"',
  }),
};

describe('.vti', () => {
  test.each(Object.keys(IMAGES))('is read as %s', (form) => expect(read(IMAGES[form])).toEqual(COUNT));

  test.each([
    [/cut or damaged/, vti('ascii', '1 2 3')],
    [/cell data/, vti('ascii', '1', { kind: 'CellData' })],
    [/shape is \(3, 3, 4\)/, vti('ascii', '1', { extent: '0 3 0 2 0 2' })],
    [/vtkLZ4/, vti('binary', '', { file: 'compressor="vtkLZ4DataCompressor"' })],
  ])('a refusal says %s', (message, content) => expect(() => read(content)).toThrow(message));
});

test.each(Object.entries({ ...IMAGES, npz: zipSync({ 'u.npy': FIELD }) }))(
  'a damaged file (%s) gives a field or a refusal',
  (_, sound) => {
    fc.assert(
      fc.property(fc.nat(sound.length - 1), fc.nat(255), fc.boolean(), (at, byte, isCut) => {
        const bytes = isCut ? sound.subarray(0, at) : Uint8Array.from(sound).with(at, byte);
        let outcome;
        try {
          outcome = read(bytes).length;
        } catch (error) {
          outcome = error.name;
        }
        expect([24, 'FileError']).toContain(outcome);
      }),
      { numRuns: 2000, seed: 1 },
    );
  },
);
