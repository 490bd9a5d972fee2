// A profile form in Express: nested fields and one avatar.
//
//   node examples/express.js    posts to itself, prints the answers and exits
const express = require('express');
const { form } = require('multidict-native/express');
const { tryOut } = require('./profile-client');

const avatar = { maxFiles: 1, maxBytesPerFile: 2e6, types: ['image/*'] };
const app = express();

app.post('/', form({ nest: true, files: { avatar } }), (req, res) => {
  res.json({ user: req.body.user, avatar: req.body.avatar?.size });
});
app.use((error, req, res, next) => {
  if (error.expose) res.status(error.status).json({ message: error.message });
  else next(error);
});

const server = app.listen(0, '127.0.0.1', () => tryOut(server));
