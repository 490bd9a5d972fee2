// A gateway that sets one field of the query and removes its own cookie. The target gets every other byte.
const { editQuery } = require('multidict-native');
const { editCookies } = require('multidict-native/fields');
const { createProxy } = require('multidict-native/proxy');

/** A request listener that forwards to `origin`. */
const editingGateway = (origin) =>
  createProxy(origin, {
    onRequest(head) {
      head.path = editQuery(head.path, { limit: 50 });
      const cookies = editCookies(head.headers.getAll('Cookie'), { gateway: null });
      head.headers.update({ Cookie: cookies || null });
    },
  });

module.exports = { editingGateway };
