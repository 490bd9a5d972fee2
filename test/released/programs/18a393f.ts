// A program written against the release 18a393f. It is compiled, never run, and never edited.
import type { Agent, IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Express } from 'express';
import type { FastifyInstance } from 'fastify';
import {
  flatten,
  HeaderMap,
  type ItemsView,
  type KeysView,
  MultiDict,
  nest,
  type Nested,
  type ValuesView,
} from 'multidict-native';
import { form, type FormOptions, queryParser } from 'multidict-native/express';
import { forms, type FormsOptions } from 'multidict-native/fastify';
import { parseDirectives, parseForwarded, splitSetCookie } from 'multidict-native/fields';
import {
  type FileInfo,
  type FileRule,
  type Form,
  readForm,
  type ReadFormOptions,
  type UploadedFile,
} from 'multidict-native/forms';
import { fromEvent, type LatticeEvent, toResult } from 'multidict-native/lambda';
import {
  createProxy,
  type ProxyHead,
  type ProxyOptions,
  type ReverseProxy,
} from 'multidict-native/proxy';

declare const agent: Agent;
declare const req: IncomingMessage;
declare const res: ServerResponse;
declare const fields: MultiDict<string>;

export const views: [KeysView, ValuesView<string>, ItemsView<string>] = [
  fields.keys(),
  fields.values(),
  fields.items(),
];
export const nested: Record<string, Nested<string>> = nest(fields, { lists: ['a'], maxDepth: 2 });
export const flat: [string, unknown][] = flatten(nested);
export const mixed: Record<string, string | string[]> = fields.mixed({ lists: ['a'] });
export const values: [string[], string | true | undefined, string | undefined] = [
  splitSetCookie('a=1, b=2'),
  parseDirectives('no-store').get('no-store'),
  parseForwarded('for=a')[0].get('for'),
];
HeaderMap.fromIncoming(req, { edits: true }).applyTo(new Headers());

const avatar: FileRule = { maxFiles: 1, maxBytesPerFile: 1000, types: ['image/png'] };
const reading: ReadFormOptions = {
  files: { avatar },
  filter: (file: FileInfo) => file.filename !== '',
  uploadDir: 'uploads',
};
const shaped: FormOptions = { ...reading, nest: true, lists: ['tags'], maxDepth: 3 };

export async function upload(): Promise<[string | undefined, string | undefined]> {
  const read: Form = await readForm(req, reading);
  const file: UploadedFile = read.files.getone('avatar');
  await file.save('avatar.png', { overwrite: true, mode: 0o600 });
  return [file.path, read.fields.get('name')];
}

export function withExpress(app: Express): void {
  app.set('query parser', queryParser({ nest: true, lenient: true }));
  app.post('/', form(shaped), (request, response) => void response.json(request.body.avatar));
  form()(req, res, (error?: unknown) => error);
}

export function withFastify(app: FastifyInstance): void {
  const options: FormsOptions = { ...shaped, query: { nest: true } };
  app.register(forms, options);
  app.post('/', { config: { form: shaped } }, () => 'read');
  app.post('/raw', { config: { form: false } }, () => 'unread');
}

export function withLattice(event: LatticeEvent): ['lattice', number] {
  return [fromEvent(event).source, toResult(event, { status: 204 }).statusCode];
}

/** A hook that is declared to return nothing may return anything. */
export const hooks: ProxyOptions = {
  agent,
  forwarded: 'append',
  location: true,
  cookiePath: { '/': '/api' },
  timeout: 0,
  onRequest: (head) => (head.path = head.path.slice(4)),
  onResponse: (headers, status, request) => headers.set('X-Seen', `${status} ${request.url}`),
  onError: (error) => [error.code, error.status],
};

export function withProxy(server: Server): Promise<void> {
  const proxy = createProxy(new URL('http://localhost'), hooks);
  server.on('request', proxy).on('upgrade', proxy.upgrade).on('checkContinue', proxy.checkContinue);
  return proxy.close();
}

// People write their own values of these interfaces, for tests.
export const fakeView: ValuesView<string> = {
  size: 0,
  has: () => false,
  [Symbol.iterator]: () => new Set<string>().values(),
};
export const fakeHead: ProxyHead = { headers: new HeaderMap(), method: 'GET', path: '/' };
export const fakeInfo: FileInfo = { filename: 'a', headers: fakeHead.headers, name: 'a', type: '' };
export const fakeProxy: ReverseProxy = Object.assign(() => {}, {
  checkContinue() {},
  upgrade() {},
  async close() {},
});
export const fakeForm: Form = {
  fields,
  files: new MultiDict<UploadedFile>(),
  entries: () => fields.entries(),
  toFormData: async () => new FormData(),
  async dispose() {},
  async [Symbol.asyncDispose]() {},
};
