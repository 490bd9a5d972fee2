// A profile form in Express: nested fields and one avatar.
//
//   node examples/express.js    posts to itself, prints the answers and exits
const express = require('express');
const { form } = require('multidict-native/express');
const { filesOf } = require('multidict-native/forms');
const { tryOut } = require('./profile-client');

const files = /** @type {const} */ ({
  avatar: { required: true, maxFiles: 1, maxBytesPerFile: 2e6, types: ['image/*'] },
});

/** @type {express.ErrorRequestHandler} */
const answerError = (error, req, res, next) => {
  if (!error.expose) return next(error);
  res.status(error.status).json({ message: error.message });
};

const app = express().use(express.json());
app.post('/', form({ nest: true, files }), (req, res) => {
  const { avatar } = filesOf(req, files);
  res.json({ user: req.body.user, avatar: avatar.size });
});
app.use(answerError);

const server = app.listen(0, '127.0.0.1', () => tryOut(server));
