/** A user's file cannot be read, or does not hold what it should. */
export class FileError extends Error {
  override readonly name = 'FileError';
}

/** Runs a reader, and puts the file's name in front of its refusals. */
export function within<Value>(source: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof FileError ? new FileError(`${source}: ${error.message}`) : error;
  }
}
