import type { Batches, Command, Dispatch, Uniforms } from './batches.js';

/** What the recorder must know of a loop. */
export interface Repetition {
  /** How many rounds to record, when `done` have not been enough. */
  allowance(done: number, isBlind: boolean): number;
  /** The command that follows the last recorded round, and reports `id` if the loop has not ended. */
  end(id: number, step: number): Command;
}

interface LoopEntry {
  readonly repetition: Repetition;
  readonly step: number;
  readonly round: Entry[];
}

type Entry = Command | LoopEntry;

/** A loop that has had `done` rounds, and where work goes on after it. */
interface TapePosition {
  readonly loop: LoopEntry;
  readonly done: number;
  /** The list that holds the loop, and the loop's place in it. */
  readonly entries: readonly Entry[];
  readonly index: number;
  readonly outer: TapePosition | undefined;
}

export function command(
  dispatches: readonly Dispatch[],
  words = 0,
  fill?: (block: Uniforms) => void,
): Command {
  const integers = new Uint32Array(words);
  fill?.({ floats: new Float32Array(integers.buffer), integers });
  return { dispatches, uniforms: integers };
}

/**
 * Turns operations into commands, and loops into as many rounds as they have lately needed.
 *
 * The host does not wait to see whether those were enough. If not, the device skips all later commands and keeps its
 * state. So the recorder holds on to the commands since the last confirmation, and can go on from any loop's end.
 */
export class Recorder {
  private tape: Entry[] = [];
  private readonly stops = new Map<number, TapePosition>();
  private lastStop = 0;
  /** The round of a loop that is being taken down. */
  private round?: Entry[];

  constructor(private readonly batches: Batches) {}

  /** A mark of how far recording has come, for `confirm`. */
  get mark(): number {
    return this.lastStop;
  }

  record(
    dispatches: readonly Dispatch[],
    words?: number,
    fill?: (block: Uniforms) => void,
    sweeps?: number,
  ): void {
    const isFinal = !this.round && (this.batches.isForCaller || this.tape.length === 0);
    if (isFinal) this.batches.addOnce(dispatches, words, fill, sweeps);
    else this.add({ ...command(dispatches, words, fill), sweeps });
  }

  recordLoop(repetition: Repetition, step: number, runRound: () => void): void {
    const [enclosing, round] = [this.round, [] as Entry[]];
    this.round = round;
    runRound();
    this.round = enclosing;
    this.add({ repetition, step, round });
  }

  /** Forgets the held commands, given that every loop recorded by `mark` has ended. */
  confirm(mark: number): void {
    if (mark !== this.lastStop) return;
    this.tape = [];
    this.stops.clear();
  }

  /** Records more rounds of the loop that stalled at `id`, and all that came after it. False if it may have no more. */
  resume(id: number, clearHalt: () => void): boolean {
    const stop = this.stops.get(id);
    if (!stop || stop.loop.repetition.allowance(stop.done, false) === 0) return false;
    clearHalt();
    this.stops.clear();
    for (let position: TapePosition | undefined = stop; position; position = position.outer) {
      this.emitRounds(position);
      this.emit(position.entries, position.index + 1, position.outer);
    }
    return true;
  }

  private add(entry: Entry): void {
    if (this.round) {
      this.round.push(entry);
    } else if (this.batches.isForCaller) {
      this.emit([entry], 0, undefined);
    } else {
      this.emit(this.tape, this.tape.push(entry) - 1, undefined);
    }
  }

  private emit(entries: readonly Entry[], first: number, outer: TapePosition | undefined): void {
    for (let index = first; index < entries.length; index++) {
      const entry = entries[index];
      if ('round' in entry) this.emitRounds({ loop: entry, done: 0, entries, index, outer });
      else this.batches.add(entry);
    }
  }

  private emitRounds(position: TapePosition): void {
    const { repetition, round, step } = position.loop;
    // We never learn when the caller submits, so there is no going on after a stall in the caller's encoder.
    const isBlind = this.batches.isForCaller;
    const total = position.done + repetition.allowance(position.done, isBlind);
    for (let done = position.done + 1; done <= total; done++) this.emit(round, 0, { ...position, done });
    if (!isBlind) this.stops.set(++this.lastStop, { ...position, done: total });
    this.batches.add(repetition.end(isBlind ? BLIND_STOP : this.lastStop, step));
  }
}

/** The id of every stop in a caller's encoder. */
export const BLIND_STOP = 0;
