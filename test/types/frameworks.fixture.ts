import express from 'express';
import Fastify from 'fastify';
import { flatten, nest, type Nested, parseQuery, stringifyQuery } from 'multidict-native';
import { form, queryParser } from 'multidict-native/express';
import { forms } from 'multidict-native/fastify';

express()
  .set('query parser', queryParser({ nest: true, maxFields: 10 }))
  .post('/:id', form({ files: { avatar: {} } }), (req, res) => {
    const size: number | undefined = req.form?.files.getone('avatar').size;
    res.json([size, req.params.id]);
  });
// @ts-expect-error It is multer's.
form({ dest: '.' });

Fastify({ http2: true }).register(forms);
Fastify()
  .register(forms, { nest: true, query: { lists: ['tag'] } })
  .post('/', { config: { form: { maxFiles: 1 } } }, async (request) => request.form?.fields.size)
  // @ts-expect-error A limit is a number.
  .post('/other', { config: { form: { maxFiles: '1' } } }, async () => 1);

export const object: Record<string, Nested<string>> = nest(parseQuery(null));
export const text: string =
  stringifyQuery(flatten({ a: { b: [1, 'x'] } })) + stringifyQuery(flatten(object));
