// Measures the speed targets, one after the other, and writes them into docs/performance.md. With names of targets as
// arguments it measures only those, and writes nothing.
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { format, resolveConfig } from 'prettier';
import { NODE } from '../host/node/platform.js';
import { plotSpeeds } from './plot.js';
import { timeProcess } from './processes.js';
import { TARGETS } from './targets.js';

const PAGE = 'docs/performance.md';
const chosen = process.argv.slice(2);
if (!chosen.every((name) => name in TARGETS))
  throw new Error(`the targets are ${Object.keys(TARGETS).join(', ')}`);

const table = (header, rows) =>
  [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

const gpu = await NODE.loadGpu();
const device = await (await gpu.requestAdapter()).requestDevice();
const rows = [];
for (const name of chosen.length > 0 ? chosen : Object.keys(TARGETS)) {
  for await (const [what, target, measured, holds] of TARGETS[name](device)) {
    rows.push([what, target, measured, holds ? 'Yes' : '**No**']);
    console.log(rows.at(-1).join(' | '));
  }
}
device.destroy();

if (chosen.length === 0) {
  const { adapter, isSoftware, copyBytesPerSecond, runs } = timeProcess(process.execPath, [
    'dist/cli.js',
    'bench',
    '--json',
  ]);
  const largest = runs.filter(({ problem }, index) => runs[index + 1]?.problem !== problem);
  const speed = ({ cellStepsPerSecond }) => (cellStepsPerSecond / 1e6).toPrecision(3);
  const figures = [
    `Adapter: ${adapter}${isSoftware ? ', which is software' : ''}. A copy kernel moves ${(copyBytesPerSecond / 1e9).toPrecision(2)} GB/s on it. ` +
      `Processor: ${cpus()[0].model}, ${cpus().length} cores, with Node ${process.versions.node}.`,
    table(['What', 'Target', 'Measured', 'Met'], rows),
    '![Cell-steps per second against the grid](performance.svg)',
    table(
      ['Problem', 'Grid', 'Steps', 'GPU, million cell-steps/s', 'CPU', 'Share of the copy bandwidth'],
      largest.map((run) => [
        run.problem,
        run.grid.join(' × '),
        run.steps,
        speed(run.gpu),
        speed(run.cpu),
        run.bandwidthShare ? `${Math.round(100 * run.bandwidthShare)}%` : '',
      ]),
    ),
  ];
  const page = readFileSync(PAGE, 'utf8').replace(/(<!-- figures -->).*(<!-- end -->)/s, (_, start, end) =>
    [start, ...figures, end].join('\n\n'),
  );
  writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
  writeFileSync('docs/performance.svg', plotSpeeds(runs.filter(({ grid }) => grid.length === 2)));
}
