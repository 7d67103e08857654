import { describe, expect, test } from 'vitest';
import { readField } from '../../formats/read/field.js';
import { LINE, npy, PLANE, png } from '../support/data-files.js';
import { range } from '../support/numbers.js';

const read = (content, target = PLANE, path = 'data') => [...readField(Buffer.from(content), path, target)];
const refusal = (message) =>
  expect.objectContaining({ name: 'FileError', message: expect.stringMatching(message) });
const COUNT = [...range(12)];

describe('.npy', () => {
  test.each('f4 f8 i1 i2 i4 i8 u1 u2 u4 u8'.split(' '))(
    '%s is read in each byte order and layout',
    (kind) => {
      const values = COUNT.map((k) => ({ f: k / 4 - 1, i: k - 6, u: k + 200 })[kind[0]]);
      const byColumns = COUNT.map((k) => values[4 * (k % 3) + Math.floor(k / 3)]);
      for (const type of [`<${kind}`, `>${kind}`])
        for (const version of [1, 2, 3]) {
          expect(read(npy(values, [3, 4], { type, version }))).toEqual(values);
          expect(read(npy(byColumns, [3, 4], { type, version, isFortran: true }))).toEqual(values);
        }
    },
  );

  test('a line may be a vector, a row or a column, and bool is 0 or 1', () => {
    for (const shape of [[5], [1, 5], [5, 1]])
      expect(read(npy([0, 1, 1, 0, 1], shape, { type: '|b1' }), LINE)).toEqual([0, 1, 1, 0, 1]);
  });

  test('an unknown takes its layer of a stack', () => {
    const second = { ...LINE, layer: { index: 1, count: 2 } };
    expect(read(npy(COUNT.slice(0, 10), [2, 5]), second)).toEqual([5, 6, 7, 8, 9]);
    expect(read(npy(COUNT.slice(0, 10), [2, 5], { isFortran: true }), second)).toEqual([1, 3, 5, 7, 9]);
  });

  test.each([
    [/shape is \(4, 3\).*shape \(3, 4\); it is transposed/, npy(COUNT, [4, 3])],
    [/shape is \(2, 3\).*\(3, 4\); it counts intervals/, npy(COUNT.slice(6), [2, 3])],
    [/shape is \(5, 9\).*set grid: \[8, 4\]/, npy([], [5, 9])],
    [/shape is \(12,\)/, npy(COUNT, [12])],
    [/takes 96 bytes, but it has 88; it is cut/, npy(COUNT.slice(1), [3, 4])],
    [/type is <c8/, Buffer.from(npy(COUNT, [3, 4]).toString('latin1').replace('<f8', '<c8'), 'latin1')],
    [/version 4/, npy(COUNT, [3, 4], { version: 4 })],
    [/value at x = 1, y = 0.5 is NaN/, npy(COUNT.with(5, NaN), [3, 4])],
  ])('a refusal says %s', (message, content) => {
    expect(() => read(content)).toThrow(refusal(message));
  });
});

describe('PNG', () => {
  const levels = (white) => COUNT.map((k) => (k * k * 541 + (k >> 2)) % (white + 1));
  const rows = (white, pixel = (level) => [level]) =>
    [8, 4, 0].map((start) =>
      levels(white)
        .slice(start, start + 4)
        .flatMap(pixel),
    );
  const shares = (white) => levels(white).map((level) => level / white);

  test.each([1, 2, 4, 8, 16])('grey of %i bits goes from 0 to 1, with y upwards', (depth) => {
    expect(read(png(rows(2 ** depth - 1), { depth }))).toEqual(shares(2 ** depth - 1));
  });

  test('grey may be saved as RGB, with opaque alpha, with a palette or interlaced', () => {
    expect(
      read(
        png(
          rows(255, (v) => [v, v, v]),
          { colourType: 2 },
        ),
      ),
    ).toEqual(shares(255));
    expect(
      read(
        png(
          rows(255, (v) => [v, 255]),
          { colourType: 4 },
        ),
      ),
    ).toEqual(shares(255));
    expect(
      read(
        png(
          rows(65535, (v) => [v, v, v, 65535]),
          { colourType: 6, depth: 16 },
        ),
      ),
    ).toEqual(shares(65535));
    const PLTE = [255, 170, 85, 0].flatMap((v) => [v, v, v]);
    expect(
      read(
        png(
          rows(3, (v) => [3 - v]),
          { colourType: 3, depth: 2, extra: { PLTE } },
        ),
      ),
    ).toEqual(shares(3));
    const [top, middle, bottom] = rows(255);
    const passes = [
      [top[0]],
      [top[2]],
      [bottom[0], bottom[2]],
      [top[1], top[3]],
      [bottom[1], bottom[3]],
      middle,
    ];
    expect(read(png(passes, { interlace: 1 }))).toEqual(shares(255));
  });

  test.each([
    [
      /row 3, column 1 has a colour/,
      png(
        rows(255, (v) => [v, v, v ^ 1]),
        { colourType: 2 },
      ),
    ],
    [
      /transparent/,
      png(
        rows(255, (v) => [v, 9]),
        { colourType: 4 },
      ),
    ],
    [/transparent/, png(rows(255), { extra: { tRNS: [0, 0] } })],
    [/shape is \(60000, 50000\).*\(3, 4\)/, png([], { width: 50000, height: 60000 })],
    [/cut or damaged/, png(rows(255).with(2, [1, 2]))],
    [/cut or damaged/, png(rows(255)).subarray(0, -20)],
    [/without interlacing/, png(rows(1), { depth: 1, interlace: 1 })],
  ])('a refusal says %s', (message, content) => {
    expect(() => read(content)).toThrow(refusal(message));
  });
});

describe('CSV', () => {
  const CLEAN = '0.5,-1,2e-3,4\n1.25,0,1500.5,7\n8,9,-0.125,11\n';
  const VALUES = [0.5, -1, 0.002, 4, 1.25, 0, 1500.5, 7, 8, 9, -0.125, 11];
  const european = (delimiter) => CLEAN.replaceAll(',', delimiter).replaceAll('.', ',');
  const indexed = CLEAN.replace(
    /^(?=.)/gm,
    (
      (row) => () =>
        `${row++},`
    )(0),
  );

  test.each([
    ['nothing odd', CLEAN],
    ['a byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['big-endian UTF-16 with no mark', Buffer.from(CLEAN, 'utf16le').swap16()],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['spaces, under a comment', `# 1 2 3\n${CLEAN.replaceAll(',', '   ')}`],
    ['no-break spaces', CLEAN.replaceAll(',', '\u00a0,\u00a0')],
    ['semicolons and decimal commas', `sep=;\n${european(';')}`],
    ['tabs and decimal commas', european('\t')],
    ['spaces and decimal commas', european(' ')],
    [
      'decimal commas in quotes',
      european(';')
        .replace(/[^;\n]+/g, '"$&"')
        .replaceAll(';', ','),
    ],
    ['grouped thousands', european(';').replace('1500', '1.500')],
    ['a title in a code page, and a header', Buffer.from(`Höhe; run 3, 2024\n\na,b,c,d\n${CLEAN}`, 'latin1')],
    ['empty rows and margins', `,,,\n${CLEAN.replace(/.+/g, ',$&,\n\n,,,,,')}`],
    ['typeset signs', CLEAN.replace('2e-3', '2×10⁻³').replaceAll('-', '−')],
    ["pandas' header", `0,1,2,3\n${CLEAN}`],
    ["pandas' header and index", `,0,1,2,3\n${indexed}`],
    [
      'a row for each node',
      `y,x,u\n${COUNT.toReversed()
        .map((k) => `${(k >> 2) / 2},${k % 4},${VALUES[k]}`)
        .join('\n')}`,
    ],
  ])('a matrix with %s', (_, content) => {
    expect(read(content)).toEqual(VALUES);
  });

  test.each([
    '1.5,2,3,4,-5',
    'u\n1.5\n2\n3\n4\n-5',
    '1,5\n2\n3\n4\n-5',
    '0,1.5\n0.25,2\n0.5,3\n0.75,4\n1,-5',
    'X (m);v;U\n1;0;-5\n0,75;0;4\n0,5;0;3\n0,25;0;2\n0;0;1,5',
    ',u\n0,1.5\n1,2\n2,3\n3,4\n4,-5',
  ])('a line as %j', (content) => {
    expect(read(content, LINE)).toEqual([1.5, 2, 3, 4, -5]);
  });

  test.each([
    [/line 2, column 3: "n\/a" is not a finite/, CLEAN.replace('1500.5', 'n/a'), PLANE],
    [/line 1, column 1: "#DIV\/0!"/, CLEAN.replace('0.5', '#DIV/0!'), PLANE],
    [/line 2, column 2: the cell is empty/, CLEAN.replace(',0,', ',,'), PLANE],
    [/line 2 has 6 values, but line 1 has 5.*decimal commas/, CLEAN.replaceAll('.', ','), PLANE],
    [/line 2, column 1.*another decimal mark/, european(';').replace('1,25', '1.25'), PLANE],
    [/shape is \(4, 4\)/, `5,6,7,8\n${CLEAN}`, PLANE],
    [/line 1: 1,250 may be 1.250 or 1250/, '1,250\t2\t3\t4\t5', LINE],
    [/line 1: 1.250 may be 1.250 or 1250/, '1.250;980;3;4;5', LINE],
    [/0,5 may be one number with a decimal comma, or two/, '0,5\n1,5\n2,5\n3,5\n4,5', LINE],
    [/2,5 may be one number/, '2,5\n1,5\n0,5\n−1,5\n−2,5', LINE],
    [/line 5: x = 1.5 is no node/, 'x,u\n0,1\n0.5,1\n1,1\n1.5,1\n2,1', LINE],
    [/line 3: an earlier row has the same node/, 'x,u\n0,1\n0,1\n0.5,1\n0.75,1\n1,1', LINE],
    [/exactly one must be headed u/, 'x,a,b\n0,1,2', LINE],
    [/line 2 has 1 values under the header x, u/, 'x,u\n0,\n0.25,\n0.5,\n0.75,\n1,', LINE],
    [/line 2, column 2: "none"/, 'x,u\n0,none\n0.25,1\n0.5,1\n0.75,1\n1,1', LINE],
    [/line 2, column 1: "n\/a"/, 'x,u\nn/a,1\n0.25,1\n0.5,1\n0.75,1\n1,1', LINE],
    [/no row of numbers/, 'a,b', LINE],
    [/more than 5000000 lines/, '\n'.repeat(6e6), LINE],
  ])('a refusal says %s', (message, content, target) => {
    expect(() => read(content, target)).toThrow(refusal(message));
  });
});
