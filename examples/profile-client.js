// Posts a good profile and one with too large an avatar to a listening server, and then closes it.
async function tryOut(server) {
  for (const size of [1000, 3e6]) {
    const body = new FormData();
    body.append('user[name]', 'Ann');
    body.append('avatar', new Blob([Buffer.alloc(size)], { type: 'image/png' }), 'me.png');
    const answer = await fetch(`http://127.0.0.1:${server.address().port}/`, {
      method: 'POST',
      body,
    });
    const result = await answer.json();
    console.log(answer.status, result.message ?? result);
  }
  server.close().closeAllConnections();
}

module.exports = { tryOut };
