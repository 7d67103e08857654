import type { Result } from '../types.js';

const MAGIC = [0x93, ...new TextEncoder().encode('NUMPY'), 1, 0];
/** The data begins at a multiple of this. */
const ALIGNMENT = 64;

/** NumPy's format 1.0, with shape (ny + 1, nx + 1), or (nx + 1,) in 1D. A system has its unknowns as a first axis. */
export function encodeNpy({ u, fields, x, y }: Result): Uint8Array {
  const all = Object.values(fields);
  const sizes = [...(all.length > 1 ? [all.length] : []), ...(y ? [y.length] : []), x.length];
  const byteOrder = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? '<' : '>';
  const shape = `(${sizes.join(', ')}${sizes.length === 1 ? ',' : ''})`;
  const description = `{'descr': '${byteOrder}f${u.BYTES_PER_ELEMENT}', 'fortran_order': False, 'shape': ${shape}, }`;
  const headerStart = MAGIC.length + 2;
  const dataStart = ALIGNMENT * Math.ceil((headerStart + description.length + 1) / ALIGNMENT);
  const header = `${description.padEnd(dataStart - headerStart - 1)}\n`;

  const bytes = new Uint8Array(dataStart + all.length * u.byteLength);
  bytes.set(MAGIC);
  new DataView(bytes.buffer).setUint16(MAGIC.length, header.length, true);
  bytes.set(new TextEncoder().encode(header), headerStart);
  all.forEach(({ buffer, byteOffset, byteLength }, index) =>
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), dataStart + index * byteLength),
  );
  return bytes;
}
