// One handler for API Gateway, function URLs, load balancers and Lambda@Edge.
const { HeaderMap } = require('multidict-native');
const { parseCookies } = require('multidict-native/fields');
const { readForm } = require('multidict-native/forms');
const { fromEvent, toResult } = require('multidict-native/lambda');

async function answer(event) {
  const { headers, query } = fromEvent(event);
  const { fields, dispose } = await readForm(event);
  await dispose();
  const cookies = parseCookies(headers.getAll('Cookie'));
  return {
    headers: new HeaderMap({
      'Content-Type': 'application/json',
      'Set-Cookie': ['seen=1; Path=/', 'region=eu; Path=/'],
    }),
    body: JSON.stringify({ query, cookies, fields }),
  };
}

exports.handler = async (event) => {
  const response = await answer(event).catch((error) => {
    if (error.status === undefined) throw error;
    return { status: error.status, body: error.message };
  });
  return toResult(event, response, { varyCase: true });
};
