// Rewrites a target's Location and Set-Cookie for the client.
import { typeName } from '../../support/describe';

/** The same base URL, as the target and as the client know it. Each path is without its last slash. */
export interface LocationMapping {
  /** The target's own origin, and the one that it was asked for by Host. */
  readonly origins: readonly string[];
  readonly prefix: string;
  /** `''` if the client named no host. */
  readonly clientOrigin: string;
  readonly mount: string;
}

/** What follows `prefix` in `path`, if that is the same place or one within it. */
function within(prefix: string, path: string): string | undefined {
  const rest = path.slice(prefix.length);
  return path.startsWith(prefix) && /^(?:[/?#]|$)/.test(rest) ? rest : undefined;
}

function originOf(text: string): string | undefined {
  try {
    return new URL(text).origin;
  } catch {
    return undefined;
  }
}

/** A Location as the client should see it. One that points elsewhere, or outside the prefix, stays. */
export function rewrittenLocation(
  location: string,
  { origins, prefix, clientOrigin, mount }: LocationMapping,
): string {
  const [start = '', scheme] = /^(https?:)?\/\/[^/\\?#]*/i.exec(location) ?? [];
  const named = start && originOf(scheme ? start : origins[0].replace(/\/.*/, '') + start);
  const isTarget = start
    ? named && origins.some((one) => originOf(one) === named)
    : location.startsWith('/');
  const rest = isTarget ? within(prefix, location.slice(start.length)) : undefined;
  if (rest === undefined) return location;
  const path = /^\//.test(mount + rest) ? mount + rest : `/${rest}`;
  // A path that starts with two slashes would name another host.
  return (start && clientOrigin) || /^.[/\\]/.test(path) ? (clientOrigin || '/.') + path : path;
}

type Rewrite = (value: string) => string | undefined;

function pairsOf(method: string, option: string, given: unknown): [string, string][] {
  const pairs = typeName(given) === 'Object' ? Object.entries(given as object) : undefined;
  if (pairs?.every(([, to]) => typeof to === 'string' && !/[^!-~]|;/.test(to))) return pairs;
  throw new TypeError(
    `${method}: ${option} must be { from: to }, each printable ASCII without a ;`,
  );
}

function domainRewrite(pairs: [string, string][]): Rewrite {
  const identity = (domain: string): string => domain.replace(/^\./, '').toLowerCase();
  const domains = new Map(pairs.map(([from, to]) => [identity(from), to]));
  return (domain) => domains.get(identity(domain)) ?? domains.get('*');
}

function pathRewrite(pairs: [string, string][]): Rewrite {
  const paths = new Map(pairs);
  const longestFirst = pairs.toSorted(([a], [b]) => b.length - a.length);
  return (path) => {
    if (paths.has(path)) return paths.get(path);
    for (const [from, to] of longestFirst) {
      const rest = within(from.replace(/\/$/, ''), path);
      if (rest !== undefined) return to && (to.replace(/\/$/, '') + rest || '/');
    }
    return paths.get('*');
  };
}

/** Checks the options `cookieDomain` and `cookiePath`, and gives what they do to a Set-Cookie value. */
export function cookieRewriter(
  method: string,
  domains: unknown,
  paths: unknown,
): ((line: string) => string) | undefined {
  if (domains === undefined && paths === undefined) return undefined;
  const domain = domainRewrite(pairsOf(method, 'cookieDomain', domains ?? {}));
  const path = pathRewrite(pairsOf(method, 'cookiePath', paths ?? {}));
  // In a cookie no quote hides a semicolon, so each starts an attribute.
  return (line) =>
    line.replace(
      /(;[ \t]*(domain|path)[ \t]*=)([^;]*)/gi,
      (whole, start: string, name: string, value: string) => {
        const to = (name.length === 'path'.length ? path : domain)(value.trim());
        return to === undefined ? whole : to && start + to;
      },
    );
}
