// A profile form in Fastify: nested fields that a schema checks, and one avatar.
//
//   node examples/fastify.js    posts to itself, prints the answers and exits
const { fastify } = require('fastify');
const { forms } = require('multidict-native/fastify');
const { filesOf } = require('multidict-native/forms');
const { tryOut } = require('./profile-client');

const files = /** @type {const} */ ({
  avatar: { required: true, maxFiles: 1, maxBytesPerFile: 2e6, types: ['image/*'] },
});
const user = { type: 'object', required: ['name'], properties: { name: { type: 'string' } } };
const properties = { user, avatar: { type: 'string', format: 'binary' } };
const schema = { body: { type: 'object', required: ['user'], properties } };

async function main() {
  const app = fastify();
  await app.register(forms, { nest: true });
  app.post('/', { schema, bodyLimit: 5e6, config: { form: { files } } }, async (request) => {
    const body = /** @type {{ user: { name: string } }} */ (request.body);
    return { user: body.user, avatar: filesOf(request, files).avatar.size };
  });
  await app.listen({ port: 0, host: '127.0.0.1' });
  await tryOut(app.server);
}

main();
