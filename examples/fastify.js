// A profile form in Fastify: nested fields that a schema checks, and one avatar.
//
//   node examples/fastify.js    posts to itself, prints the answers and exits
const Fastify = require('fastify');
const { forms } = require('multidict-native/fastify');
const { tryOut } = require('./profile-client');

const avatar = { maxFiles: 1, maxBytesPerFile: 2e6, types: ['image/*'] };
const user = { type: 'object', required: ['name'], properties: { name: { type: 'string' } } };
const schema = { body: { type: 'object', required: ['user'], properties: { user } } };
const app = Fastify().register(forms, { nest: true });

app.post(
  '/',
  { schema, bodyLimit: 5e6, config: { form: { files: { avatar } } } },
  async ({ body }) => ({
    user: body.user,
    avatar: body.avatar?.size,
  }),
);

app.listen({ port: 0, host: '127.0.0.1' }).then(() => tryOut(app.server));
