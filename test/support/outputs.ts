// Readers of what the command writes.
import { readdirSync, readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';

function parseNpy(bytes) {
  const start = 10 + bytes.readUInt16LE(8);
  const header = bytes.toString('latin1', 10, start);
  const Values = header.includes('<f4') ? Float32Array : Float64Array;
  return {
    magic: bytes.toString('latin1', 0, 8),
    start,
    header,
    shape: /\((.*)\)/.exec(header)[1].match(/\d+/g).map(Number),
    values: new Values(Uint8Array.from(bytes.subarray(start)).buffer),
  };
}

export function readNpy(path) {
  return parseNpy(readFileSync(path));
}

export function readNpz(path) {
  const members = Object.entries(unzipSync(readFileSync(path)));
  return Object.fromEntries(
    members.map(([name, bytes]) => [name.replace('.npy', ''), parseNpy(Buffer.from(bytes))]),
  );
}

/** The cells of each line. */
export function readCsv(path) {
  return readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
}

export function listing(folder) {
  return readdirSync(folder).sort();
}
