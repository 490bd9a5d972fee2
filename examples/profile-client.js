// Posts one good profile and several bad ones to a listening server, and then closes it.

/** @param {number} size */
const image = (size) => new File([Buffer.alloc(size)], 'me.png', { type: 'image/png' });

/** @param {...(string | File)} avatars */
function profile(...avatars) {
  const body = new FormData();
  body.append('user[name]', 'Ann');
  for (const avatar of avatars) body.append('avatar', avatar);
  return { body };
}

const REQUESTS = {
  'one avatar': profile(image(1000)),
  'a large one': profile(image(3e6)),
  'two avatars': profile(image(1), image(1)),
  'no avatar': profile(),
  text: profile('hello'),
  JSON: { headers: { 'content-type': 'application/json' }, body: '{"avatar":{"path":"/x"}}' },
  'no body': {},
};

/** @param {import('node:http').Server} server */
async function tryOut(server) {
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  for (const [what, init] of Object.entries(REQUESTS)) {
    const answer = await fetch(`http://127.0.0.1:${port}/`, { method: 'POST', ...init });
    const result = /** @type {{ message?: string }} */ (await answer.json());
    console.log(`${what}:`, answer.status, result.message ?? result);
  }
  server.close().closeAllConnections();
}

module.exports = { tryOut };
