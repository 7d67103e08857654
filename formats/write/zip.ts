// fflate writes no Zip64, and a series of snapshots easily passes 4 GiB.
import CRC32 from 'crc-32';
import type { Chunks } from './frame.js';

export interface Member {
  readonly name: string;
  /** Called twice, since the size and the checksum stand before the content. */
  readonly content: () => Chunks;
}

const SIGNATURE = {
  member: 0x04034b50,
  entry: 0x02014b50,
  end64: 0x06064b50,
  locator: 0x07064b50,
  end: 0x06054b50,
};
const VERSION = 45;
const UTF8_NAMES = 1 << 11;
const STORED = 0;
/** 1 January 1980, the earliest there is, so that equal runs give equal files. */
const TIMESTAMP = 0x00210000;
/** Stands for a number that the Zip64 records hold. */
const SEE_ZIP64 = 0xffffffff;

const u16 = (value: number): Buffer => Buffer.from([value & 0xff, value >>> 8]);
const u32 = (value: number): Buffer => Buffer.concat([u16(value & 0xffff), u16(value >>> 16)]);
const u64 = (value: number): Buffer =>
  Buffer.concat([u32(value % 2 ** 32), u32(Math.floor(value / 2 ** 32))]);

function zip64Extra(...numbers: number[]): Buffer {
  return Buffer.concat([u16(1), u16(8 * numbers.length), ...numbers.map(u64)]);
}

function measure(content: Chunks): { size: number; checksum: number } {
  let [size, checksum] = [0, 0];
  for (const chunk of content) {
    size += chunk.length;
    checksum = CRC32.buf(chunk, checksum);
  }
  return { size, checksum };
}

/** The fields that a member's own header shares with its entry in the directory. */
function description(checksum: number, name: Buffer, extra: Buffer): Buffer {
  return Buffer.concat([
    ...[VERSION, UTF8_NAMES, STORED].map(u16),
    ...[TIMESTAMP, checksum, SEE_ZIP64, SEE_ZIP64].map(u32),
    ...[name.length, extra.length].map(u16),
  ]);
}

function ending(count: number, directorySize: number, directoryStart: number): Buffer {
  const disk = 0;
  const record = Buffer.concat([
    ...[VERSION, VERSION].map(u16),
    ...[disk, disk].map(u32),
    ...[count, count, directorySize, directoryStart].map(u64),
  ]);
  return Buffer.concat([
    ...[u32(SIGNATURE.end64), u64(record.length), record],
    ...[u32(SIGNATURE.locator), u32(disk), u64(directoryStart + directorySize), u32(1)],
    ...[
      u32(SIGNATURE.end),
      ...[disk, disk, count, count].map(u16),
      u32(directorySize),
      u32(SEE_ZIP64),
      u16(0),
    ],
  ]);
}

/** An archive without compression. It is Zip64 at any size, so small files test what large ones rely on. */
export function* encodeZip(members: readonly Member[]): Chunks {
  const entries: Buffer[] = [];
  let offset = 0;
  for (const member of members) {
    const name = Buffer.from(member.name);
    const { size, checksum } = measure(member.content());
    const [sizes, place] = [zip64Extra(size, size), zip64Extra(size, size, offset)];
    const header = Buffer.concat([u32(SIGNATURE.member), description(checksum, name, sizes), name, sizes]);
    yield header;
    yield* member.content();
    offset += header.length + size;

    const noCommentDiskOrAttributes = Buffer.alloc(10);
    entries.push(
      ...[u32(SIGNATURE.entry), u16(VERSION), description(checksum, name, place)],
      ...[noCommentDiskOrAttributes, u32(SEE_ZIP64), name, place],
    );
  }
  const directory = Buffer.concat(entries);
  yield directory;
  yield ending(members.length, directory.length, offset);
}
