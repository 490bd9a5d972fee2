// Starred parameters: `name*` of RFC 8187, and `name*0`, `name*1` and so on of RFC 2231.
import { decodeText } from '../encoding';
import { quoteKey } from '../support/describe';
import { codeAt, lengthOf } from '../support/text';
import type { Scanner } from './scanner';

/** `text` with each escape that `escapes` matches made a byte, one character each. */
export function unescapeBytes(text: string, escapes = /%[\da-f]{2}/gi): string {
  return text.replace(escapes, (escape) => String.fromCharCode(parseInt(escape.slice(1), 16)));
}

/** The value of a starred parameter, or of all the pieces of one. */
export interface Starred {
  /** Where it starts among the flat pairs. */
  readonly at: number;
  /** One character per byte; `undefined` if it cannot be put together. */
  readonly bytes?: string;
  /** Its charset, which is `''` for UTF-8; `undefined` if no piece is escaped. */
  readonly label?: string;
  /** What is wrong with it, if anything is. */
  readonly fault?: string;
  /** The decoded value, if nothing is. */
  readonly text?: string;
}

/** A name, the number of its piece, and a star if the value is escaped. */
const STARRED = /^([^*]+)\*(?:(\d+)(\*?))?$/;
const NINE = 0x39;
const BADLY_ESCAPED = /%(?![\da-f]{2})|[\u0100-\uffff]/i;

type Piece = readonly [value: string, isEscaped: boolean];

/** A character may be split between two pieces, so they are decoded together. */
function joined(at: number, pieces: readonly Piece[]): Starred {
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

/** The pieces at these places, in the order of their numbers, which bound no work. */
function continued(pairs: readonly string[], places: readonly number[]): Starred {
  const [first] = places;
  const pieces = new Map<number, Piece>();
  for (const at of places) {
    const [, , number, star] = STARRED.exec(pairs[at]) as string[];
    const piece: Piece = [pairs[at + 1], star !== ''];
    if (String(pieces.get(Number(number)) ?? piece) !== String(piece)) {
      return { at: first, fault: 'has two different pieces of one number' };
    }
    pieces.set(Number(number), piece);
  }
  const ordered = Array.from({ length: pieces.size }, (_, number) => pieces.get(number));
  if (ordered.includes(undefined)) return { at: first, fault: 'lacks one of its pieces' };
  return joined(first, ordered as Piece[]);
}

/** A starred name ends in a star or a digit, and so in no letter, which is sooner seen. */
function mayBeStarred(name: string): boolean {
  return codeAt(name, lengthOf(name) - 1) <= NINE && name.includes('*');
}

/** Where each way of writing one name stands among flat pairs. */
interface Spellings {
  readonly whole: number[];
  readonly pieces: number[];
  isPlain: boolean;
}

/**
 * The starred values that stand in for plain ones, by lower-case name. `name*` comes before pieces, and
 * those before `name`; what is damaged gives way to the next, and is given only if there is none.
 */
export function starredOf(pairs: readonly string[]): Map<string, Starred[]> | undefined {
  let first = 0;
  while (first < pairs.length && !mayBeStarred(pairs[first])) first += 2;
  if (first === pairs.length) return undefined;
  const names = new Map<string, Spellings>();
  for (let at = 0; at < pairs.length; at += 2) {
    const [starred, name = pairs[at], number] = STARRED.exec(pairs[at]) ?? [];
    const spellings = names.get(name.toLowerCase()) ?? { whole: [], pieces: [], isPlain: false };
    names.set(name.toLowerCase(), spellings);
    if (starred === undefined) spellings.isPlain = true;
    else spellings[number === undefined ? 'whole' : 'pieces'].push(at);
  }
  const found = new Map<string, Starred[]>();
  for (const [name, { whole, pieces, isPlain }] of names) {
    const choices = [whole.map((at) => joined(at, [[pairs[at + 1], true]]))];
    if (pieces.length > 0) choices.push([continued(pairs, pieces)]);
    const given = choices.filter((values) => values.length > 0);
    const sound = given.find((values) => values.every(({ fault }) => fault === undefined));
    found.set(name, sound ?? (isPlain ? [] : given[0]));
  }
  return found;
}

/** Flat parameters in which each starred value is decoded, under its plain name. */
export function withExtended(scanner: Scanner, pairs: string[]): string[] {
  const starred = starredOf(pairs);
  if (starred === undefined) return pairs;
  const byPlace = new Map([...starred.values()].flat().map((value) => [value.at, value]));
  const result: string[] = [];
  for (let at = 0; at < pairs.length; at += 2) {
    const [isStarred, name = pairs[at]] = STARRED.exec(pairs[at]) ?? [];
    const { fault, text } = byPlace.get(at) ?? {};
    if (fault !== undefined) throw scanner.error(`the parameter ${quoteKey(pairs[at])} ${fault}`);
    if (text !== undefined) result.push(name, text);
    else if (!isStarred && starred.get(name.toLowerCase())?.length === 0)
      result.push(name, pairs[at + 1]);
  }
  return result;
}
