// Twin of native/identity.cc. Both engines hash single keys here.
import { codeAt, lengthOf } from '../support/text';
import { ASCII, type CaseMode, EXACT, identityOf, UNICODE } from './case';
import { secret, seed } from './seed';
import type { Identity } from './types';

/** 2^32 divided by the golden ratio, made odd. */
const MULTIPLIER = 0x9e3779b1 | 0;

/** See {@link Engine.identify}. */
export function identify(text: string): Identity {
  const folded = text.toLowerCase();
  return { folded, hash: quickHash(folded, ASCII) };
}

/**
 * The hash that every table starts with. It spreads ordinary keys well, but keys can be built to
 * collide under it; a table that meets such keys moves to {@link strongHash}.
 */
export function quickHash(key: string, mode: CaseMode): number {
  // Setting one bit lowers A to Z. It also merges a few punctuation marks, which costs one comparison.
  const fold = mode === EXACT ? 0 : 0x200020;
  const length = lengthOf(key);
  let hash = seed()[0] ^ length;
  let seen = 0;
  for (let at = 0; at < length; at += 2) {
    const word = codeAt(key, at) | (at + 1 < length ? codeAt(key, at + 1) << 16 : 0);
    seen |= word;
    hash = Math.imul(hash ^ (word | fold), MULTIPLIER);
    hash ^= hash >>> 15;
  }
  if (mode === UNICODE && (seen & 0xff80ff80) !== 0) return quickHash(key.toLowerCase(), ASCII);
  hash = Math.imul(hash, MULTIPLIER);
  return hash ^ (hash >>> 15);
}

/** The hash of a key's identity for which nobody can find collisions without the secret. */
export function strongHash(key: string, mode: CaseMode): number {
  const words = secret();
  return halfSipHash13(key, mode, false, words[0], words[1]);
}

/** Lowers the capitals among four ASCII bytes: adding carries into bit 7 at `A`, and past `Z`. */
function foldWord(word: number): number {
  return word | ((((word + 0x3f3f3f3f) ^ (word + 0x25252525)) & 0x80808080) >>> 2);
}

/**
 * HalfSipHash-1-3 of the identity: one byte per character for ASCII, folded on the way in, and
 * UTF-16LE (`wide`) for anything else. The state stays in locals, so one loop serves the message
 * words, the final word and the three closing rounds.
 */
function halfSipHash13(key: string, mode: CaseMode, wide: boolean, k0: number, k1: number): number {
  const length = lengthOf(key);
  const whole = wide ? length >> 1 : length >> 2;
  let v0 = k0;
  let v1 = k1;
  let v2 = k0 ^ 0x6c796765;
  let v3 = k1 ^ 0x74656462;
  let seen = 0;
  let at = 0;
  for (let round = 0; round < whole + 4; round++) {
    let word = 0;
    if (round > whole) {
      if (round === whole + 1) v2 ^= 0xff;
    } else if (wide) {
      if (at < length) word = codeAt(key, at++);
      word |= round < whole ? codeAt(key, at++) << 16 : length << 25;
    } else {
      if (round < whole) {
        const a = codeAt(key, at);
        const b = codeAt(key, at + 1);
        const c = codeAt(key, at + 2);
        const d = codeAt(key, at + 3);
        at += 4;
        seen |= a | b | c | d;
        word = a | (b << 8) | (c << 16) | (d << 24);
      } else {
        for (let shift = 0; at < length; shift += 8) {
          const unit = codeAt(key, at++);
          seen |= unit;
          word |= unit << shift;
        }
      }
      if (seen > 0x7f) {
        // The Kelvin sign lowers to ASCII, so a folded key starts over as narrow.
        return mode === UNICODE
          ? halfSipHash13(key.toLowerCase(), EXACT, false, k0, k1)
          : halfSipHash13(identityOf(key, mode), EXACT, true, k0, k1);
      }
      if (mode !== EXACT) word = foldWord(word);
      if (round === whole) word |= length << 24;
    }
    v3 ^= word;
    v0 = (v0 + v1) | 0;
    v2 = (v2 + v3) | 0;
    v1 = ((v1 << 5) | (v1 >>> 27)) ^ v0;
    v3 = ((v3 << 8) | (v3 >>> 24)) ^ v2;
    v0 = (((v0 << 16) | (v0 >>> 16)) + v3) | 0;
    v2 = (v2 + v1) | 0;
    v3 = ((v3 << 7) | (v3 >>> 25)) ^ v0;
    v1 = ((v1 << 13) | (v1 >>> 19)) ^ v2;
    v2 = (v2 << 16) | (v2 >>> 16);
    v0 ^= word;
  }
  return v1 ^ v3;
}
