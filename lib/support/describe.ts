/** Long enough for any real name, short enough that a hostile one cannot flood a log. */
const MAX_QUOTED = 64;

/** A value's type for an error message. Never the value itself, which may be a secret. */
export function typeName(value: unknown): string {
  if (value === null) return 'null';
  if (typeof value !== 'object') return typeof value;
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

/** As {@link typeName}, but it names the class of an ordinary object. */
export function className(value: unknown): string {
  const type = typeName(value);
  const name: unknown = type === 'Object' && (value as object).constructor?.name;
  return typeof name === 'string' && name !== '' ? name : type;
}

/** A key for an error message: escaped, so that it cannot forge a log line, and shortened. */
export function quoteKey(key: unknown): string {
  if (typeof key === 'string') {
    return JSON.stringify(key.length > MAX_QUOTED ? `${key.slice(0, MAX_QUOTED)}…` : key);
  }
  return Object(key) === key ? `(${typeName(key)})` : String(key);
}
