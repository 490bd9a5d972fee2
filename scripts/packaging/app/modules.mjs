export { default as assert } from 'node:assert/strict';
export { default as http } from 'node:http';
export { default as stream } from 'node:stream';

export * as main from 'multidict-native';
export * as collections from 'multidict-native/collections';
export * as express from 'multidict-native/express';
export * as fastify from 'multidict-native/fastify';
export * as fields from 'multidict-native/fields';
export * as forms from 'multidict-native/forms';
export * as lambda from 'multidict-native/lambda';
export * as pesto from 'multidict-native/pesto';
export * as proxy from 'multidict-native/proxy';
export * as werkzeug from 'multidict-native/werkzeug';
