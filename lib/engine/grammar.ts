const TOKEN = new Uint8Array(256);
for (const mark of "!#$%&'*+-.^_`|~0123456789") TOKEN[mark.charCodeAt(0)] = 1;
TOKEN.fill(1, 0x41, 0x5b).fill(1, 0x61, 0x7b);

/** Whether a character may stand in a field name (RFC 9110, section 5.6.2). */
export function isTokenCode(code: number): boolean {
  return code <= 0xff && TOKEN[code] === 1;
}

/** Whether a character may stand in a field value (RFC 9110, section 5.5). */
export function isValueCode(code: number): boolean {
  return code >= 0x20 ? code !== 0x7f && code <= 0xff : code === 0x09;
}

/** Space or tab. `trim()` would also take 0xA0, which is a byte of ordinary UTF-8 text. */
export function isBlankCode(code: number): boolean {
  return code === 0x20 || code === 0x09;
}

// The characters with a meaning in a query.
export const PERCENT = 0x25;
export const AMPERSAND = 0x26;
export const PLUS = 0x2b;
export const EQUALS = 0x3d;

export const LF = 0x0a;
export const CR = 0x0d;

/** The value of a hexadecimal digit; negative for anything else, `NaN` included. */
export function hexDigit(code: number): number {
  if (code >= 0x30 && code <= 0x39) return code - 0x30;
  const letter = code | 0x20;
  return letter >= 0x61 && letter <= 0x66 ? letter - 0x57 : -1;
}
