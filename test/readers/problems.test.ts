// Problems as people write and save them.
import { expect, test } from 'vitest';
import { readProblem } from '../../formats/read/problem.js';
import { solve } from '../../host/index.js';
import { buildModel } from '../../src/problem/build.js';
import { lineProblem } from '../support/problems.js';

const CLEAN = `equation: caputo(u, alpha) = 0.5*dxx(u) - u^2/gamma(alpha)
parameters: { alpha: 0.75, f: "max(x, 0.25)" }
domain: { x: [-1, 1.5] }
grid: 8
initial: sin(pi*x)*f*(x <= 1) + 2*10^-3
boundary:
  left: 0
  right: { derivative: -0.5 }
time:
  end: 0.5
  steps: 4
  mesh: uniform
method: { time: l2-1sigma }
`;

const read = (content) => readProblem(Buffer.from(content));
const fieldOf = async (problem) => (await solve(problem, { backend: 'cpu' })).u;
const replaced = (...pairs) => pairs.reduce((text, [from, to]) => text.replaceAll(from, to), CLEAN);

test.each([
  ['a byte-order mark and CRLF', `\ufeff${replaced(['\n', '\r\n'])}`],
  ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
  ['a comment in a code page', Buffer.from(`# Größe\n${CLEAN}`, 'latin1')],
  ['tabs', replaced(['\n  ', '\n\t'], [': ', ':\t'])],
  ['no-break spaces', replaced([' ', '\u00a0'])],
  ['a title and empty rows', `Second trial, 3 May\n${replaced(['\n', '\n\n'])}`],
  ['a fence and a comment of JSON', `\`\`\`yaml\n// Mine: 2\n${CLEAN}\`\`\``],
  ['decimal commas', replaced(['0.75', '0,75'], ['-0.5', '-0,5'], ['end: 0.5', 'end: 0,5'])],
  ['numbers in quotes', replaced(['8', '"8"'], ['4', '“4”'], ['1.5', "'1.5'"])],
  ['an unquoted comma in a call', replaced(['"', ''])],
  ['other letter case', CLEAN.replace(/\b(?!alpha|f:)\w+:|uniform|l2-1sigma/g, (word) => word.toUpperCase())],
  [
    'typeset signs',
    replaced(['10^-3', '10⁻³'], ['^2', '²'], ['-', '−'], ['2*', '2×'], ['*', '·'], ['<=', '≤']),
  ],
  ['Greek letters', replaced(['alpha)', 'α)'], ['pi', 'π'], ['gamma', 'Γ'], ['sigma', 'σ'], ['(u)', '(𝑢)'])],
  ['a Greek parameter', replaced(['alpha:', 'α:'])],
  ['a schema and an empty section', `$schema: problem.schema.json\njumps:\n${CLEAN}`],
])('a file with %s gives the same field', async (_, content) => {
  expect(await fieldOf(read(content))).toEqual(await fieldOf(read(CLEAN)));
});

test('the library takes any letter case too, but keeps names apart', async () => {
  const { boundary, time, ...rest } = lineProblem({ boundary: 'periodic', method: { time: 'grunwald' } });
  expect(await fieldOf({ ...rest, Boundary: 'Periodic', TIME: time, method: { Time: 'Grünwald' } })).toEqual(
    await fieldOf({ ...rest, boundary, time }),
  );
  const named = { equation: 'dt(Top) = dxx(Top)', parameters: { Periodic: 2, α: 1, alpha: 3 } };
  const u = await fieldOf(
    lineProblem({ ...named, boundary: { Top: { left: 'Periodic', right: 'α - alpha' } } }),
  );
  expect([u[0], u[8]]).toEqual([2, -2]);
});

const aliases = [...'bcdefghi'].map((name, k) => `${name}: &${name} [${Array(9).fill(`*${'abcdefgh'[k]}`)}]`);

test.each([
  [/line 3: 1,5 in a list may be one number or two/, replaced(['1.5', '1,5'])],
  [/time.steps.*1,000 may be 1.000 or 1000/, replaced(['steps: 4', 'steps: 1,000'])],
  [/jumps\[0\].at.*1,2 may be one number or a list/, `${CLEAN}jumps:\n  - at: 1,2\n    add: 1`],
  [/write decimals with a point/, replaced(['0.5*', '0,5*'])],
  [/the whole value of a parameter/, replaced(['left: 0', 'left: 2*side.csv'])],
  [
    /history.windw: unknown key; did you mean "window"/,
    replaced(['{ time:', '{ history: { windw: 1 }, time:']),
  ],
  [/save it as UTF-8/, Buffer.from(replaced(['*', '×']), 'latin1')],
  [/grid: given twice, as grid and Grid/, `${CLEAN}Grid: 4`],
  [/line 14: grid is given twice/, `${CLEAN}grid: 4`],
  [/not valid YAML/, `exact 0\n${CLEAN}`],
  [/time.stpes: unknown key; did you mean "steps"\?/, replaced(['steps', 'stpes'])],
  [/boundary.rigth.*did you mean "right"\?/, replaced(['right', 'rigth'])],
  [/did you mean "derivative"\?/, replaced(['derivative', 'derivate'])],
  [/did you mean "uniform"\?/, replaced(['uniform', 'unifrom'])],
  [/did you mean "l2-1sigma"\?/, replaced(['l2-1sigma', 'l21sigma'])],
  [/did you mean "sin"\?/, replaced(['sin', 'Sin'])],
  [/did you mean "laplacian"\?/, replaced(['dxx', 'laplace'])],
  [/it needs dt\(u\) or caputo/, replaced(['caputo', 'Caputo'])],
  [/did you mean "alpha"\?/, replaced(['u, alpha', 'u, alhpa'])],
  [/nested more than 32 levels/, '['.repeat(1e6)],
  [/nested more than 32 levels/, '- '.repeat(1e5)],
  [/more than 100 aliases/, ['a: &a [1]', ...aliases].join('\n')],
  [/contains itself/, 'boundary: &a { left: *a }'],
])('a refusal says %s', (message, content) => {
  expect(() => buildModel(read(content))).toThrow(message);
});
