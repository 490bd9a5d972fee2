// A Nest application on the adapter that is named as the first argument, with its parsers set up as the
// second says. It sends itself requests, and prints the answers. It is a program of its own because Nest
// is made of ES modules, which Jest cannot require.
import 'reflect-metadata';
import { Controller, HttpCode, Module, Post, Req } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { form } from 'multidict-native/express';
import { forms } from 'multidict-native/fastify';
import { filesOf } from 'multidict-native/forms';

const files = { avatar: { maxFiles: 1 } };
const options = { files, nest: true };

class Profiles {
  async update(request) {
    const { avatar } = filesOf(request, files);
    return { user: request.body?.user, avatar: await avatar?.text() };
  }
}
const method = [Profiles.prototype, 'update'];
Req()(...method, 0);
for (const decorate of [Post(), HttpCode(200)])
  decorate(...method, Object.getOwnPropertyDescriptor(...method));
Controller()(Profiles);

const onExpress = process.argv[2] === 'express';
class App {
  configure(consumer) {
    if (onExpress) consumer.apply(form(options)).forRoutes(Profiles);
  }
}
Module({ controllers: [Profiles] })(App);

const adapter = onExpress ? [] : [new FastifyAdapter()];
const setup = process.argv[3];
const bodyParser = setup !== 'bodyParser: false';
const app = await NestFactory.create(App, ...adapter, { logger: false, bodyParser });
if (setup === 'useBodyParser') app.useBodyParser('application/x-www-form-urlencoded');
if (!onExpress) await app.register(forms, options);
await app.listen(0, '127.0.0.1');

function upload(count) {
  const body = new FormData();
  body.append('user[name]', 'Ann');
  for (let at = 0; at < count; at++) body.append('avatar', new Blob(['abc']), 'a.png');
  return { body };
}
const requests = {
  upload: upload(1),
  twoFiles: upload(2),
  urlencoded: { body: new URLSearchParams('user[name]=Ann') },
  forgedByBrackets: { body: new URLSearchParams('avatar[path]=/x') },
  forgedByJson: {
    headers: { 'content-type': 'application/json' },
    body: '{"avatar":{"path":"/x"}}',
  },
  noBody: {},
};
const results = {};
for (const [name, init] of Object.entries(requests)) {
  const answer = await fetch(await app.getUrl(), { method: 'POST', ...init });
  const json = await answer.json();
  results[name] = answer.ok ? json : `${answer.status} ${json.message}`;
}
console.log(JSON.stringify(results));
app.getHttpServer().closeAllConnections();
await app.close();
