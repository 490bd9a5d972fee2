import express from 'express';
import Fastify from 'fastify';
import { flatten, nest, type Nested, parseQuery, stringifyQuery } from 'multidict-native';
import { form, query, queryParser } from 'multidict-native/express';
import { forms } from 'multidict-native/fastify';
import { type FileRule, filesOf, type Form, type UploadedFile } from 'multidict-native/forms';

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

type Same<A, B> = [A, B] extends [B, A] ? true : false;
type Unknown = UploadedFile | UploadedFile[] | undefined;

const files = {
  one: { required: true, maxFiles: 1 },
  optional: { maxFiles: 1 },
  several: { required: true, maxFiles: 8 },
  any: {},
} as const;

express()
  .use(query({ nest: true }), form({ only: 'urlencoded' }))
  .post('/', form({ files, filter: async ({ type }) => type !== '' }), (req, res) => {
    const found = filesOf(req, files);
    type Expected = {
      one: UploadedFile;
      optional: UploadedFile | undefined;
      several: UploadedFile[];
      any: UploadedFile[];
    };
    res.json([found, true satisfies Same<typeof found, Expected>]);
    // @ts-expect-error There is no such rule.
    res.json(found.other);
  });
// @ts-expect-error It is not a kind of form.
form({ only: 'json' });

export function loosely(read: Form, rule: FileRule) {
  const wide = { a: { maxFiles: 1 }, b: rule, c: { types: ['image/*'] } };
  const found = filesOf(read, wide);
  const inline: UploadedFile = filesOf(read, { a: { required: true, maxFiles: 1 } }).a;
  // @ts-expect-error The form has not been awaited.
  filesOf(Promise.resolve(read), wide);
  return [
    found,
    inline,
    true satisfies Same<typeof found, { a: Unknown; b: Unknown; c: UploadedFile[] }>,
  ];
}
