// Cut a stream of bytes into JSON values without parsing them, so that one bad row costs only itself.
import { DebriefError } from "./errors.js";
import { inMebibytes, LIMITS } from "./limits.js";

export interface Piece {
  line: number;
  /** Counts top-level lists: pieces of one list share it. */
  list: number;
  /** Null when the piece was over the size limit. */
  bytes: Buffer | null;
}

export interface Splitter {
  push(chunk: Buffer): Piece[];
  end(): Piece[];
}

export const TOO_LARGE = `the row is over the limit of ${inMebibytes(LIMITS.rowBytes)}`;

/** The part of a piece that earlier chunks held. */
class Unfinished {
  private parts: Buffer[] = [];
  private size = 0;

  add(bytes: Buffer): void {
    this.size += bytes.length;
    if (this.size > LIMITS.rowBytes * 4) throw new DebriefError("caller", `${TOO_LARGE}, and the rest was not read`);
    if (this.size > LIMITS.rowBytes) this.parts = [];
    else this.parts.push(bytes);
  }

  finish(last: Buffer = Buffer.alloc(0)): Buffer | null {
    const { parts, size } = this;
    if (size > 0) {
      this.parts = [];
      this.size = 0;
    }
    if (size + last.length > LIMITS.rowBytes) return null;
    return size === 0 ? last : Buffer.concat([...parts, last]);
  }
}

/** One value a line. */
export class LineSplitter implements Splitter {
  private readonly unfinished = new Unfinished();
  private line = 1;

  constructor(private readonly newline: number) {}

  push(chunk: Buffer): Piece[] {
    const pieces: Piece[] = [];
    let start = 0;
    for (let end = chunk.indexOf(this.newline); end >= 0; end = chunk.indexOf(this.newline, start)) {
      pieces.push({ line: this.line++, list: 0, bytes: this.unfinished.finish(chunk.subarray(start, end)) });
      start = end + 1;
    }
    this.unfinished.add(chunk.subarray(start));
    return pieces;
  }

  end(): Piece[] {
    return [{ line: this.line, list: 0, bytes: this.unfinished.finish() }];
  }
}

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const COMMA = 0x2c;
const OPEN_LIST = 0x5b;
const CLOSE_LIST = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;

/** The items of top-level lists, and top-level objects, however they are spread over lines. */
export class ValueSplitter implements Splitter {
  private readonly unfinished = new Unfinished();
  private line = 1;
  private list = 0;
  private inList = false;
  /** The line on which the open piece began, or 0 between pieces. */
  private began = 0;
  private depth = 0;
  private inString = false;
  private escaped = false;

  constructor(private readonly newline: number) {}

  push(chunk: Buffer): Piece[] {
    const pieces: Piece[] = [];
    let start = 0;
    const finish = (end: number): void => {
      pieces.push({ line: this.began, list: this.list, bytes: this.unfinished.finish(chunk.subarray(start, end)) });
      this.began = 0;
    };
    for (let at = 0; at < chunk.length; at++) {
      if (this.inString) at = this.skipString(chunk, at);
      const byte = chunk[at];
      if (byte === undefined) break;
      if (this.inString) {
        // JSON has no line break inside a string: closing it there keeps a lost quote from swallowing the file.
        this.inString = false;
        if (byte === QUOTE) continue;
      }
      if (byte === this.newline) this.line++;
      if (this.depth === 0) {
        const separates = byte === COMMA || byte === this.newline || (byte === CLOSE_LIST && this.inList);
        if (separates && this.began) finish(at);
        if (byte === CLOSE_LIST) this.inList = false;
        if (separates || byte <= 0x20) continue;
        if (byte === OPEN_LIST && !this.inList && !this.began) {
          this.inList = true;
          this.list++;
          continue;
        }
        if (!this.began) [this.began, start] = [this.line, at];
      }
      if (byte === QUOTE) this.inString = true;
      else if (byte === OPEN_OBJECT || byte === OPEN_LIST) this.depth++;
      else if ((byte === CLOSE_OBJECT || byte === CLOSE_LIST) && this.depth > 0 && --this.depth === 0) finish(at + 1);
    }
    if (this.began) this.unfinished.add(chunk.subarray(start));
    return pieces;
  }

  end(): Piece[] {
    if (this.began) return [{ line: this.began, list: this.list, bytes: this.unfinished.finish() }];
    if (this.inList) throw new DebriefError("caller", "the list is never closed: the file is cut short");
    return [];
  }

  /** The place of the string's closing quote or of a line break; the chunk's length if it holds neither. */
  private skipString(chunk: Buffer, from: number): number {
    const { newline } = this;
    let at = this.escaped ? from + 1 : from;
    for (; at < chunk.length; at++) {
      const byte = chunk[at];
      if (byte === QUOTE || byte === newline) break;
      if (byte === BACKSLASH) at++;
    }
    this.escaped = at > chunk.length;
    return at;
  }
}
