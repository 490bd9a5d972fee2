import assert from 'node:assert/strict';
import stream from 'node:stream';

import * as main from 'multidict-native';
import * as collections from 'multidict-native/collections';
import * as express from 'multidict-native/express';
import * as fastify from 'multidict-native/fastify';
import * as fields from 'multidict-native/fields';
import * as forms from 'multidict-native/forms';
import * as lambda from 'multidict-native/lambda';
import * as pesto from 'multidict-native/pesto';
import * as proxy from 'multidict-native/proxy';
import * as werkzeug from 'multidict-native/werkzeug';

import work from './work.js';

work({
  assert,
  stream,
  main,
  fields,
  proxy,
  lambda,
  forms,
  express,
  fastify,
  werkzeug,
  pesto,
  collections,
}).then((backend) => console.log(JSON.stringify(backend)));
