import type * as Crypto from 'node:crypto';
import type * as DiagnosticsChannel from 'node:diagnostics_channel';
import type * as Fs from 'node:fs';
import type * as FsPromises from 'node:fs/promises';
import type * as Http from 'node:http';
import type * as Http2 from 'node:http2';
import type * as Https from 'node:https';
import type * as Net from 'node:net';
import type * as Os from 'node:os';
import type * as Path from 'node:path';
import type * as Stream from 'node:stream';
import type * as Tls from 'node:tls';
import type * as Url from 'node:url';
import type * as Zlib from 'node:zlib';

/** The modules of Node that the package uses. rollup.config.mjs has the same list. */
interface Builtins {
  crypto: typeof Crypto;
  diagnostics_channel: typeof DiagnosticsChannel;
  fs: typeof Fs;
  'fs/promises': typeof FsPromises;
  http: typeof Http;
  http2: typeof Http2;
  https: typeof Https;
  net: typeof Net;
  os: typeof Os;
  path: typeof Path;
  stream: typeof Stream;
  tls: typeof Tls;
  url: typeof Url;
  zlib: typeof Zlib;
}

/**
 * A module of Node, loaded when it is first needed: that saves start-up time, and a host that lacks
 * it fails only the call that needs it. The builds for bundlers have stand-ins for this file.
 */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- see above
  return require(`node:${name}`);
}
