import { createServer } from 'node:http';
import { createSecureServer } from 'node:http2';
import express from 'express';
import { createProxy } from 'multidict-native/proxy';
import { Pool } from 'undici';
import { Agent } from 'undici7';

const proxy = createProxy(new URL('http://127.0.0.1:3000'), {
  dispatcher: new Pool('http://127.0.0.1:3000'),
  onRequest(head) {
    head.path = head.path.toLowerCase();
    // @ts-expect-error The method is the client's.
    head.method = 'GET';
  },
  onResponse: (headers, status) => headers.set('X-Status', status),
  onError: (error, req) => console.log(error.status, error.code, req.url),
});
createServer(proxy).on('upgrade', proxy.upgrade).on('checkContinue', proxy.checkContinue);
createSecureServer({}, proxy).on('checkContinue', proxy.checkContinue);
express().use('/api', proxy);
createProxy('http://127.0.0.1:3000', { dispatcher: new Agent() });
createProxy('ws://127.0.0.1:3000', {
  onRequest: async (head) => head.headers.set('X-User', await Promise.resolve('ann')),
  async onResponse(headers) {
    headers.delete(await Promise.resolve('Server'));
  },
});
// @ts-expect-error It is http-proxy's.
createProxy('http://127.0.0.1:3000', { changeOrigin: true });
