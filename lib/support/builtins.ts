/* eslint-disable @typescript-eslint/no-require-imports -- each module is loaded on first use */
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

/**
 * The built-in modules that the package uses. Each `require` has a literal name, because a bundler
 * replaces a computed one with code that always throws. rollup.config.mjs reads the names from here.
 */
const LOADERS = {
  crypto: (): typeof Crypto => require('node:crypto'),
  diagnostics_channel: (): typeof DiagnosticsChannel => require('node:diagnostics_channel'),
  fs: (): typeof Fs => require('node:fs'),
  'fs/promises': (): typeof FsPromises => require('node:fs/promises'),
  http: (): typeof Http => require('node:http'),
  http2: (): typeof Http2 => require('node:http2'),
  https: (): typeof Https => require('node:https'),
  net: (): typeof Net => require('node:net'),
  os: (): typeof Os => require('node:os'),
  path: (): typeof Path => require('node:path'),
  stream: (): typeof Stream => require('node:stream'),
  tls: (): typeof Tls => require('node:tls'),
  url: (): typeof Url => require('node:url'),
  zlib: (): typeof Zlib => require('node:zlib'),
};

type Builtins = { [Name in keyof typeof LOADERS]: ReturnType<(typeof LOADERS)[Name]> };

const cache: Partial<Builtins> = {};

/**
 * Returns a built-in module of Node, and loads it on first use. That saves start-up time, and a
 * runtime that lacks the module fails only the call that needs it.
 *
 * The ES module build for bundlers replaces this file; see rollup.config.mjs.
 */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  return (cache[name] ??= load(name) as Builtins[Name]);
}

function load(name: keyof Builtins): unknown {
  try {
    // `require` comes first because test runners and tracing agents hook it.
    return LOADERS[name]();
  } catch (cause) {
    // A bundler that puts the CommonJS build into an ES module leaves it no working `require`.
    const found = process.getBuiltinModule?.(`node:${name}`);
    if (found) return found;
    const remedy = 'a bundle needs Node 20.16 or later, or the "module" export condition';
    throw new Error(`cannot load node:${name} (${(cause as Error).message}); ${remedy}`, { cause });
  }
}
