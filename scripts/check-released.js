// Fails if a program written against a release would not compile today. It needs the git history.
const { fail, inRoot, say } = require('./lib/project');
const { breaksOf, RELEASES, typesOf } = require('./lib/released');

function refuse(title, breaks) {
  if (breaks.length > 0) fail(`${title}:\n${breaks.join('\n')}`);
}

for (const commit of RELEASES) {
  refuse(`the program for ${commit} is not one of that release`, breaksOf(commit, typesOf(commit)));
  refuse(`this breaks programs written against ${commit}`, breaksOf(commit, inRoot('dist/types')));
  say(`programs written against ${commit} compile`);
}

// A control: the second release broke the first in these ways, so the check must see each.
const seen = breaksOf(RELEASES[0], typesOf(RELEASES[1])).join('\n');
const known = [
  '/MultiDict#shown has gone',
  '/HeaderMap refuses',
  '/QueryDict refuses',
  '8fefed4.ts:',
];
refuse(
  'the check misses known breaks',
  known.filter((one) => !seen.includes(one)),
);
