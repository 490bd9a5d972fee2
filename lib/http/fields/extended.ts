// Extended parameters, whose names have a star: `name*` (RFC 8187), and the numbered pieces
// `name*0`, `name*1` and so on (RFC 2231).
import { decodeText } from '../../core/encoding';
import { quoteKey } from '../../support/describe';
import { codeAt, lengthOf } from '../../support/text';
import type { Scanner } from './scanner';

/** Replaces each escape that `escapes` matches with its byte, as one character. */
export function unescapeBytes(text: string, escapes = /%[\da-f]{2}/gi): string {
  return text.replace(escapes, (escape) => String.fromCharCode(parseInt(escape.slice(1), 16)));
}

/** The value of a starred parameter, or of all the pieces of one. */
export interface Starred {
  /** The index of its first name in the flat array of parameters. */
  readonly at: number;
  /** The value, one character per byte; `undefined` if the pieces cannot be joined. */
  readonly bytes?: string;
  /** Its charset, which is `''` for UTF-8; `undefined` if no piece is escaped. */
  readonly label?: string;
  /** Why the value cannot be decoded, worded for an error message. */
  readonly fault?: string;
  /** The decoded value, if there is no `fault`. */
  readonly text?: string;
}

/** A name, the number of its piece, and a star if the value is escaped. */
const STARRED = /^([^*]+)\*(?:(\d+)(\*?))?$/;
const NINE = 0x39;
const BADLY_ESCAPED = /%(?![\da-f]{2})|[\u0100-\uffff]/i;

type Piece = readonly [value: string, isEscaped: boolean];

/** A character may be split between two pieces, so they are decoded together. */
function decodePieces(at: number, pieces: readonly Piece[]): Starred {
  let bytes = '';
  let label: string | undefined;
  let fault: string | undefined;
  for (const [number, [value, isEscaped]] of pieces.entries()) {
    let rest = value;
    if (isEscaped && number === 0) {
      const [start, charset] = /^([^']*)'[^']*'/.exec(value) ?? [];
      if (start === undefined) return { at, fault: 'lacks its charset' };
      [label, rest] = [charset, value.slice(start.length)];
    }
    if (isEscaped) label ??= '';
    if (isEscaped && BADLY_ESCAPED.test(rest)) fault = 'is not properly escaped';
    bytes += isEscaped ? unescapeBytes(rest) : rest;
  }
  if (label === undefined) return { at, bytes, text: bytes };
  if (/[\u0100-\uffff]/.test(bytes)) fault = 'is not properly escaped';
  if (fault !== undefined) return { at, bytes, label, fault };
  try {
    return {
      at,
      bytes,
      label,
      text: decodeText('', Buffer.from(bytes, 'latin1'), label || 'utf-8'),
    };
  } catch (error) {
    fault = error instanceof RangeError ? 'has an unknown charset' : 'is not valid in its charset';
    return { at, bytes, label, fault };
  }
}

/** Joins the pieces at these indexes in numeric order. A huge piece number costs no extra work. */
function decodeContinuation(pairs: readonly string[], indexes: readonly number[]): Starred {
  const [first] = indexes;
  const pieces = new Map<number, Piece>();
  for (const at of indexes) {
    const [, , number, star] = STARRED.exec(pairs[at]) as string[];
    const piece: Piece = [pairs[at + 1], star !== ''];
    if (String(pieces.get(Number(number)) ?? piece) !== String(piece)) {
      return { at: first, fault: 'has two different pieces of one number' };
    }
    pieces.set(Number(number), piece);
  }
  const ordered = Array.from({ length: pieces.size }, (_, number) => pieces.get(number));
  if (ordered.includes(undefined)) return { at: first, fault: 'lacks one of its pieces' };
  return decodePieces(first, ordered as Piece[]);
}

/** A starred name ends in a star or a digit, so its last character rules most names out. */
function mayBeStarred(name: string): boolean {
  return codeAt(name, lengthOf(name) - 1) <= NINE && name.includes('*');
}

/**
 * The forms in which one name was sent: the indexes of `name*` and `name*N`, and a plain `name`.
 */
interface NameForms {
  readonly whole: number[];
  readonly pieces: number[];
  isPlain: boolean;
}

/**
 * The starred values that replace plain ones, by lower-case name. `name*` is preferred to numbered
 * pieces, and those to a plain `name`. A damaged form is returned only if there is no other.
 */
export function starredOf(pairs: readonly string[]): Map<string, Starred[]> | undefined {
  let first = 0;
  while (first < pairs.length && !mayBeStarred(pairs[first])) first += 2;
  if (first === pairs.length) return undefined;
  const names = new Map<string, NameForms>();
  for (let at = 0; at < pairs.length; at += 2) {
    const [starred, name = pairs[at], number] = STARRED.exec(pairs[at]) ?? [];
    const forms = names.get(name.toLowerCase()) ?? { whole: [], pieces: [], isPlain: false };
    names.set(name.toLowerCase(), forms);
    if (starred === undefined) forms.isPlain = true;
    else forms[number === undefined ? 'whole' : 'pieces'].push(at);
  }
  const found = new Map<string, Starred[]>();
  for (const [name, { whole, pieces, isPlain }] of names) {
    const choices = [whole.map((at) => decodePieces(at, [[pairs[at + 1], true]]))];
    if (pieces.length > 0) choices.push([decodeContinuation(pairs, pieces)]);
    const given = choices.filter((values) => values.length > 0);
    const intact = given.find((values) => values.every(({ fault }) => fault === undefined));
    found.set(name, intact ?? (isPlain ? [] : given[0]));
  }
  return found;
}

/** Decodes each starred parameter of a flat array, and returns it under its plain name. */
export function decodeExtended(scanner: Scanner, pairs: string[]): string[] {
  const starred = starredOf(pairs);
  if (starred === undefined) return pairs;
  const byIndex = new Map([...starred.values()].flat().map((value) => [value.at, value]));
  const result: string[] = [];
  for (let at = 0; at < pairs.length; at += 2) {
    const [isStarred, name = pairs[at]] = STARRED.exec(pairs[at]) ?? [];
    const { fault, text } = byIndex.get(at) ?? {};
    if (fault !== undefined) throw scanner.error(`the parameter ${quoteKey(pairs[at])} ${fault}`);
    if (text !== undefined) result.push(name, text);
    else if (!isStarred && starred.get(name.toLowerCase())?.length === 0)
      result.push(name, pairs[at + 1]);
  }
  return result;
}
